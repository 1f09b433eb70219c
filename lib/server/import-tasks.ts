import { readdir, writeFile } from 'node:fs/promises';
import { join, parse, relative } from 'node:path';
import { createDemoProject } from '../demo/project';
import { createDepth } from '../depth/models';
import { describeReading } from '../depth/reading';
import { InputError, messageOf } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import { readPortraitDepth } from '../media/node/depth/portrait';
import { isFile, move, remove } from '../media/node/file-system';
import { numberedAs, type Footage } from '../media/node/footage';
import { openFootage, type FootageChoices } from '../media/node/open-footage';
import { encodeThumbnail } from '../media/node/picture-files';
import { posterOf } from '../pipeline/files/poster';
import { writeProxy, type FootageAnalysis } from '../pipeline/files/proxy';
import type { JobContext } from '../pipeline/job-context';
import { findActiveArea } from '../pipeline/sources/bars';
import { doubtOf } from '../pipeline/sources/footage-doubts';
import { isProjectFile, unpackProjectFile } from '../pipeline/sources/project-file';
import { demoFootage } from '../pipeline/sources/project-source';
import type { AssetTexts } from '../project/assets';
import { animate, createProject, newId, type Project } from '../project/document';
import { bytesToBase64 } from '../project/mask-library';
import { openProject } from '../project/open';
import { depthHome, depthOriginalsIn, ORIGINAL_FOLDER, POSTER_FILE, PROXY_FILE } from './data-folder';
import { importDepth, storeMaps } from './depth-imports';
import { shareOriginals } from './shared-files';
import { moveIntoPlace } from './stored-files';

// These turn an upload's folder, `home`, into a project's. They run in a thread, and open no database.

const POSTER_SIDE = 640;
const SOUND_NAME = /\.(wav|w64|aiff?|caf|flac|mp3|m4a|aac|e?ac3|ogg|opus|mka)$/i;

export interface PreparedProject {
  /** The original's path within `home`. */
  readonly footage: string;
  readonly project: Project;
  readonly assets: Partial<AssetTexts>;
}

async function writePreviews(home: string, footage: Footage, context: JobContext): Promise<FootageAnalysis> {
  const analysis = await writeProxy(footage, join(home, PROXY_FILE), context);
  const poster = await posterOf(numberedAs(analysis.frameCount, footage), analysis);
  if (poster) await writeFile(join(home, POSTER_FILE), await encodeThumbnail(poster, POSTER_SIDE));
  return analysis;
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

export interface UploadTask {
  readonly home: string;
  readonly name?: string;
  readonly framesPerSecond: number;
  readonly fields: FootageChoices['fields'];
  /** Of RGB-D footage. */
  readonly depthHalf?: FootageChoices['depthHalf'];
  /** The folder of another upload, which holds the footage's depth. */
  readonly depthUpload?: string;
}

async function hasPortraitDepth(path: string, { onNotice }: JobContext): Promise<boolean> {
  try {
    return (await readPortraitDepth(path)) !== undefined;
  } catch (error) {
    onNotice?.(`${messageOf(error)} It is left out.`);
    return false;
  }
}

/** With the depth that came with the footage, if any did, as every shot's background. */
async function withOwnDepth(
  project: Project,
  path: string,
  { home, depthUpload }: UploadTask,
  context: JobContext,
): Promise<Project> {
  const channel = project.footage.reading?.depthHalf;
  const isInFootage =
    channel !== undefined || ((await isFile(path)) && (await hasPortraitDepth(path, context)));
  if (depthUpload === undefined && !isInFootage) return project;
  const id = newId();
  const own = depthHome(home, id);
  if (depthUpload === undefined) await shareOriginals(home, own);
  else await moveIntoPlace(depthUpload, own);
  const depth = await importDepth({ id, home: own, project, footagePath: path, frame: 0, channel }, context);
  context.onNotice?.(
    `Depth comes from ${depth.name}${depth.reading ? `: ${describeReading(depth.reading)}` : ''}.`,
  );
  const shots = project.shots.map((shot) => ({
    ...shot,
    background: animate(createDepth('pixels'), shot.start),
  }));
  return { ...project, shots, depths: [depth] };
}

export async function prepareUpload(task: UploadTask, context: JobContext): Promise<PreparedProject> {
  const { home, name, framesPerSecond, fields, depthHalf } = task;
  const originals = join(home, ORIGINAL_FOLDER);
  const files = (await readdir(originals)).sort();
  if (files.length === 0) throw new InputError('No files were added. Choose a video, a photo or frames.');
  if (files.length === 1 && isProjectFile(files[0])) return prepareProjectFile(home, files[0], context);
  const path = files.length === 1 ? join(originals, files[0]) : originals;
  const [sound, ...otherSounds] = files.length === 1 ? [] : files.filter((file) => SOUND_NAME.test(file));
  const choices = { fields, depthHalf, sound: sound && join(originals, sound) };
  const footage = await openFootage(path, framesPerSecond, choices).catch((error: unknown) => {
    if (!(error instanceof InputError) || !error.message.includes(originals)) throw error;
    throw new InputError(
      `None of these ${files.length} files is a picture. Add one video at a time, or the frames of one shot.`,
    );
  });
  const unused =
    otherSounds.length > 0
      ? `The sound comes from ${sound} alone, and not from ${otherSounds.join(', ')}.`
      : undefined;
  for (const notice of [...footage.notices, await doubtOf(footage), unused])
    if (notice) context.onNotice?.(notice);
  const { frameCount, cuts, transitions, camera } = await writePreviews(home, footage, context);
  const active = await findActiveArea(footage);
  const title = (name?.trim() || parse(footage.files?.[0] ?? path).name).slice(0, MAX_NAME_LENGTH);
  const info = {
    ...footage.size,
    frameCount,
    framesPerSecond: footage.frameRate.num / footage.frameRate.den,
    ...(footage.reading && { reading: { ...footage.reading, sound } }),
  };
  const project = {
    ...createProject(title, info, cuts),
    ...(transitions.length > 0 && { transitions }),
    ...(active && { bars: { active, areKept: true } }),
  };
  return {
    footage: relative(home, path),
    project: openProject(await withOwnDepth(project, path, task, context)),
    assets: { camera: bytesToBase64(camera.bytes) },
  };
}

/** The demo has no other original than its proxy. */
export async function prepareDemo({ home }: { home: string }, context: JobContext): Promise<PreparedProject> {
  await writePreviews(home, demoFootage(), context);
  const { project, assets } = createDemoProject();
  return { footage: PROXY_FILE, project, assets: assets.textsFor(project) };
}
