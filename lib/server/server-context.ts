import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { packProjectFile, PROJECT_EXTENSION } from '../pipeline/sources/project-file';
import { Comparisons } from './comparisons';
import { depthOriginalsIn, POSTER_FILE, PROXY_FILE, type DataFolder } from './data-folder';
import { openDatabase, type Database } from './database';
import { DecodedFrames } from './decoded-frames';
import { DepthMaps } from './depth-maps';
import { Drafts } from './drafts';
import { ExportQueue } from './export-queue';
import { Exports, safeFileName } from './exports';
import { Imports } from './imports';
import { Jobs } from './jobs';
import { MaskModels } from './mask-models';
import { Models } from './models';
import { Projects } from './projects';
import { SampleExports } from './samples';
import { StoredFiles } from './stored-files';
import { Studies } from './studies';
import { Uploads } from './uploads';

/** Everything stored in one data folder, and the work running on it. */
export class ServerContext {
  readonly jobs = new Jobs();
  readonly decodedFrames = new DecodedFrames();
  readonly projects: Projects;
  readonly uploads: Uploads;
  readonly imports: Imports;
  readonly depthMaps: DepthMaps;
  readonly models: Models;
  readonly maskModels: MaskModels;
  readonly drafts: Drafts;
  readonly exportQueue: ExportQueue;
  readonly exports: Exports;
  readonly samples: SampleExports;
  readonly comparisons: Comparisons;
  readonly studies: Studies;
  private readonly files: StoredFiles;

  private constructor(
    private readonly database: Database,
    readonly folder: DataFolder,
    redis?: string,
  ) {
    this.files = new StoredFiles(database, folder);
    this.projects = new Projects(database, folder);
    this.uploads = new Uploads(folder);
    this.imports = new Imports(folder, this.projects, this.jobs, this.uploads, this.files);
    this.depthMaps = new DepthMaps(folder, this.projects, this.jobs);
    this.models = new Models(this.jobs, this.uploads);
    this.maskModels = new MaskModels(this.models.store, this.projects, (id) => this.proxyPath(id));
    this.drafts = new Drafts(folder, this.projects, this.jobs, this.uploads, this.files, this.models, redis);
    this.exportQueue = new ExportQueue(database, folder, this.projects, this.jobs, this.files, redis);
    this.exports = new Exports(database, folder, this.projects, this.exportQueue, this.files, this.drafts);
    this.samples = new SampleExports(folder, this.projects, this.jobs);
    this.comparisons = new Comparisons(folder, this.projects, this.jobs, this.uploads);
    this.studies = new Studies(database, folder, this.files);
  }

  /** With a Redis URL, exports and drafts are handed to workers. */
  static async open(folder: DataFolder, redis?: string): Promise<ServerContext> {
    return new ServerContext(await openDatabase(folder.database), folder, redis);
  }

  /** Only for the holder of the server's lock, before it takes requests. */
  async clearUpAfterCrash(): Promise<void> {
    await this.uploads.discardAll();
    await this.files.settleAll();
  }

  proxyPath(projectId: string): string {
    return join(this.folder.project(projectId), PROXY_FILE);
  }

  posterPath(projectId: string): string {
    return join(this.folder.project(projectId), POSTER_FILE);
  }

  /** The project as one file, with its footage inside. */
  async projectFile(id: string): Promise<{ name: string; content: Readable }> {
    const stored = await this.projects.load(id);
    return {
      name: safeFileName(stored.project.name) + PROJECT_EXTENSION,
      content: await packProjectFile(
        stored,
        await this.projects.originalPath(id),
        depthOriginalsIn(this.folder.project(id)),
      ),
    };
  }

  async removeProject(id: string): Promise<void> {
    await this.projects.row(id);
    await this.files.change({ kind: 'project', id }, async () => {
      await this.projects.deleteRows(id);
      await this.jobs.cancelAllFor(id);
      await this.decodedFrames.closeAll();
      await this.maskModels.forget(id);
    });
  }

  async cancelJob(id: string): Promise<void> {
    if (!(await this.exportQueue.discard(id))) await this.jobs.cancel(id);
  }

  async close(): Promise<void> {
    await this.jobs.interruptAll();
    await this.decodedFrames.closeAll();
    await this.maskModels.close();
    await this.database.$disconnect();
  }
}
