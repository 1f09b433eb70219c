import { writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { depthMethods, methodsToTry } from '../../codec/depth';
import {
  groupOverhead,
  MAX_GROUP_PIXELS,
  openDepthFile,
  packDepthFile,
  packGroup,
  type DepthFile,
} from '../../codec/depth-file';
import { codeGroup } from '../../codec/depth/group';
import { peakOf, type DepthFormat } from '../../codec/depth/map';
import { levelsIn } from '../../depth/fitted-map';
import type { DepthMap } from '../../depth/pixels';
import { InputError } from '../../errors';
import { USUAL_GROUP_FRAMES } from '../../codec/depth/names';
import { using } from '../../image/frame';
import { clamp } from '../../image/geometry';
import { openDepthFootage, type DepthFootage } from '../../media/node/depth-footage';
import { hevc } from '../../media/node/hevc';
import { encodeDepthPicture } from '../../media/node/picture-files';
import {
  frameFileName,
  namesFolder,
  refuseToOverwrite,
  writeWholeFile,
  writeWholeFrames,
} from '../../media/node/whole-output';
import { levelsOf } from '../sources/depth-levels';
import { namingDamage, readOwnFile } from './own-files';
import { withProgress, type JobContext } from '../job-context';

export const DEPTH_EXTENSION = '.rld';
const REMEDY = 'Encode the depth again';

export interface DepthEncoding {
  readonly method: string;
  /** A floor for every frame. Infinity is lossless. */
  readonly psnr?: number;
  /** A ceiling for the whole file. */
  readonly bpp?: number;
  /** How many frames are coded together, each predicted from the one before. */
  readonly group?: number;
}

export interface EncodedDepth {
  readonly frames: number;
  readonly bytes: number;
  readonly bpp: number;
  /** Over all frames, against a peak of 255 or 65,535. Undefined if nothing was lost. */
  readonly psnr?: number;
}

async function* groupsOf(
  depth: DepthFootage,
  length: number,
  context: JobContext,
): AsyncGenerator<DepthMap[], void> {
  const toMap = depth.first.bits === 32 ? await levelsOf(depth) : undefined;
  if (toMap)
    context.onNotice?.(
      `${depth.name} holds floating-point depth. It was turned into 16-bit levels, with white near.`,
    );
  let group: DepthMap[] = [];
  for await (const frame of depth.frames()) {
    if (group.push(toMap ? using(toMap(frame), levelsIn) : (frame as DepthMap)) < length) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

export async function codeDepth(
  depth: DepthFootage,
  encoding: DepthEncoding,
  context: JobContext,
): Promise<EncodedDepth & { file: Uint8Array }> {
  const { width, height, bits } = depth.first;
  const format: DepthFormat = { width, height, bits: bits === 8 ? 8 : 16 };
  const pixels = width * height;
  const peak = peakOf(format);
  const length = depthMethods(hevc).find(({ name }) => name === encoding.method)?.isIntra
    ? 1
    : clamp(Math.floor(MAX_GROUP_PIXELS / pixels), 1, encoding.group ?? USUAL_GROUP_FRAMES);
  const roomFor = (frames: number): number => Math.floor(((encoding.bpp ?? Infinity) * pixels * frames) / 8);
  async function onTry(): Promise<void> {
    // Lets Ctrl+C be heard.
    await setImmediate();
    context.signal?.throwIfAborted();
  }

  const groups: Uint8Array[] = [];
  let frames = 0;
  let used = packDepthFile(format, []).length;
  let error = 0;
  let hasStandIns = false;
  for await (const maps of groupsOf(depth, length, context)) {
    const room = roomFor((frames += maps.length)) - used;
    const limit =
      encoding.psnr === undefined
        ? { mostBytes: room - groupOverhead(maps.length, room) }
        : { mostError: peak ** 2 / 10 ** (encoding.psnr / 10) };
    const coded = await codeGroup(
      maps,
      format,
      methodsToTry(encoding.method, hevc, maps[0], format),
      limit,
      onTry,
    );
    hasStandIns ||= !['auto', coded.method.name].includes(encoding.method);
    used += groups[groups.push(packGroup(coded)) - 1].length;
    error += coded.errors.reduce((sum, each) => sum + each);
    context.onProgress?.(frames, depth.frameCount);
  }
  const bpp = (8 * used) / (pixels * frames);
  if (used > roomFor(frames)) {
    throw new InputError(
      `${encoding.method} cannot code ${depth.name} in ${encoding.bpp} bits a pixel. The least it found is ${bpp.toPrecision(3)}: ask for more than that.`,
    );
  }
  if (hasStandIns)
    context.onNotice?.(
      `${encoding.method} could not reach that quality on some frames, so auto coded them without loss.`,
    );
  return {
    file: packDepthFile(format, groups),
    frames,
    bytes: used,
    bpp,
    psnr: error > 0 ? 10 * Math.log10((peak ** 2 * frames) / error) : undefined,
  };
}

export async function encodeDepth(
  input: string,
  output: string,
  encoding: DepthEncoding,
  context: JobContext,
): Promise<EncodedDepth> {
  if (extname(output).toLowerCase() !== DEPTH_EXTENSION)
    throw new InputError(`A depth file's name ends in ${DEPTH_EXTENSION}, which ${output} does not.`);
  const depth = await openDepthFootage(input);
  await refuseToOverwrite(output, depth.files);
  const { file, ...encoded } = await codeDepth(depth, encoding, context);
  await writeWholeFile(output, (scratch) => writeFile(scratch, file));
  return encoded;
}

export function openDepthBytes(bytes: Uint8Array, name: string): DepthFile {
  return openDepthFile(bytes, name, depthMethods(hevc));
}

export function readDepthFile(path: string): Promise<DepthFile> {
  return readOwnFile(path, DEPTH_EXTENSION, REMEDY, openDepthBytes);
}

export async function decodeDepth(
  input: string,
  output: string,
  context: JobContext,
): Promise<{ frames: number }> {
  const file = await readDepthFile(input);
  const { frameCount, format } = file;
  if (!namesFolder(output) && (extname(output).toLowerCase() !== '.png' || frameCount > 1)) {
    const names =
      frameCount > 1 ? `/, as ${basename(input)} has ${frameCount} frames` : '.png, or in / for a folder';
    throw new InputError(`Depth is written as PNG pictures, so ${output} must end in ${names}.`);
  }
  async function writeAll(pathOf: (frame: number) => string): Promise<void> {
    let frame = 0;
    for await (const map of withProgress(file.frames(), frameCount, context))
      await writeFile(pathOf(frame++), await encodeDepthPicture(map, format.bits));
  }
  await refuseToOverwrite(output, [input]);
  await namingDamage(input, REMEDY, () =>
    namesFolder(output)
      ? writeWholeFrames(output, (scratch) => writeAll((frame) => join(scratch, frameFileName(frame))))
      : writeWholeFile(output, (scratch) => writeAll(() => scratch)),
  );
  return { frames: frameCount };
}
