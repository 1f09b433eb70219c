import { readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors';
import { FIELD_HANDLINGS } from '../image/combing';
import { HALVES } from '../image/halves';
import { MAX_NAME_LENGTH } from '../limits';
import { listPictures } from '../media/node/folders';
import { isDraft } from '../pipeline/drafts/plan';
import type { JobContext } from '../pipeline/job-context';
import type { DepthPreview, JobStatus } from '../project/api';
import { Assets } from '../project/assets';
import { depthChoicesSchema, idSchema } from '../project/schema';
import { DEFAULT_FRAMES_PER_SECOND } from '../settings/export-options';
import { depthHome, POSTER_FILE, PROXY_FILE, type DataFolder } from './data-folder';
import type { DepthPlacing } from './depth-imports';
import type { PreparedProject, UploadTask } from './import-tasks';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';
import { share, shareDraft, shareOriginals } from './shared-files';
import { moveIntoPlace, type StoredFiles } from './stored-files';
import type { Uploads } from './uploads';

const importSchema = z.union([
  z.object({ demo: z.literal(true) }),
  z.object({
    upload: idSchema,
    name: z.string().optional(),
    framesPerSecond: z.number().min(0.1).max(1000).default(DEFAULT_FRAMES_PER_SECOND),
    fields: z.enum(['auto', ...FIELD_HANDLINGS]).default('auto'),
    depthHalf: z.enum(['auto', ...HALVES]).optional(),
    /** Another upload, with the footage's depth. */
    depth: idSchema.optional(),
  }),
]);

const masksSchema = z.object({
  upload: idSchema,
  frame: z.int().nonnegative(),
  channel: depthChoicesSchema.shape.channel,
});

const depthSchema = masksSchema.extend(depthChoicesSchema.shape);

/** Turns uploaded files into projects. A project exists only once its import is whole. */
export class Imports {
  private demoPosterBytes?: Promise<Uint8Array>;

  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
    private readonly uploads: Uploads,
    private readonly files: StoredFiles,
  ) {}

  /** The job's result is the new project's id. */
  async start(body: unknown): Promise<JobStatus<unknown>> {
    const request = parseRequest(importSchema, body);
    const id = 'demo' in request ? await this.uploads.begin() : request.upload;
    return this.startOn(id, async (context) => {
      const home = dirname(this.uploads.filesOf(id));
      const { threads } = this.jobs;
      const prepared = await ('demo' in request
        ? threads.run('prepareDemo', { home }, context)
        : this.prepare(request, home, context));
      context.signal?.throwIfAborted();
      await this.store(id, prepared);
      return id;
    });
  }

  /** The job's result is the masks in the uploaded files, for the editor to make regions of. */
  async startMasks(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { upload, frame, channel } = parseRequest(masksSchema, body);
    const project = await this.projects.document(projectId);
    return this.startOn(upload, async (context) => {
      const folder = this.uploads.filesOf(upload);
      const names = await readdir(folder);
      if (names.length !== 1)
        await listPictures(folder).catch(() => {
          throw new InputError(
            'None of these files is a picture. Choose one video, or masks as PNG or EXR files.',
          );
        });
      const task = {
        path: names.length === 1 ? join(folder, names[0]) : folder,
        channel,
        project,
        footagePath: await this.projects.originalPath(projectId),
        frame: Math.min(frame, project.footage.frameCount - 1),
      };
      return this.jobs.threads.run('importMasks', task, context);
    });
  }

  /** The upload stays, to be previewed again with other choices, or imported. */
  async previewDepth(projectId: string, body: unknown): Promise<DepthPreview> {
    const { placing } = await this.depthRequest(projectId, body);
    return this.jobs.threads.run('previewDepth', placing);
  }

  /** The job's result is an `ImportedDepth`, for the editor to add to the project. */
  async startDepth(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { placing, upload } = await this.depthRequest(projectId, body);
    return this.startOn(upload, async (context) => {
      const imported = await this.jobs.threads.run('importDepth', { ...placing, id: upload }, context);
      // The project may be deleted meanwhile, and then its depth must go too.
      await this.files.change({ kind: 'project', id: projectId }, async () => {
        await moveIntoPlace(this.folder.upload(upload), depthHome(this.folder.project(projectId), upload));
        await this.projects.row(projectId);
      });
      return imported;
    });
  }

  /** Returns the copy's id. */
  async duplicate(original: string): Promise<string> {
    const stored = await this.projects.load(original);
    const id = await this.uploads.begin();
    try {
      const from = this.folder.project(original);
      const to = this.folder.upload(id);
      await shareOriginals(from, to);
      for (const file of [PROXY_FILE, POSTER_FILE]) await share(join(from, file), join(to, file));
      for (const depth of stored.project.depths ?? []) {
        const home = depthHome(from, depth.id);
        await (isDraft(home) ? shareDraft : shareOriginals)(home, depthHome(to, depth.id));
      }
      const name = `${stored.project.name.slice(0, MAX_NAME_LENGTH - 5)} copy`;
      const { footage } = await this.projects.row(original);
      await this.store(id, { footage, project: { ...stored.project, name }, assets: stored });
      return id;
    } finally {
      await this.uploads.discard(id);
    }
  }

  demoPoster(): Promise<Uint8Array> {
    return (this.demoPosterBytes ??= this.jobs.threads.run('demoPoster', undefined));
  }

  private async prepare(
    { depth, ...task }: Omit<UploadTask, 'home'> & { depth?: string },
    home: string,
    context: JobContext,
  ): Promise<PreparedProject> {
    try {
      const depthUpload = depth && dirname(this.uploads.filesOf(depth));
      return await this.jobs.threads.run('prepareUpload', { ...task, home, depthUpload }, context);
    } finally {
      if (depth) await this.uploads.discard(depth);
    }
  }

  private async depthRequest(
    projectId: string,
    body: unknown,
  ): Promise<{ upload: string; placing: DepthPlacing }> {
    const { upload, frame, ...choices } = parseRequest(depthSchema, body);
    const project = await this.projects.document(projectId);
    const placing = {
      ...choices,
      project,
      frame: Math.min(frame, project.footage.frameCount - 1),
      footagePath: await this.projects.originalPath(projectId),
      home: this.folder.upload(upload),
    };
    return { upload, placing };
  }

  private startOn(upload: string, work: (context: JobContext) => Promise<unknown>): JobStatus<unknown> {
    return (
      this.jobs.runningFor(upload) ??
      this.jobs.start(upload, (context) => work(context).finally(() => this.uploads.discard(upload)))
    );
  }

  private store(id: string, { footage, project, assets }: PreparedProject): Promise<void> {
    return this.files.change({ kind: 'project', id }, async () => {
      await moveIntoPlace(this.folder.upload(id), this.folder.project(id));
      await this.projects.create(id, footage, project, new Assets(assets));
    });
  }
}
