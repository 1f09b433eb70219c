import { copyFile, link, readdir, writeFile } from 'node:fs/promises';
import { join, parse, relative } from 'node:path';
import { z } from 'zod';
import { createDemoProject } from '../demo/project';
import { renderDemoPicture } from '../demo/render';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import { makeFolder, move, remove } from '../media/node/file-system';
import { listPictures } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { openFootage } from '../media/node/open-footage';
import { encodeThumbnail } from '../media/node/picture-files';
import { findActiveArea } from '../pipeline/sources/bars';
import { DEFAULT_FRAMES_PER_SECOND } from '../settings/export-options';
import { importMasks } from '../pipeline/files/import-masks';
import { isProjectFile, unpackProjectFile } from '../pipeline/sources/project-file';
import { demoFootage } from '../pipeline/sources/project-source';
import { writeProxy, type FootageAnalysis } from '../pipeline/files/proxy';
import type { JobContext } from '../pipeline/job-context';
import type { JobStatus } from '../project/api';
import { Assets } from '../project/assets';
import { createProject, type Project } from '../project/document';
import { bytesToBase64 } from '../project/mask-library';
import { openProject } from '../project/open';
import { idSchema, nearSchema } from '../project/schema';
import {
  depthHome,
  depthOriginalsIn,
  ORIGINAL_FOLDER,
  POSTER_FILE,
  PROXY_FILE,
  type DataFolder,
} from './data-folder';
import { importDepth, rebuildDepthProxies } from './depth-imports';
import type { Jobs } from './jobs';
import type { Projects } from './projects';
import { parseRequest } from './requests';
import { moveIntoPlace, type StoredFiles } from './stored-files';
import type { Uploads } from './uploads';

const POSTER_SIDE = 640;

const importSchema = z.union([
  z.object({ demo: z.literal(true) }),
  z.object({
    upload: idSchema,
    name: z.string().optional(),
    framesPerSecond: z.number().min(0.1).max(1000).default(DEFAULT_FRAMES_PER_SECOND),
  }),
]);

const masksSchema = z.object({ upload: idSchema, frame: z.int().nonnegative() });

const depthSchema = masksSchema.extend({ near: nearSchema });

function share(from: string, to: string): Promise<void> {
  return link(from, to).catch(() => copyFile(from, to));
}

/** From one folder that has an original and a proxy to another. */
async function shareFootage(from: string, to: string): Promise<void> {
  await makeFolder(join(to, ORIGINAL_FOLDER));
  const originals = (await readdir(join(from, ORIGINAL_FOLDER))).map((name) => join(ORIGINAL_FOLDER, name));
  for (const file of [PROXY_FILE, ...originals]) await share(join(from, file), join(to, file));
}

