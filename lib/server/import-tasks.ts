import { readdir, writeFile } from 'node:fs/promises';
import { join, parse, relative } from 'node:path';
import { createDemoProject } from '../demo/project';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import { move, remove } from '../media/node/file-system';
import { picturesOf, type Footage } from '../media/node/footage';
import { openFootage } from '../media/node/open-footage';
import { encodeThumbnail } from '../media/node/picture-files';
import { writeProxy, type FootageAnalysis } from '../pipeline/files/proxy';
import type { JobContext } from '../pipeline/job-context';
import { findActiveArea } from '../pipeline/sources/bars';
import { isProjectFile, unpackProjectFile } from '../pipeline/sources/project-file';
import { demoFootage } from '../pipeline/sources/project-source';
import type { AssetTexts } from '../project/assets';
import { createProject, type Project } from '../project/document';
import { bytesToBase64 } from '../project/mask-library';
import { depthHome, depthOriginalsIn, ORIGINAL_FOLDER, POSTER_FILE, PROXY_FILE } from './data-folder';
import { storeMaps } from './depth-imports';

// These turn an upload's folder, `home`, into a project's. They run in a thread, and open no database.

const POSTER_SIDE = 640;

export interface PreparedProject {
  /** The original's path within `home`. */
  readonly footage: string;
  readonly project: Project;
  readonly assets: Partial<AssetTexts>;
}

async function writePreviews(home: string, footage: Footage, context: JobContext): Promise<FootageAnalysis> {
  for await (const { content } of picturesOf(footage)) {
    await writeFile(join(home, POSTER_FILE), await encodeThumbnail(content, POSTER_SIDE));
    break;
  }
  return writeProxy(footage, join(home, PROXY_FILE), context);
}

async function prepareProjectFile(home: string, name: string, context: JobContext): Promise<PreparedProject> {
  const originals = join(home, ORIGINAL_FOLDER);
  const archive = join(home, name);
  await move(join(originals, name), archive);
  const { project, assets, footage, path } = await unpackProjectFile(
    archive,
    originals,
    depthOriginalsIn(home),
  );
  await remove(archive);
  await writePreviews(home, footage, context);
  for (const depth of project.depths ?? [])
    await storeMaps({ home: depthHome(home, depth.id), depth }, context);
  return { footage: relative(home, path), project, assets: assets.textsFor(project) };
}

export async function prepareUpload(
  { home, name, framesPerSecond }: { home: string; name?: string; framesPerSecond: number },
  context: JobContext,
): Promise<PreparedProject> {
  const originals = join(home, ORIGINAL_FOLDER);
  const files = await readdir(originals);
  if (files.length === 0) throw new InputError('No files were added. Choose a video, a photo or frames.');
  if (files.length === 1 && isProjectFile(files[0])) return prepareProjectFile(home, files[0], context);
  const path = files.length === 1 ? join(originals, files[0]) : originals;
  const footage = await openFootage(path, framesPerSecond).catch((error: unknown) => {
    if (!(error instanceof InputError) || !error.message.includes(originals)) throw error;
    throw new InputError(
      `None of these ${files.length} files is a picture. Add one video at a time, or the frames of one shot.`,
    );
  });
  for (const notice of footage.notices) context.onNotice?.(notice);
  const { frameCount, cuts, camera } = await writePreviews(home, footage, context);
  const active = await findActiveArea(footage);
  const title = (name?.trim() || parse(files[0]).name).slice(0, MAX_NAME_LENGTH);
  const info = {
    ...footage.size,
    frameCount,
    framesPerSecond: footage.frameRate.num / footage.frameRate.den,
  };
  return {
    footage: relative(home, path),
    project: { ...createProject(title, info, cuts), ...(active && { bars: { active, areKept: true } }) },
    assets: { camera: bytesToBase64(camera.bytes) },
  };
}

/** The demo has no other original than its proxy. */
export async function prepareDemo({ home }: { home: string }, context: JobContext): Promise<PreparedProject> {
  await writePreviews(home, demoFootage(), context);
  const { project, assets } = createDemoProject();
  return { footage: PROXY_FILE, project, assets: assets.textsFor(project) };
}
