import { InputError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { isUsableSize, MAX_FRAMES, MAX_PIXELS, MAX_SIDE } from '../../limits';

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

/** What the encoder takes. Unless it was told otherwise: planar 8-bit 4:2:0 in limited-range BT.709, padded to even sides. */
export interface YuvImage extends Size {
  readonly bytes: Uint8Array;
  /** It is the first frame of a shot, and so of a GOP. */
  readonly startsShot?: boolean;
  /** What to add to the quantizer of each 16x16 macroblock, row by row. Negative is finer. */
  readonly quantizerOffsets?: Int8Array;
}

/** The file that sound, subtitles and chapters come from, and the time in it of the first frame. */
export interface Companions {
  readonly path: string;
  readonly startSeconds: number;
  /** If only a part is wanted: how long it is. Until that is known, Infinity. */
  readonly seconds?: number;
}

/** A video, a photo or a run of frames, upright and with square pixels, as a player would show it. */
export interface Footage {
  readonly name: string;
  readonly size: Size;
  /** Counted without decoding, so a damaged video may give fewer. */
  readonly frameCount: number;
  readonly frameRate: Fraction;
  readonly timeBase: Fraction;
  readonly companions?: Companions;
  /** For a folder of frames, its pictures. */
  readonly files?: readonly string[];
  /** What was changed on the way in, for the user to know. */
  readonly notices: readonly string[];
  /** For footage that can give any frame at once. */
  readonly pictureAt?: (frame: number) => Picture | Promise<Picture>;
  /** Both may start at a later frame, which keeps its own time. If only the last `kept` pictures are needed, the others may be drawn over. */
  pictures(from?: number, kept?: number): AsyncIterable<Timed<Picture>>;
  yuvImages(from?: number): AsyncIterable<Timed<YuvImage>>;
}

export async function* skipping<Frame>(
  count: number,
  frames: AsyncIterable<Frame>,
): AsyncGenerator<Frame, void> {
  let passed = 0;
  for await (const frame of frames) if (passed++ >= count) yield frame;
}

/** Frames are numbered among the `frameCount` that decode. Where damage has cost some, only decoding from the start finds the same numbers. */
export function numberedAs(frameCount: number, footage: Footage): Footage {
  if (frameCount === footage.frameCount) return footage;
  return {
    ...footage,
    pictures: (from = 0) => skipping(from, footage.pictures()),
    yuvImages: (from = 0) => skipping(from, footage.yuvImages()),
  };
}

/** It asks for no frame beyond the last that it gives. */
export async function* taking<Frame>(
  count: number,
  frames: AsyncIterable<Frame> | Iterable<Frame>,
): AsyncGenerator<Frame, void> {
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