/** Turns uploaded files into projects. A project exists only once its import is whole. */
export class Imports {
  private demoPosterBytes?: Promise<Buffer>;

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
      await ('demo' in request ? this.importDemo(id, context) : this.importFiles(id, request, context));
      return id;
    });
  }

  /** The job's result is the masks in the uploaded files, for the editor to make regions of. */
  async startMasks(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { upload, frame } = parseRequest(masksSchema, body);
    const project = openProject(JSON.parse((await this.projects.row(projectId)).document));
    return this.startOn(upload, async (context) => {
      const files = await listPictures(this.uploads.filesOf(upload)).catch(() => {
        throw new InputError(
          'None of these files is a picture. Choose masks as PNG files, one for each frame.',
        );
      });
      return importMasks(files, project, Math.min(frame, project.footage.frameCount - 1), context);
    });
  }

  /** The job's result is an `ImportedDepth`, for the editor to add to the project. */
  async startDepth(projectId: string, body: unknown): Promise<JobStatus<unknown>> {
    const { upload, ...placing } = parseRequest(depthSchema, body);
    const project = openProject(JSON.parse((await this.projects.row(projectId)).document));
    const { footage } = await this.projects.source(projectId);
    return this.startOn(upload, async (context) => {
      const imported = await importDepth(
        this.folder.upload(upload),
        { ...placing, id: upload, project, footage },
        context,
      );
      // The project may be deleted meanwhile, and then its depth must go too.
      await this.files.change({ kind: 'project', id: projectId }, async () => {
        await moveIntoPlace(this.folder.upload(upload), depthHome(this.folder.project(projectId), upload));
        await this.projects.row(projectId);
      });
      return imported;
    });
  }

  /** Returns the copy's id. Stored files never change, so the two share their bytes where the disk allows. */
  async duplicate(original: string): Promise<string> {
    const stored = await this.projects.load(original);
    const id = await this.uploads.begin();
    try {
      const from = this.folder.project(original);
      const to = this.folder.upload(id);
      await shareFootage(from, to);
      await share(join(from, POSTER_FILE), join(to, POSTER_FILE));
      for (const depth of stored.project.depths ?? [])
        await shareFootage(depthHome(from, depth.id), depthHome(to, depth.id));
      const name = `${stored.project.name.slice(0, MAX_NAME_LENGTH - 5)} copy`;
      await this.store(
        id,
        (await this.projects.row(original)).footage,
        { ...stored.project, name },
        new Assets(stored),
      );
      return id;
    } finally {
      await this.uploads.discard(id);
    }
  }

  demoPoster(): Promise<Buffer> {
    return (this.demoPosterBytes ??= encodeThumbnail(renderDemoPicture(30), 960));
  }

  private startOn(upload: string, work: (context: JobContext) => Promise<unknown>): JobStatus<unknown> {
    return (
      this.jobs.runningFor(upload) ??
      this.jobs.start(upload, (context) => work(context).finally(() => this.uploads.discard(upload)))
    );
  }

  private async importFiles(
    id: string,
    { name, framesPerSecond }: { name?: string; framesPerSecond: number },
    context: JobContext,
  ): Promise<void> {
    const originals = this.uploads.filesOf(id);
    const files = await readdir(originals);
    if (files.length === 0) throw new InputError('No files were added. Choose a video, a photo or frames.');
    if (files.length === 1 && isProjectFile(files[0])) return this.importProjectFile(id, files[0], context);
    const path = files.length === 1 ? join(originals, files[0]) : originals;
    const footage = await openFootage(path, framesPerSecond).catch((error: unknown) => {
      if (!(error instanceof InputError) || !error.message.includes(originals)) throw error;
      throw new InputError(
        `None of these ${files.length} files is a picture. Add one video at a time, or the frames of one shot.`,
      );
    });
    for (const notice of footage.notices) context.onNotice?.(notice);
    const { frameCount, cuts, camera } = await this.writePreviews(id, footage, context);
    const active = await findActiveArea(footage);
    const title = (name?.trim() || parse(files[0]).name).slice(0, MAX_NAME_LENGTH);
    const info = {
      ...footage.size,
      frameCount,
      framesPerSecond: footage.frameRate.num / footage.frameRate.den,
    };
    await this.store(
      id,
      relative(this.folder.upload(id), path),
      { ...createProject(title, info, cuts), ...(active && { bars: { active, areKept: true } }) },
      new Assets({ camera: bytesToBase64(camera.bytes) }),
    );
  }

  private async importProjectFile(id: string, name: string, context: JobContext): Promise<void> {
    const originals = this.uploads.filesOf(id);
    const archive = join(this.folder.upload(id), name);
    await move(join(originals, name), archive);
    const { project, assets, footage, path } = await unpackProjectFile(
      archive,
      originals,
      depthOriginalsIn(this.folder.upload(id)),
    );
    await remove(archive);
    await this.writePreviews(id, footage, context);
    await rebuildDepthProxies(this.folder.upload(id), project, footage, context);
    await this.store(id, relative(this.folder.upload(id), path), project, assets);
  }

  /** The demo has no other original than its proxy. */
  private async importDemo(id: string, context: JobContext): Promise<void> {
    await this.writePreviews(id, demoFootage(), context);
    const { project, assets } = createDemoProject();
    await this.store(id, PROXY_FILE, project, assets);
  }

  private async writePreviews(id: string, footage: Footage, context: JobContext): Promise<FootageAnalysis> {
    for await (const { content } of footage.pictures()) {
      await writeFile(join(this.folder.upload(id), POSTER_FILE), await encodeThumbnail(content, POSTER_SIDE));
      break;
    }
    return writeProxy(footage, join(this.folder.upload(id), PROXY_FILE), context);
  }

  private store(id: string, footage: string, project: Project, assets: Assets): Promise<void> {
    return this.files.change({ kind: 'project', id }, async () => {
      await moveIntoPlace(this.folder.upload(id), this.folder.project(id));
      await this.projects.create(id, footage, project, assets);
    });
  }
}
