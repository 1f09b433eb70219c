import { InputError } from '../../errors';
import { pictureOfFrame } from '../../image/convert';
import type { Frame } from '../../image/frame';
import { describeSize, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { isUsableSize, MAX_FRAMES, MAX_PIXELS, MAX_SIDE } from '../../limits';
import type { FootageReading } from '../../project/document';
import type { HdrTags } from './hdr';

export interface Fraction {
  readonly num: number;
  readonly den: number;
}

/** A frame with its time, in ticks of the footage's time base. The first frame is at 0. */
export interface Timed<Content> {
  readonly content: Content;
  readonly pts: number;
  readonly duration: number;
}

/** The file that sound, subtitles and chapters come from, and the time in it of the first frame. */
export interface Companions {
  readonly path: string;
  readonly startSeconds: number;
  /** If only a part is wanted: how long it is. Until that is known, Infinity. */
  readonly seconds?: number;
  /** That of the first frame. */
  readonly timecode?: string;
  /** A subtitle track that is in the picture, and so is not carried. It counts from 1. */
  readonly drawnSubtitles?: number;
}

/** A video, a photo or a run of frames, upright and with square pixels, as a player would show it. */
export interface Footage {
  readonly name: string;
  readonly size: Size;
  /** Of each channel of its frames. Footage with more than 10 is kept at 10. */
  readonly bits: 8 | 10;
  /** Counted without decoding, so a damaged video may give fewer. */
  readonly frameCount: number;
  readonly frameRate: Fraction;
  readonly timeBase: Fraction;
  readonly companions?: Companions;
  /** For a folder of frames, its pictures. */
  readonly files?: readonly string[];
  /** How it was opened, where that was not plainly. */
  readonly reading?: FootageReading;
  /** Its frames have been tone-mapped from this. `open` gives the same frames in HDR's own codes, labelled as if they were BT.709. */
  readonly hdr?: { readonly tags: HdrTags; readonly open: () => Promise<Footage> };
  /** Its file says that it has two eyes. */
  readonly isTaggedStereo?: boolean;
  /** What was changed on the way in, for the user to know. */
  readonly notices: readonly string[];
  /** When a frame is shown, or with `frameCount`, when the last ends. The first is at 0. */
  readonly secondsAt: (frame: number) => number;
  /** For footage that can give any frame at once. */
  readonly frameAt?: (frame: number) => Promise<Frame>;
  /** In the format nearest to the footage's own. It may start at a later frame, which keeps its own time. */
  frames(from?: number): AsyncIterable<Timed<Frame>>;
}

/** Its frames as RGB, which are the caller's own. */
export async function* picturesOf(footage: Footage, from = 0): AsyncGenerator<Timed<Picture>, void> {
  for await (const timed of footage.frames(from)) yield { ...timed, content: pictureOfFrame(timed.content) };
}

export async function* skipping<Item>(
  count: number,
  frames: AsyncIterable<Item>,
): AsyncGenerator<Item, void> {
  let passed = 0;
  for await (const frame of frames) if (passed++ >= count) yield frame;
}

/** Frames are numbered among the `frameCount` that decode. Where damage has cost some, only decoding from the start finds the same numbers. */
export function numberedAs(frameCount: number, footage: Footage): Footage {
  if (frameCount === footage.frameCount) return footage;
  const { hdr } = footage;
  return {
    ...footage,
    hdr: hdr && { ...hdr, open: async () => numberedAs(frameCount, await hdr.open()) },
    frames: (from = 0) => skipping(from, footage.frames()),
  };
}

/** It asks for no frame beyond the last that it gives. */
export async function* taking<Item>(
  count: number,
  frames: AsyncIterable<Item> | Iterable<Item>,
): AsyncGenerator<Item, void> {
  if (count <= 0) return;
  let given = 0;
  for await (const frame of frames) {
    yield frame;
    if (++given === count) return;
  }
}

export function checkFrameCount(name: string, frameCount: number): void {
  if (frameCount > MAX_FRAMES)
    throw new InputError(
      `${name} has over ${MAX_FRAMES} frames, which is more than Relievo takes. Cut it into reels.`,
    );
}

export function checkPictureSize(name: string, size: Size): void {
  if (isUsableSize(size.width, size.height)) return;
  throw new InputError(
    `${name} is ${describeSize(size)}, but Relievo takes up to ${MAX_SIDE} pixels a side and ` +
      `${Math.floor(MAX_PIXELS / 1e6)} megapixels. Scale it down.`,
  );
}

/** Films begin with black and with titles, but a later frame may be slow to reach. */
const EARLY_SECONDS = [0, 2, 10, 60];

/** A few frames to judge footage by, for a caller that stops at the first that tells. */
export async function* earlyFrames(footage: Footage): AsyncGenerator<Frame, void> {
  const { frameRate, frameCount } = footage;
  const numbers = EARLY_SECONDS.map((seconds) =>
    Math.min(Math.round((seconds * frameRate.num) / frameRate.den), frameCount >> 1),
  );
  for (const frame of new Set(numbers))
    for await (const { content } of taking(1, footage.frames(frame))) yield content;
}
