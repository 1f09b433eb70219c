import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors';
import { isDraft } from '../pipeline/drafts/plan';
import { storedMapPath } from '../pipeline/sources/depth-store';
import type { JobContext } from '../pipeline/job-context';
import type { ImportedDepth, Project } from '../project/document';
import { DEPTH_NOTE, depthHome, PROXY_FILE, type DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import type { Jobs } from './jobs';
import type { Projects } from './projects';

/** Maps that are missing are written so many at a time, as opening the originals costs as much as several maps. */
const BATCH = 16;

/** The files of projects' depth. What is missing, as after an upgrade or in a copy, is made from the originals when it is first asked for. */
export class DepthMaps {
  /** By the path of what is being made. */
  private readonly making = new Map<string, Promise<void>>();

  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
  ) {}

  /** Undefined for one that has not been drafted yet. */
  async mapPath(projectId: string, depthId: string, map: string): Promise<string | undefined> {
    if (!/^\d{1,9}$/.test(map)) throw new InputError(`"${map}" is not a map's number.`);
    const index = Number(map);
    const home = depthHome(this.folder.project(projectId), depthId);
    const path = storedMapPath(home, index);
    if (existsSync(path)) return path;
    const { depth } = await this.find(projectId, depthId);
    if (index > depth.last - depth.first)
      throw new NotFoundError(`The depth ${depth.name} has no map ${index}.`);
    if (isDraft(home)) return undefined;
    const from = index - (index % BATCH);
    await this.make(projectId, storedMapPath(home, from), (context) =>
      this.jobs.threads.run('storeMaps', { home, depth, from, count: BATCH }, context),
    );
    return path;
  }

  /** A grey video of it at the footage's size, for other programs. */
  async videoPath(projectId: string, depthId: string): Promise<string> {
    const home = depthHome(this.folder.project(projectId), depthId);
    const path = join(home, PROXY_FILE);
    if (existsSync(path)) return path;
    const task = {
      ...(await this.find(projectId, depthId)),
      home,
      path,
      footagePath: await this.projects.originalPath(projectId),
    };
    await this.make(projectId, path, (context) => this.jobs.threads.run('writeDepthVideo', task, context));
    return path;
  }

  private async find(
    projectId: string,
    depthId: string,
  ): Promise<{ project: Project; depth: ImportedDepth }> {
    const project = await this.projects.document(projectId);
    const depth =
      project.depths?.find(({ id }) => id === depthId) ??
      (await readFile(join(depthHome(this.folder.project(projectId), depthId), DEPTH_NOTE), 'utf8').then(
        (text) => JSON.parse(text) as ImportedDepth,
        () => undefined,
      ));
    if (!depth) throw new NotFoundError(`This project has no depth ${depthId}.`);
    return { project, depth };
  }

  /** As a job, so that deleting the project or stopping the server ends it. */
  private make(projectId: string, path: string, work: (context: JobContext) => Promise<void>): Promise<void> {
    const making =
      this.making.get(path) ??
      new Promise<void>((resolve, reject) =>
        this.jobs.start(`${projectId} depth`, (context) => work(context).then(resolve, reject)),
      ).finally(() => this.making.delete(path));
    this.making.set(path, making);
    return making;
  }
}
