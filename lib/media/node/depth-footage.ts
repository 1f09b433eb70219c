import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { Readable } from 'node:stream';
import { InputError } from '../../errors';
import { describeSize, isSameSize } from '../../image/geometry';
import { plural } from '../../words';
import { depthInColours } from './depth/colours';
import { depthInExr } from './depth/exr';
import type { Declared, DepthFrame, DepthRun } from './depth/frame';
import { NPZ_SIGNATURE, openNumpy } from './depth/numpy';
import { NPY_SIGNATURE } from './depth/numpy-header';
import { parsePfm, PFM_SIGNATURE } from './depth/pfm';
import { coloursOfPicture } from './depth/pictures';
import { PORTRAIT, readPortraitDepth } from './depth/portrait';
import { firstOf, openDepthVideo } from './depth/video';
import { EXR_SIGNATURE, openExr } from './exr';
import { isFolder } from './file-system';
import { listDepthRun } from './folders';
import { taking } from './footage';
import { openIw3Folder } from './iw3-folder';
import { firstBytes, isSharpPicture, withPictureFile } from './picture-files';

export type { DepthFrame } from './depth/frame';

/** Depth maps as they are stored: one picture, a run of them, an array or a video. All are of one size and kind. */
export interface DepthFootage extends DepthRun {
  readonly name: string;
  readonly first: DepthFrame;
  /** The files that it is read from. */
  readonly files: readonly string[];
  /** What is lost on the way in, for the user to know. */
  readonly notices?: readonly string[];
}

/** Undefined for a file that may hold more than one map. */
async function readOneMap(path: string, channel?: string): Promise<DepthFrame | undefined> {
  const name = basename(path);
  const start = await firstBytes(path);
  if (start.startsWith(EXR_SIGNATURE)) return depthInExr(await openExr(path), channel);
  if (PFM_SIGNATURE.test(start)) return depthInColours(name, parsePfm(await readFile(path), name), channel);
  if (!(await isSharpPicture(path))) return undefined;
  const inPhoto = channel === undefined || channel === PORTRAIT ? await readPortraitDepth(path) : undefined;
  return (
    inPhoto ??
    depthInColours(name, await withPictureFile(path, coloursOfPicture, { ignoreIcc: true }), channel)
  );
}

async function openFile(path: string, channel?: string): Promise<DepthRun> {
  const map = await readOneMap(path, channel);
  if (map) return { frameCount: 1, frames: (from = 0) => Readable.from([map].slice(from)) };
  const start = await firstBytes(path);
  const isArchive = start.startsWith(NPZ_SIGNATURE);
  return isArchive || start.startsWith(NPY_SIGNATURE)
    ? openNumpy(path, isArchive, channel)
    : openDepthVideo(path, channel);
}

async function readFrameFile(path: string, channel?: string): Promise<DepthFrame> {
  const run = await openFile(path, channel);
  if (run.frameCount === 1) return firstOf(run, basename(path));
  throw new InputError(
    `${basename(path)} has ${plural(run.frameCount, 'map')}, but each file of a run must have one. Give it by itself.`,
  );
}

function describe({ bits, channel, ...size }: DepthFrame): string {
  return `${describeSize(size)} at ${bits === 32 ? 'floating point' : `${bits} bits`}${channel ? ` in channel ${channel}` : ''}`;
}

async function openRun(files: readonly string[], channel?: string): Promise<DepthRun> {
  const first = await readFrameFile(files[0], channel);
  async function* frames(from = 0): AsyncGenerator<DepthFrame, void> {
    for (let index = from; index < files.length; index++) {
      const frame = index === 0 ? first : await readFrameFile(files[index], first.channel);
      if (!isSameSize(frame, first) || frame.bits !== first.bits || frame.channel !== first.channel)
        throw new InputError(
          `${basename(files[index])} is ${describe(frame)}, but ${basename(files[0])} is ${describe(first)}. All depth frames must be alike.`,
        );
      yield frame;
    }
  }
  return { frameCount: files.length, frames };
}

async function openPlain(path: string, channel?: string): Promise<DepthFootage> {
  const name = basename(path);
  const files = await listDepthRun(path);
  const run = await (files ? openRun(files, channel) : openFile(path, channel));
  return { ...run, name, files: files ?? [path], first: await firstOf(run, name) };
}

/** Without `channel`, the one that holds depth is looked for. */
export async function openDepthFootage(path: string, channel?: string): Promise<DepthFootage> {
  const iw3 = await openIw3Folder(path);
  if (!iw3) return openPlain(path, channel);
  // An upload has no folders, so there the maps lie beside the manifest.
  const depth = await openPlain((await isFolder(iw3.depth)) ? iw3.depth : iw3.folder, channel);
  const { farOverNear, unknownMapper } = iw3;
  const declared: Declared = {
    near: 'white',
    kind: farOverNear ? 'distance' : 'disparity',
    areLevels: true,
    farOverNear,
  };
  return {
    ...depth,
    name: basename(iw3.folder),
    first: { ...depth.first, declared },
    notices: unknownMapper
      ? [
          `iw3 would put these maps through its ${unknownMapper} curve, which is left out. The editor's depth curve can take its place.`,
        ]
      : [],
  };
}

/** Some of the maps, by their numbers in rising order. */
export async function* mapsAt(depth: DepthRun, indices: readonly number[]): AsyncGenerator<DepthFrame, void> {
  if (depth.framesAt) yield* depth.framesAt(indices);
  else for (const index of indices) yield* taking(1, depth.frames(index));
}
