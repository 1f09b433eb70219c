import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../errors';
import { isFolder, makeFolder, move } from '../media/node/file-system';
import { readComparison } from '../pipeline/compare';
import type { ComparisonList, JobStatus, StoredComparison } from '../project/api';
import { newId } from '../project/document';
import { COMPARISON_KINDS, USUAL_FRAMES } from '../quality/comparison';
import type { StudyChoice } from '../quality/study';
import { QUALITIES } from '../settings/export-schema';
import type { DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import { exportRequest } from './export-request';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';
import { moveIntoPlace } from './stored-files';
import type { Uploads } from './uploads';

const requestSchema = exportRequest
  .pick({ roi: true, contours: true, from: true })
  .extend({ kind: z.enum(COMPARISON_KINDS), frames: z.int().positive().optional() });
const subjectFor = (projectId: string): string => `${projectId} comparison`;

/** A project's comparisons, each a folder just as the command line writes it. */
export class Comparisons {
  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
    private readonly uploads: Uploads,
  ) {}

  async list(projectId: string): Promise<ComparisonList> {
    const { name, footage } = await this.projects.document(projectId);
    const running = this.jobs.runningFor(subjectFor(projectId));
    return { project: { name, footage }, comparisons: await this.storedFor(projectId), running };
  }

  /** Those of every project that have stills. */
  async choices(): Promise<StudyChoice[]> {
    const choices: StudyChoice[] = [];
    for (const { id: projectId } of await this.projects.list()) {
      for (const { id, kind, content, results, createdAt } of await this.storedFor(projectId)) {
        const stills = results.filter(({ still }) => still).length;
        if (stills > 0) choices.push({ projectId, comparisonId: id, kind, content, stills, createdAt });
      }
    }
    return choices;
  }

  /** The job's result is the comparison's id. */
  async start(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { kind, ...asked } = parseRequest(requestSchema, body);
    // The qualities that the artist can then choose in Export.
    const choices = { ...asked, crfs: QUALITIES.map(({ crf }) => crf).reverse() };
    await this.projects.row(projectId);
    if (this.jobs.runningFor(subjectFor(projectId)))
      throw new InputError('This project is being compared already. Wait for that, or cancel it.');
    return this.jobs.start(subjectFor(projectId), async (context) => {
      const { from: first = 0, frames = USUAL_FRAMES[kind] } = choices;
      const id = newId();
      try {
        await makeFolder(this.folder.upload(id));
        await this.projects.withRecipe(
          projectId,
          'comparison',
          { first, last: first + frames - 1 },
          (recipe) =>
            this.jobs.threads.run(
              'compare',
              { recipe, kind, choices, folder: this.folder.upload(id) },
              context,
            ),
        );
        await moveIntoPlace(this.folder.upload(id), this.folder.comparison(projectId, id));
        return id;
      } finally {
        await this.uploads.discard(id);
      }
    });
  }

  filePath(projectId: string, id: string, file: string): string {
    if (!/^[\w-]+\.(png|svg|csv|json)$/.test(file))
      throw new NotFoundError(`A comparison has no file "${file}".`);
    return join(this.folder.comparison(projectId, id), file);
  }

  /** It leaves the project in one step, so that a crash cannot leave part of it listed. */
  async remove(projectId: string, id: string): Promise<void> {
    const folder = this.folder.comparison(projectId, id);
    if (!(await isFolder(folder))) return;
    const doomed = newId();
    await makeFolder(this.folder.uploads);
    await move(folder, this.folder.upload(doomed));
    await this.uploads.discard(doomed);
  }

  /** The newest first. One that will not open is passed over. */
  private async storedFor(projectId: string): Promise<StoredComparison[]> {
    const ids = await readdir(this.folder.comparisons(projectId)).catch(() => []);
    const read = await Promise.allSettled(
      ids.map(async (id) => {
        const folder = this.folder.comparison(projectId, id);
        return { ...(await readComparison(folder)), id, createdAt: (await stat(folder)).mtime.toISOString() };
      }),
    );
    return read
      .flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []))
      .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  }
}
