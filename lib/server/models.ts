import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { presetNamed } from '../learned/depth/settings';
import { MAX_SIDE } from '../limits';
import { ModelStore } from '../pipeline/models/model-store';
import type { JobStatus, ServedModel } from '../project/api';
import { idSchema } from '../project/schema';
import { NotFoundError } from './errors';
import type { Jobs } from './jobs';
import { parseRequest } from './requests';
import type { Uploads } from './uploads';

const side = z.coerce.number().int().min(1).max(MAX_SIDE);
const subjectFor = (name: string): string => `model ${name}`;

/** The model store, for the editor. */
export class Models {
  readonly store = new ModelStore();
  /** By model and size. */
  private readonly times = new Map<string, Promise<Record<string, number>>>();

  constructor(
    private readonly jobs: Jobs,
    private readonly uploads: Uploads,
  ) {}

  async list(): Promise<ServedModel[]> {
    return Promise.all(
      (await this.store.list()).map(async (status) => {
        const { files, preset } = await this.store.named(status.name);
        const running = this.jobs.runningFor(subjectFor(status.name));
        return { ...status, files: files.map(({ path }) => basename(path)), preset, running };
      }),
    );
  }

  /** From an upload, or without one by downloading. */
  async install(name: string, body: unknown): Promise<JobStatus<unknown>> {
    const { upload } = parseRequest(z.object({ upload: idSchema.optional() }), body);
    await this.store.named(name);
    const folder = upload && this.uploads.filesOf(upload);
    const files = folder ? (await readdir(folder)).map((file) => join(folder, file)) : undefined;
    return (
      this.jobs.runningFor(subjectFor(name)) ??
      this.jobs.start(subjectFor(name), (context) =>
        this.jobs.threads
          .run('installModel', { name, files }, context)
          .finally(() => upload && this.uploads.discard(upload)),
      )
    );
  }

  async remove(name: string): Promise<void> {
    const running = this.jobs.runningFor(subjectFor(name));
    if (running) await this.jobs.cancel(running.id);
    await this.store.remove(name);
  }

  async filePath(name: string, file: string): Promise<string> {
    const model = await this.store.named(name);
    if (!model.files.some(({ path }) => basename(path) === file))
      throw new NotFoundError(`${model.label} has no file ${file}.`);
    return join(await this.store.folderOf(model), file);
  }

  /** By pace, in seconds a frame. */
  async timesFor(name: string, query: { width: string; height: string }): Promise<Record<string, number>> {
    const size = parseRequest(z.object({ width: side, height: side }), query);
    const model = await this.store.named(name, 'depth');
    const task = { path: await this.store.pathOf(model), settings: presetNamed(model.preset).settings, size };
    const key = `${name} ${size.width} ${size.height}`;
    const timing = this.times.get(key) ?? this.jobs.threads.run('timePaces', task);
    this.times.set(key, timing);
    timing.catch(() => this.times.delete(key));
    return timing;
  }
}
