import type { Scene } from '../../depth/scene';
import { InputError } from '../../errors';
import { pictureOfFrame } from '../../image/convert';
import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { taking, type Footage } from '../../media/node/footage';
import { pictureFootage } from '../../media/node/picture-footage';
import { plural } from '../../words';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';

/** The frames that a comparison is made on. Each kind has its own usual number. */
export interface Stretch {
  readonly from?: number;
  readonly frames?: number;
}

/** A comparison goes over its frames dozens of times, so they are held in memory, at up to 16 bytes a pixel. */
const MOST_PIXELS = 1 << 26;

export function framesOf(
  { name, size, frameCount }: { name: string; size: Size; frameCount: number },
  { from = 0, frames }: Stretch,
  usualFrames: number,
  context: JobContext,
): { from: number; count: number } {
  if (from >= frameCount)
    throw new InputError(`Frame ${from} was asked for, but ${name} has frames 0 to ${frameCount - 1}.`);
  const wanted = Math.min(frames ?? usualFrames, frameCount - from);
  const count = Math.min(wanted, Math.max(1, Math.floor(MOST_PIXELS / (size.width * size.height))));
  if (frames !== undefined && count < wanted)
    context.onNotice?.(
      `A comparison has room for ${plural(count, 'frame')} of this size, so it takes no more.`,
    );
  return { from, count };
}

export async function take<Item>(
  frames: AsyncIterable<Item> | Iterable<Item>,
  count: number,
): Promise<Item[]> {
  const taken: Item[] = [];
  for await (const frame of taking(count, frames)) taken.push(frame);
  return taken;
}

export function footageOf({ name, frameRate }: Footage, pictures: readonly Picture[], rate = 1): Footage {
  const [{ width, height }] = pictures;
  const framesPerSecond = (rate * frameRate.num) / frameRate.den;
  return pictureFootage(
    { name, size: { width, height }, frameCount: pictures.length, framesPerSecond },
    (frame) => pictures[frame],
  );
}

/** A source that can be read again and again. */
export interface Excerpt extends Source {
  readonly scenes: readonly Scene[];
}

export async function excerptOf(
  source: Source,
  stretch: Stretch,
  usualFrames: number,
  context: JobContext,
): Promise<Excerpt> {
  const { from, count } = framesOf(source.footage, stretch, usualFrames, context);
  const pictures: Picture[] = [];
  const scenes: Scene[] = [];
  for await (const shown of taking(count, source.footage.frames(from))) {
    context.signal?.throwIfAborted();
    const frame = scenes.length;
    const scene = structuredClone(await source.sceneAt(from + frame, shown));
    scenes.push({ ...scene, framesIntoShot: Math.min(scene.framesIntoShot, frame) });
    pictures.push(pictureOfFrame(shown.content));
  }
  const footage = footageOf(source.footage, pictures);
  return { footage, scenes, sceneAt: (frame) => scenes[frame], inputs: [] };
}
