import { basename } from 'node:path';
import { levelsIn } from '../../depth/fitted-map';
import { planeOfMap } from '../../depth/pixels';
import type { DepthChoices } from '../../depth/reading';
import { pickSamples } from '../../depth/upsample';
import { InputError } from '../../errors';
import { using } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { resizedPlane, type Plane } from '../../image/plane';
import { openDepthFootage, type DepthFootage, type DepthFrame } from '../../media/node/depth-footage';
import type { Footage } from '../../media/node/footage';
import type { FrameRange } from '../../project/document';
import { plural } from '../../words';
import type { JobContext } from '../job-context';
import { reportReading } from '../sources/depth-files';
import { sceneDepthOf } from '../sources/depth-levels';
import { readingOf } from '../sources/depth-reading';

/** A depth map that was made elsewhere, for one frame. */
export interface KeyFile {
  readonly frame: number;
  readonly path: string;
}

export interface OpenedKeys {
  /** That of the largest, but no more than the footage's. */
  readonly size: Size;
  /** In order. */
  readonly frames: readonly number[];
  depthAt(frame: number): Promise<Plane>;
}

async function readKey({ path }: KeyFile, { channel }: DepthChoices): Promise<DepthFrame> {
  const { first, frameCount } = await openDepthFootage(path, channel);
  if (frameCount === 1) return first;
  throw new InputError(
    `${basename(path)} has ${plural(frameCount, 'frame')}, but a depth key is one picture.`,
  );
}

export async function openKeyFiles(
  files: readonly KeyFile[],
  footage: Footage,
  choices: DepthChoices,
  /** Those that will be given depth. It is asked once the keys are known to be sound. */
  findShots: () => Promise<readonly FrameRange[]>,
  context: JobContext,
): Promise<OpenedKeys> {
  const keys = [...files].sort((a, b) => a.frame - b.frame);
  const first = await readKey(keys[0], choices);
  let largest: Size = first;
  for (const [at, key] of keys.entries()) {
    const name = basename(key.path);
    if (key.frame >= footage.frameCount)
      throw new InputError(
        `${name} is for frame ${key.frame}, but ${footage.name} has frames 0 to ${footage.frameCount - 1}.`,
      );
    if (key.frame === keys[at - 1]?.frame)
      throw new InputError(`Frame ${key.frame} has two depth keys. Give it one.`);
    const { width, height, bits } = await readKey(key, choices);
    if (bits !== first.bits)
      throw new InputError(
        `${name} has ${bits} bits, but ${basename(keys[0].path)} has ${first.bits}. Save all depth keys alike.`,
      );
    if (width * height > largest.width * largest.height) largest = { width, height };
  }
  // As one sequence, so that the measured values of a shot are stretched over one range.
  const sequence: DepthFootage = {
    name: 'the depth keys',
    first,
    frameCount: keys.length,
    files: [],
    async *frames(from = 0) {
      for (const key of keys.slice(from)) yield await readKey(key, choices);
    },
  };
  const keysOfShots = async (): Promise<FrameRange[]> =>
    (await findShots())
      .map((shot) => ({
        first: keys.findIndex(({ frame }) => frame >= shot.first),
        last: keys.findLastIndex(({ frame }) => frame <= shot.last),
      }))
      .filter((range) => range.first >= 0 && range.last >= range.first);
  const reading = await readingOf(
    sequence,
    choices,
    { frameCount: keys.length, shots: keysOfShots },
    context,
  );
  await reportReading(sequence, { first: 0, last: keys.length - 1, reading }, footage, context);
  const size = {
    width: Math.min(largest.width, footage.size.width),
    height: Math.min(largest.height, footage.size.height),
  };
  return {
    size,
    frames: keys.map(({ frame }) => frame),
    async depthAt(frame) {
      const at = keys.findIndex((key) => key.frame === frame);
      const map = using(sceneDepthOf(await readKey(keys[at], choices), reading, at), levelsIn);
      return resizedPlane(planeOfMap(map.width > size.width ? pickSamples(map, size) : map), size);
    },
  };
}
