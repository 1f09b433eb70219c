import { readdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError, Interruption, messageOf } from '../errors';
import { paces, USUAL_PACE } from '../learned/depth/paces';
import {
  FITS,
  INPUT_SIDES,
  NORMALIZATIONS,
  OUTPUTS,
  presetNamed,
  type DepthSettings,
} from '../learned/depth/settings';
import { graphAmong } from '../learned/session';
import { MAX_NAME_LENGTH } from '../limits';
import { makeFolder, move, remove } from '../media/node/file-system';
import { MODEL_FOLDER } from '../pipeline/drafts/farm-draft';
import { isDraft, progressOf, readPlan, writePlan } from '../pipeline/drafts/plan';
import type { DraftStatus, StartedDraft } from '../project/api';
import { keptActiveArea, shotRange, shotsOf, type FrameRange } from '../project/document';
import { idSchema } from '../project/schema';
import { DEPTH_NOTE, depthHome, DEPTHS_FOLDER, type DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import type { Jobs } from './jobs';
import type { Models } from './models';
import type { Projects } from './projects';
import { parseRequest } from './requests';
import { moveIntoPlace, type StoredFiles } from './stored-files';
import type { Uploads } from './uploads';

const settingsSchema = z.object({
  size: z.int().min(INPUT_SIDES.min).max(INPUT_SIDES.max),
  fits: z.enum(FITS),
  multiple: z.int().min(1).max(64),
  normalization: z.enum(Object.keys(NORMALIZATIONS) as DepthSettings['normalization'][]),
  output: z.enum(OUTPUTS).optional(),
  assumed: z.enum(OUTPUTS).default('disparity'),
});

const draftSchema = z.object({
  frame: z.int().nonnegative().default(0),
  scope: z.enum(['shot', 'all']).default('all'),
  /** It takes the place of `scope`: the shots that start within it. */
  range: z.object({ first: z.int().nonnegative(), last: z.int().nonnegative() }).optional(),
  pace: z.enum(paces.map(({ id }) => id)).default(USUAL_PACE),
  model: z.union([z.string(), z.object({ upload: idSchema, settings: settingsSchema })]),
});

interface ChosenModel {
  readonly label: string;
  readonly path: string;
  readonly settings: DepthSettings;
}

const subjectFor = (projectId: string, depthId: string): string => `${projectId} draft ${depthId}`;

/** Depth that a model makes, as jobs that need no page. A note in `drafting/` has the next server go on with each. */
export class Drafts {
  /** By subject, for those that have failed since this server started. */
  private readonly failures = new Map<string, string>();

  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
    private readonly uploads: Uploads,
    private readonly files: StoredFiles,
    private readonly models: Models,
    private readonly redis?: string,
  ) {}

  /** The editor adds the depth to the project at once, and its maps follow. */
  async start(projectId: string, body: unknown): Promise<StartedDraft> {
    const { scope, range, pace, model, ...request } = parseRequest(draftSchema, body);
    const id = typeof model === 'string' ? await this.uploads.begin() : model.upload;
    try {
      const project = await this.projects.document(projectId);
      const { frameCount, framesPerSecond, reading } = project.footage;
      const start = Math.min(request.frame, frameCount - 1);
      const shots = range
        ? shotsOf(project).filter(({ first }) => first >= range.first && first <= range.last)
        : scope === 'all'
          ? shotsOf(project)
          : [shotRange(project, start)];
      if (shots.length === 0) throw new InputError('No shot starts within those frames.');
      const notices: string[] = [];
      const { label, path, settings } = await this.chosen(model, (notice) => notices.push(notice));
      const depth = {
        id,
        name: label.slice(-MAX_NAME_LENGTH),
        first: shots[0].first,
        last: shots[shots.length - 1].last,
      };
      const footage = {
        path: await this.projects.originalPath(projectId),
        framesPerSecond,
        frameCount,
        reading,
      };
      const made = this.folder.upload(id);
      await writePlan(made, {
        footage,
        active: keptActiveArea(project),
        model: path,
        settings,
        pace,
        shots,
        start,
      });
      await writeFile(join(made, DEPTH_NOTE), JSON.stringify(depth));
      await this.files.change({ kind: 'project', id: projectId }, async () => {
        await moveIntoPlace(made, this.homeOf(projectId, id));
        await this.projects.row(projectId);
      });
      await this.resume(projectId, id);
      return { depth, notices };
    } finally {
      await this.uploads.discard(id);
    }
  }

  /** Those that are unfinished. */
  async list(projectId: string): Promise<DraftStatus[]> {
    await this.projects.row(projectId);
    const statuses = [];
    for (const id of await readdir(join(this.folder.project(projectId), DEPTHS_FOLDER)).catch(() => [])) {
      if (!idSchema.safeParse(id).success || !isDraft(this.homeOf(projectId, id))) continue;
      const home = this.homeOf(projectId, id);
      const running = this.jobs.runningFor(subjectFor(projectId, id));
      const { done, total } = running?.total ? running : await progressOf(home, await readPlan(home));
      const error = this.failures.get(subjectFor(projectId, id));
      if (running || done < total) statuses.push({ id, done, total, running, error });
    }
    return statuses;
  }

  async resume(projectId: string, id: string): Promise<void> {
    const home = this.homeOf(projectId, id);
    const subject = subjectFor(projectId, id);
    const note = join(this.folder.drafting, `${projectId}.${id}`);
    if (!isDraft(home)) throw new NotFoundError(`This project has no draft ${id}.`);
    const path = await this.projects.originalPath(projectId);
    await makeFolder(this.folder.drafting);
    await writeFile(note, '');
    if (this.jobs.runningFor(subject)) return;
    this.failures.delete(subject);
    this.jobs.start(subject, async (context) => {
      try {
        await this.relocate(home, path);
        await this.jobs.threads.run('draftDepth', { home, redis: this.redis }, context);
        await remove(join(home, MODEL_FOLDER));
      } catch (error) {
        if (!context.signal.aborted) this.failures.set(subject, messageOf(error));
        throw error;
      } finally {
        if (!(context.signal.reason instanceof Interruption)) await remove(note);
      }
    });
  }

  /** For a server that is starting. */
  async resumeAll(): Promise<void> {
    for (const name of await readdir(this.folder.drafting).catch(() => [])) {
      const [projectId, id = ''] = name.split('.');
      await this.resume(projectId, id).catch((error: unknown) =>
        error instanceof NotFoundError ? remove(join(this.folder.drafting, name)) : undefined,
      );
    }
  }

  /** An export would otherwise fail only when it came to the first frame without depth. */
  async refuseIfUnfinished(
    projectId: string,
    { first = 0, last = Infinity }: Partial<FrameRange>,
  ): Promise<void> {
    const unfinished = await this.list(projectId);
    if (unfinished.length === 0) return;
    for (const depth of (await this.projects.document(projectId)).depths ?? []) {
      if (!unfinished.some(({ id }) => id === depth.id)) continue;
      const home = this.homeOf(projectId, depth.id);
      const plan = await readPlan(home);
      const shots = (await progressOf(home, plan)).unfinished.map(({ shot }) => plan.shots[shot]);
      const shot = shots.find((each) => each.first <= last && each.last >= first);
      if (shot)
        throw new InputError(
          `The depth of frames ${shot.first} to ${shot.last} is not all drafted yet. Let the draft finish.`,
        );
    }
  }

  private homeOf(projectId: string, id: string): string {
    return depthHome(this.folder.project(projectId), id);
  }

  private async chosen(
    model: z.infer<typeof draftSchema>['model'],
    onNotice: (notice: string) => void,
  ): Promise<ChosenModel> {
    if (typeof model === 'string') {
      const { store } = this.models;
      const published = await store.named(model, 'depth');
      return {
        label: published.label,
        path: await store.pathOf(published),
        settings: presetNamed(published.preset).settings,
      };
    }
    const folder = join(this.folder.upload(model.upload), MODEL_FOLDER);
    await move(this.uploads.filesOf(model.upload), folder);
    const label = graphAmong(await readdir(folder));
    const path = join(folder, label);
    return {
      label,
      path,
      settings: await this.jobs.threads.run('checkModel', { path, settings: model.settings }, { onNotice }),
    };
  }

  /** The plan's paths are absolute, but its folder may have been moved or copied since. */
  private async relocate(home: string, footagePath: string): Promise<void> {
    const plan = await readPlan(home);
    const hasOwnModel = basename(dirname(plan.model)) === MODEL_FOLDER;
    const model = hasOwnModel ? join(home, MODEL_FOLDER, basename(plan.model)) : plan.model;
    await writePlan(home, { ...plan, model, footage: { ...plan.footage, path: footagePath } });
  }
}
