// Mattes for footage that has no project: the frames that they are for, and the regions in them.
import { basename, parse } from 'node:path';
import { mapIndexAt } from '../../depth/reading';
import { InputError } from '../../errors';
import { using, type Frame } from '../../image/frame';
import { clamp } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import { objectCountOf, type MatteReading } from '../../image/matte-classes';
import { FrameSource } from '../../media/frame-source';
import { listFrames } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { numberInName } from '../../media/node/frame-patterns';
import { findMatteReading, labelSupply, openMattes, type MatteFootage } from '../../media/node/matte-footage';
import { lengthOf, type FrameRange } from '../../project/document';
import { plural } from '../../words';
import type { JobContext } from '../job-context';
import { describeLength, matchRun, type Match } from './matching';

export interface PlacedMattes {
  readonly path: string;
  readonly channel?: string;
  readonly reading: MatteReading;
  /** The frames that they cover, or else each one's keyframe. An export tracks between those first. */
  readonly frames: Match | { readonly keys: readonly number[] };
}

/** The frames that files' numbers name: a plate's own, such as 1001, if all are among those, and otherwise frames counted from 0. */
export function framesNamedBy(
  files: readonly string[],
  frameCount: number,
  plate: readonly string[] = [],
): number[] {
  const ofPlate = new Map(plate.map((file, frame) => [numberInName(file), frame]));
  const numbers = files.map(numberInName);
  const isAsPlate = numbers.every((number) => number !== undefined && ofPlate.has(number));
  const frames = numbers.map((number) => (isAsPlate ? ofPlate.get(number) : number) ?? NaN);
  const stray = frames.findIndex((frame, index) => !(frame < frameCount) || frame <= frames[index - 1]);
  if (stray < 0) return frames;
  throw new InputError(
    `There are ${plural(files.length, 'mask')} for ${plural(frameCount, 'frame')}, and ${basename(files[stray])} does not name a frame of its own. ` +
      `Give one mask for each frame, or number each with its frame, from 0 to ${frameCount - 1}.`,
  );
}

async function framesFor(
  path: string,
  mattes: MatteFootage,
  footage: Footage,
  wanted: FrameRange,
): Promise<PlacedMattes['frames']> {
  const { name, files, frameCount } = mattes;
  if (mattes.secondsAt && frameCount > 1) {
    const match = matchRun(mattes, footage, wanted, true);
    if (match) return match;
    throw new InputError(
      `${name} has ${describeLength(mattes, 'mask')}, but ${footage.name} has ${describeLength(footage)}. Give a video of the same length.`,
    );
  }
  // With a gap among them, all later ones would be out of step.
  if (frameCount === footage.frameCount) return { first: 0, last: (await listFrames(path)).length - 1 };
  const steps = files.map((file, index) => (numberInName(file) ?? NaN) - index);
  const isUnbroken = steps.every((step) => step === steps[0]);
  if (frameCount === lengthOf(wanted) && (isUnbroken || frameCount === 1)) return wanted;
  // The 2 of `matte_v2.png` is no frame.
  const isUnnumbered = frameCount === 1 && !/(^|[^a-z\d]|frame)\d+$/i.test(parse(files[0]).name);
  const keys = isUnnumbered ? [wanted.first] : framesNamedBy(files, footage.frameCount, footage.files);
  const range = { first: keys[0], last: keys[keys.length - 1] };
  return lengthOf(range) === frameCount && range.first <= wanted.first && range.last >= wanted.last
    ? range
    : { keys };
}

function describeKeys(keys: readonly number[]): string {
  const listed = keys.length > 6 ? `${keys.slice(0, 3).join(', ')} … ${keys.at(-1)}` : keys.join(', ');
  return `${keys.length === 1 ? 'frame' : 'frames'} ${listed}`;
}

/** `wanted` are the frames that need masks. */
export async function placeMattes(
  { path, channel }: Pick<PlacedMattes, 'path' | 'channel'>,
  footage: Footage,
  wanted: FrameRange,
  { signal, onProgress, onNotice, onRemark }: JobContext = {},
): Promise<PlacedMattes> {
  const mattes = await openMattes(path, channel);
  const { name, frameCount } = mattes;
  const frames = await framesFor(path, mattes, footage, wanted);
  function onMatte(done: number): void {
    signal?.throwIfAborted();
    onProgress?.(done, frameCount, 'masks searched for classes');
  }
  const reading = await findMatteReading(mattes, { onMatte, onNotice });
  if (!reading) onNotice?.(`The masks of ${name} are all black, so its region is empty.`);
  if (reading?.by === 'classes' && reading.colours.length > 1)
    onRemark?.(`${name} has ${reading.colours.length} class colours, each of which is a region.`);
  if ('keys' in frames)
    onNotice?.(
      `${name} has masks for ${frameCount} of the ${footage.frameCount} frames. They are keyframes, on ${describeKeys(frames.keys)}, and the rest are tracked.`,
    );
  else if (frames.timing)
    onRemark?.(`The ${describeLength(mattes, 'mask')} of ${name} are matched to the frames by time.`);
  return { path, channel, reading: reading ?? { by: 'brightness' }, frames };
}

export function regionCountOf(all: readonly PlacedMattes[]): number {
  return all.reduce((sum, { reading }) => sum + objectCountOf(reading), 0);
}

export function masksOfLabels(labels: Frame, reading: MatteReading): Mask[] {
  const { width, height } = labels;
  const count = objectCountOf(reading);
  if (count === 1) return [{ width, height, data: labels.bytes().slice() }];
  const masks = Array.from({ length: count }, () => ({
    width,
    height,
    data: new Uint8Array(width * height),
  }));
  labels.bytes().forEach((label, pixel) => label > 0 && (masks[label - 1].data[pixel] = 1));
  return masks;
}

export interface OpenedMattes {
  readonly files: readonly string[];
  /** One for each object, from back to front. */
  masksAt(frame: number): Promise<Mask[]>;
  close(): Promise<void>;
}

export async function openPlacedMattes(
  all: readonly PlacedMattes[],
  footage: Footage,
): Promise<OpenedMattes> {
  const opened = await Promise.all(
    all.map(async ({ path, channel, reading, frames }) => {
      if ('keys' in frames)
        throw new InputError(
          `${basename(path)} has masks for only some frames. Give one mask for each frame, as relievo track writes them.`,
        );
      const mattes = await openMattes(path, channel);
      return {
        files: [path, ...mattes.files],
        reading,
        frames,
        labels: new FrameSource(labelSupply(mattes, reading, footage), 1, false),
      };
    }),
  );
  return {
    files: opened.flatMap(({ files }) => files),
    async masksAt(frame) {
      const masks = opened.map(async ({ reading, frames: { first, last, timing }, labels }) => {
        // Frames just outside those that are exported are looked at too, and get the nearest masks.
        const index = mapIndexAt(timing, clamp(frame, first, last) - first);
        return using(await labels.frameAt(index), (each) => masksOfLabels(each, reading));
      });
      return (await Promise.all(masks)).flat();
    },
    close: async () => void (await Promise.all(opened.map(({ labels }) => labels.close()))),
  };
}
