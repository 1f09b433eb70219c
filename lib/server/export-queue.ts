import { once } from 'node:events';
import { stat } from 'node:fs/promises';
import { InputError, Interruption, messageOf } from '../errors';
import { remove, syncFolder } from '../media/node/file-system';
import type { ExportOptions } from '../settings/export-options';
import { discardWork } from '../pipeline/export/work-folder';
import type { JobContext } from '../pipeline/job-context';
import type { ExportList, JobStatus } from '../project/api';
import { newId } from '../project/document';
import type { DataFolder } from './data-folder';
import type { Database } from './database';
import { NotFoundError } from './errors';
import type { Jobs } from './jobs';
import type { Projects, Snapshot } from './projects';
import type { StoredFiles } from './stored-files';

/** Exports that are not finished, one for each project. They run in turn, and a new server goes on with them. */
export class ExportQueue {
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
    private readonly files: StoredFiles,
    private readonly redis?: string,
  ) {}

  /** It is of the project as it is now. The job has the export's id, which is also its result. */
  async add(projectId: string, options: ExportOptions, extension: string): Promise<JobStatus<unknown>> {
    const { running, stopped } = await this.stateOf(projectId);
    if (running) throw new InputError('This project is being exported already. Wait for that, or cancel it.');
    if (stopped) await this.discard(stopped.id);
    const id = newId();
    await this.files.change({ kind: 'export', id, projectId, extension }, async () => {
      const snapshot = JSON.stringify(
        await this.projects.snapshot(projectId, id, { first: options.from, last: options.to }),
      );
      await this.database.queuedExport.create({
        data: { id, projectId, extension, snapshot, options: JSON.stringify(options) },
      });
    });
    return this.resume(id);
  }

  async resume(id: string): Promise<JobStatus<unknown>> {
    const row = await this.database.queuedExport.findUnique({ where: { id }, select: { projectId: true } });
    if (!row) throw new NotFoundError('This export is no longer waiting. Start it again.');
    return (
      this.jobs.runningFor(row.projectId) ??
      this.jobs.start(
        row.projectId,
        (context, setWaiting) => {
          const before = this.last;
          setWaiting(true);
          const done = Promise.race([before, once(context.signal, 'abort')]).then(() => {
            setWaiting(false);
            return this.run(id, context).catch((error: unknown) => this.noteFailure(id, error));
          });
          this.last = Promise.allSettled([before, done]).then(() => undefined);
          return done;
        },
        id,
      )
    );
  }

  async resumeAll(): Promise<void> {
    for (const { id } of await this.database.queuedExport.findMany({
      select: { id: true },
      orderBy: { createdAt: 'asc' },
    }))
      await this.resume(id);
  }

  async stateOf(projectId: string): Promise<Omit<ExportList, 'exports'>> {
    const running = this.jobs.runningFor(projectId);
    if (running) return { running };
    const stopped = await this.database.queuedExport.findUnique({
      where: { projectId },
      select: { id: true, error: true },
    });
    return { stopped: stopped ?? undefined };
  }

  /** False if the queue has no such export. */
  discard(id: string): Promise<boolean> {
    return this.forget(id, () => this.jobs.cancel(id));
  }

  /** The row goes first, as stopping the work throws away its segments. */
  private async forget(id: string, stopWork?: () => Promise<void>): Promise<boolean> {
    const row = await this.database.queuedExport.findUnique({
      where: { id },
      select: { projectId: true, extension: true },
    });
    if (!row) return false;
    return this.files.change({ kind: 'export', id, ...row }, async () => {
      const { count } = await this.database.queuedExport.deleteMany({ where: { id } });
      await stopWork?.();
      return count > 0;
    });
  }

  private async run(id: string, context: JobContext): Promise<string> {
    context.signal?.throwIfAborted();
    const { projectId, extension, ...row } = await this.database.queuedExport.findUniqueOrThrow({
      where: { id },
    });
    const path = this.folder.exportFile(projectId, id, extension);
    const options = JSON.parse(row.options) as ExportOptions;
    const recipe = await this.projects.recipe(projectId, id, JSON.parse(row.snapshot) as Snapshot);
    const cueBytes = await this.jobs.threads.run(
      'exportProject',
      { recipe, path, options, redis: this.redis },
      context,
    );
    const { format } = options;
    const { size: bytes } = await stat(path);
    await discardWork(path);
    await syncFolder(this.folder.project(projectId));
    try {
      await this.database.$transaction([
        this.database.export.create({
          data: { id, projectId, format, extension, bytes, cueBytes, options: row.options },
        }),
        this.database.queuedExport.delete({ where: { id } }),
      ]);
    } catch (error) {
      // The file is whole, and must not be given up.
      throw new Interruption(messageOf(error), { cause: error });
    }
    await remove(this.folder.trackedFile(projectId, id));
    return id;
  }

  private async noteFailure(id: string, error: unknown): Promise<never> {
    const noting =
      error instanceof Interruption
        ? this.database.queuedExport.updateMany({ where: { id }, data: { error: messageOf(error) } })
        : this.forget(id);
    // On a full disk, this fails too.
    await noting.catch(() => undefined);
    throw error;
  }
}
