// Between our frames and FFmpeg's.
import { AVCOL_RANGE_JPEG, AVCOL_RANGE_MPEG } from 'node-av/constants';
import { avGetPixFmtFromName, Frame as AvFrame } from 'node-av/lib';
import { converted, isInFormat, rematrix } from '../../image/convert';
import { cloneFrame, fillPlane, Frame, lend } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { isFormatName, PIXEL_FORMATS, type FormatName, type YuvCoding } from '../../image/pixel-formats';
import { asBuffer } from './av';
import { FilterChain } from './filter-chain';
import type { Timed } from './footage';
import { COLOUR_SPACES, pixelFormatName, toFormatFilters } from './video-filters';

/** `size` leaves out any padding. */
export function frameOfAv(source: AvFrame, size: Size = source, coding?: YuvCoding): Frame {
  const format = pixelFormatName(source.format).replace('yuvj', 'yuv');
  if (!isFormatName(format)) throw new Error(`A frame cannot be kept as ${format}.`);
  const { data, linesize } = source;
  // A flipped picture's rows run backwards through memory, and node-av gives no view of those.
  if (!data || linesize[0] < 0) return Frame.copyOf(format, size, source.toBuffer(), coding);
  const frame = Frame.allocate(format, size, coding);
  frame.planes.forEach((_, index) => fillPlane(frame, index, data[index], linesize[index]));
  return frame;
}

/** With its padding. The caller frees it. */
export function avFrameOf(frame: Frame, pts: number): AvFrame {
  const [{ width, height }] = frame.planes;
  const format = avGetPixFmtFromName(frame.format);
  const copy = AvFrame.fromVideoBuffer(asBuffer(frame.bytes()), { width, height, format, pts: BigInt(pts) });
  if (frame.pixelFormat.model === 'yuv') {
    copy.colorSpace = COLOUR_SPACES[frame.coding.matrix];
    copy.colorRange = frame.coding.isFullRange ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  }
  return copy;
}

/** Undefined where FFmpeg does better: it dithers, and takes chroma from one sampling to another in a single step. */
function convertedByKernels(frame: Frame, format: FormatName): Frame | undefined {
  const { model, chromaShift } = frame.pixelFormat;
  const { matrix, isFullRange } = frame.coding;
  // FFmpeg would change the matrix by way of RGB, which takes as long as the decoding.
  if (frame.format === 'yuv420p' && format === 'yuv420p' && matrix === 'bt601' && !isFullRange)
    return rematrix(cloneFrame(frame));
  const isPlanarToPlanar = chromaShift !== undefined && 'chromaShift' in PIXEL_FORMATS[format];
  return isInFormat(frame, format) || (model !== 'grey' && !isPlanarToPlanar)
    ? converted(frame, format)
    : undefined;
}

/** Frames as an encoder takes them. YUV comes out as limited-range BT.709. */
export async function* inPixelFormat<Item extends Timed<Frame>>(
  items: AsyncIterable<Item> | Iterable<Item>,
  format: FormatName = 'yuv420p',
): AsyncGenerator<Item, void> {
  const chain = new FilterChain((frame) => toFormatFilters(frame, format), { num: 1, den: 1 });
  try {
    for await (const item of items) {
      const content = convertedByKernels(item.content, format);
      if (content) {
        yield* lend({ ...item, content });
        continue;
      }
      const source = avFrameOf(item.content, item.pts);
      try {
        for await (const filtered of chain.filter(source))
          yield* lend({ ...item, content: frameOfAv(filtered, item.content) });
      } finally {
        source.free();
      }
    }
  } finally {
    chain.close();
  }
}

/** Frames at another size, in the format that they came in. */
export async function* scaledTo(
  frames: AsyncIterable<Timed<Frame>>,
  size: Size,
): AsyncGenerator<Timed<Frame>, void> {
  let own = size;
  const chain = new FilterChain(
    (frame) => [
      // It leaves out any padding.
      `crop=${own.width}:${own.height}:0:0:exact=1`,
      `scale=${size.width}:${size.height}:flags=lanczos+accurate_rnd`,
      `format=${pixelFormatName(frame.format)}`,
    ],
    { num: 1, den: 1 },
  );
  try {
    for await (const timed of frames) {
      const { width, height, coding } = timed.content;
      own = { width, height };
      const source = avFrameOf(timed.content, timed.pts);
      try {
        for await (const scaled of chain.filter(source))
          yield* lend({ ...timed, content: frameOfAv(scaled, size, coding) });
      } finally {
        source.free();
      }
    }
  } finally {
    chain.close();
  }
}
