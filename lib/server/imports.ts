import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { createDemoProject } from '../demo/project';
import { renderDemoPicture } from '../demo/render';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import type { Footage } from '../media/node/footage';
import { openFootage } from '../media/node/open-footage';
import { encodeThumbnail } from '../media/node/picture-files';
import { DEFAULT_FRAMES_PER_SECOND } from '../pipeline/export-options';
import { demoFootage } from '../pipeline/project-source';
import { writeProxy } from '../pipeline/proxy';
import type { Watch } from '../pipeline/source';
import type { JobStatus } from '../project/api';
import { createProject, newId, type Project } from '../project/document';
import type { MaskLibrary } from '../project/mask-library';
import { idSchema } from '../project/schema';
import { ORIGINAL_FOLDER, POSTER_FILE, PROXY_FILE, type DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';

const POSTER_SIDE = 640;
/** An upload untouched for this long belongs to no running import, in this server or another. */
const ABANDONED_MS = 24 * 60 * 60 * 1000;

const importSchema = z.union([
  z.object({ demo: z.literal(true) }),
  z.object({
    upload: idSchema,
    name: z.string().optional(),
    framesPerSecond: z.number().min(0.1).max(1000).default(DEFAULT_FRAMES_PER_SECOND),
  }),
]);

/** Turns uploaded files into projects. A project exists only once its import is whole. */
export class Imports {
  private demoPosterBytes?: Promise<Buffer>;

  constructor(
    private readonly folder: DataFolder,
    private readonly projects: Projects,
    private readonly jobs: Jobs,
  ) {}

  async beginUpload(): Promise<string> {
    const id = newId();
    await mkdir(join(this.folder.upload(id), ORIGINAL_FOLDER), { recursive: true });
    return id;
  }

  async addFile(
    upload: string,
    name: string,
    content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  ): Promise<void> {
    if (/^\.{0,2}$|[/\\\0]/.test(name) || Buffer.byteLength(name) > 255)
      throw new InputError(`"${name}" cannot be a file's name. Rename the file.`);
    const path = join(this.originalsOf(upload), name);
    if (existsSync(path))
      throw new InputError(`Two of the files are named ${name}. Frames must come from one folder.`);
    try {
      await pipeline(content, createWriteStream(path));
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
  }

  discard(upload: string): Promise<void> {
    return rm(this.folder.upload(upload), { recursive: true, force: true });
  }

  async discardAbandoned(): Promise<void> {
    for (const name of await readdir(this.folder.uploads).catch(() => [])) {
      const path = join(this.folder.uploads, name);
      if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS)
        await rm(path, { recursive: true, force: true });
    }
  }

  /** The job's result is the new project's id. */
  async start(body: unknown): Promise<JobStatus> {
    const request = parseRequest(importSchema, body);
    const id = 'demo' in request ? await this.beginUpload() : request.upload;
    const originals = this.originalsOf(id);
    return (
      this.jobs.runningFor(id) ??
      this.jobs.start(id, async (watch) => {
        try {
          await ('demo' in request
            ? this.importDemo(id, watch)
            : this.importFiles(id, originals, request, watch));
          return id;
        } finally {
          await this.discard(id);
        }
      })
    );
  }

  demoPoster(): Promise<Buffer> {
    return (this.demoPosterBytes ??= encodeThumbnail(renderDemoPicture(30), 960));
  }

  private originalsOf(upload: string): string {
    const path = join(this.folder.upload(upload), ORIGINAL_FOLDER);
    if (!existsSync(path)) throw new NotFoundError('This upload is no longer there. Add the files again.');
    return path;
  }

  private async importFiles(
    id: string,
    originals: string,
    { name, framesPerSecond }: { name?: string; framesPerSecond: number },
    watch: Watch,
  ): Promise<void> {
    const files = await readdir(originals);
    if (files.length === 0) throw new InputError('No files were added. Choose a video, a photo or frames.');
    const relative = files.length === 1 ? `${ORIGINAL_FOLDER}/${files[0]}` : ORIGINAL_FOLDER;
    const footage = await openFootage(join(this.folder.upload(id), relative), framesPerSecond).catch(
      (error: unknown) => {
        if (!(error instanceof InputError) || !error.message.includes(originals)) throw error;
        throw new InputError(
          `None of these ${files.length} files is a picture. Add one video at a time, or the frames of one shot.`,
        );
      },
    );
    for (const notice of footage.notices) watch.onNotice?.(notice);
    const frameCount = await this.writePreviews(id, footage, watch);
    const title = (name?.trim() || parse(files[0]).name).slice(0, MAX_NAME_LENGTH);
    const info = {
      ...footage.size,
      frameCount,
      framesPerSecond: footage.frameRate.num / footage.frameRate.den,
    };
    await this.store(id, relative, createProject(title, info));
  }

  /** The demo has no other original than its proxy. */
  private async importDemo(id: string, watch: Watch): Promise<void> {
    await this.writePreviews(id, demoFootage(), watch);
    const { project, masks } = createDemoProject();
    await this.store(id, PROXY_FILE, project, masks);
  }

  private async writePreviews(id: string, footage: Footage, watch: Watch): Promise<number> {
    for await (const { content } of footage.pictures()) {
      await writeFile(join(this.folder.upload(id), POSTER_FILE), await encodeThumbnail(content, POSTER_SIDE));
      break;
    }
    return writeProxy(footage, join(this.folder.upload(id), PROXY_FILE), watch);
  }

  private async store(id: string, footage: string, project: Project, masks?: MaskLibrary): Promise<void> {
    const home = this.folder.project(id);
    await mkdir(dirname(home), { recursive: true });
    await rename(this.folder.upload(id), home);
    try {
      await this.projects.create(id, footage, project, masks);
    } catch (error) {
      await rm(home, { recursive: true, force: true });
      throw error;
    }
  }
}
