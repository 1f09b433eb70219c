import { join } from 'node:path';
import { POSTER_FILE, PROXY_FILE, type DataFolder } from './data-folder';
import { openDatabase, type Database } from './database';
import { Exports } from './exports';
import { Imports } from './imports';
import { Jobs } from './jobs';
import { Projects } from './projects';

/** Everything stored in one data folder, and the work running on it. */
export class Studio {
  readonly jobs = new Jobs();
  readonly projects: Projects;
  readonly imports: Imports;
  readonly exports: Exports;

  private constructor(
    private readonly database: Database,
    readonly folder: DataFolder,
  ) {
    this.projects = new Projects(database, folder);
    this.imports = new Imports(folder, this.projects, this.jobs);
    this.exports = new Exports(database, folder, this.projects, this.jobs);
  }

  static async open(folder: DataFolder): Promise<Studio> {
    return new Studio(await openDatabase(folder.database), folder);
  }

  proxyPath(projectId: string): string {
    return join(this.folder.project(projectId), PROXY_FILE);
  }

  posterPath(projectId: string): string {
    return join(this.folder.project(projectId), POSTER_FILE);
  }

  async removeProject(id: string): Promise<void> {
    const running = this.jobs.runningFor(id);
    if (running) await this.jobs.cancel(running.id);
    await this.projects.remove(id);
  }

  async close(): Promise<void> {
    await this.jobs.cancelAll();
    await this.database.$disconnect();
  }
}
