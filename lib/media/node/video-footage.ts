import { AV_NOPTS_VALUE } from 'node-av/constants';
import type { Frame, Packet, Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import { isSameSize, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { rematrix } from '../../image/yuv';
import { Decoder } from './decoder';
import { Demuxer, type Key } from './demuxer';
import { FilterChain } from './filter-chain';
import { FrameIndex, type Entry } from './frame-index';
import {
  checkPictureSize,
  skipping,
  type Footage,
  type Fraction,
  type Timed,
  type YuvImage,
} from './footage';
import {
  displayFilters,
  displaySize,
  isBt601,
  isHighDynamicRange,
  isPlainBt709,
  lumaCodingOf,
  toRgbaFilters,
  toYuvFilters,
} from './video-filters';

export interface VideoFootage extends Footage {
  /** The first frame's timestamp in the file, which `Timed` counts from. */
  readonly firstPts: number;
  readonly index: FrameIndex;
  /** FFmpeg's, of the first frame as it decodes. */
  readonly pixelFormat: Frame['format'];
  /** Equal for videos whose stored luma means the same. Undefined if it has none, or is tone-mapped. */
  readonly lumaCoding?: string;
  /** Its `yuvImages` are its decoded frames, untouched. */
  readonly isAsCoded: boolean;
  /** The frames from one on, upright, and put through further filters. */
  convertedFrames<Content>(
    from: number,
    filters: string[],
    copyOut: (frame: Frame) => Content,
  ): AsyncIterable<Timed<Content>>;
}

type Filters = string[] | ((frame: Frame) => string[]);

function frameRateOf({ avgFrameRate, rFrameRate }: Stream): Fraction {
  const { num, den } = [avgFrameRate, rFrameRate].find((rate) => rate.num > 0 && rate.den > 0) ?? {
    num: 25,
    den: 1,
  };
  return { num, den };
}

function ticksPerFrame(stream: Stream): number {
  const rate = frameRateOf(stream);
  return Math.max(1, Math.round((rate.den * stream.timeBase.den) / (rate.num * stream.timeBase.num)));
}

/** Decoded frames whose timestamps always rise, with null after the last. */
async function* decodedFrames(demuxer: Demuxer, key?: Key): AsyncGenerator<Frame | null, void> {
  const stream = demuxer.video();
  const decoder = await Decoder.open(stream, demuxer.name);
  const step = BigInt(ticksPerFrame(stream));
  let lastPts: bigint | undefined;
  let offset = 0n;
  async function* stamped(packet: Packet | null): AsyncGenerator<Frame, void> {
    for await (const frame of decoder.decode(packet)) {
      const expected = lastPts === undefined ? 0n : lastPts + step;
      let pts = frame.bestEffortTimestamp === AV_NOPTS_VALUE ? expected : frame.bestEffortTimestamp + offset;
      if (lastPts !== undefined && pts <= lastPts) {
        // A repeated timestamp is nudged; a jump back, as in joined broadcasts, moves all that follows.
        const mended = lastPts - pts > step ? expected : lastPts + 1n;
        if (mended === expected) offset += mended - pts;
        pts = mended;
      }
      frame.pts = lastPts = pts;
      yield frame;
    }
  }
  try {
    for await (const packet of demuxer.videoFrom(key)) yield* stamped(packet);
    yield* stamped(null);
    yield null;
  } finally {
    decoder.close();
  }
}

async function* convertedFrames<Content>(
  path: string,
  filters: Filters,
  copyOut: (frame: Frame) => Content,
  entry?: Entry,
): AsyncGenerator<Timed<Content>, void> {
  const demuxer = await Demuxer.open(path);
  const stream = demuxer.video();
  const chain = new FilterChain(
    (frame) => [...displayFilters(stream, frame), ...(Array.isArray(filters) ? filters : filters(frame))],
    stream.timeBase,
  );
  try {
    // A frame lasts until the next, so each waits for the one after it.
    let held: Timed<Content> | undefined;
    let origin = entry?.origin;
    let lastDuration = 0;
    for await (const decoded of decodedFrames(demuxer, entry?.key)) {
      if (decoded) lastDuration = Number(decoded.duration);
      for await (const frame of chain.filter(decoded)) {
        if (entry && frame.pts < entry.pts) continue;
        const pts = Number(frame.pts - (origin ??= frame.pts));
        const content = copyOut(frame);
        if (held) yield { ...held, duration: pts - held.pts };
        held = { content, pts, duration: 0 };
      }
    }
    if (held) yield { ...held, duration: lastDuration > 0 ? lastDuration : ticksPerFrame(stream) };
  } finally {
    chain.close();
    await demuxer.close();
  }
}

export function copyYuvImage(frame: Frame): YuvImage {
  return { width: frame.width, height: frame.height, bytes: frame.toBuffer() };
}

/** FFmpeg would change the matrix by way of RGB, which takes as long as the decoding. */
function copyAsBt709(frame: Frame): YuvImage {
  const image = copyYuvImage(frame);
  if (isBt601(frame)) rematrix(image);
  return image;
}

function copyPicture(frame: Frame): Picture {
  const { buffer, byteOffset, length } = frame.toBuffer();
  return {
    width: frame.width,
    height: frame.height,
    data: new Uint8ClampedArray(buffer as ArrayBuffer, byteOffset, length),
  };
}

/** Decodes the first frame, which tells more truly than any header what the footage is. */
export async function openVideo(path: string): Promise<VideoFootage> {
  const demuxer = await Demuxer.open(path);
  try {
    const { name } = demuxer;
    const stream = demuxer.video();
    if (stream.codecpar.width > 0) checkPictureSize(name, stream.codecpar);
    for await (const first of decodedFrames(demuxer)) {
      if (!first) break;
      const size: Size = displaySize(stream, first);
      checkPictureSize(name, size);
      const timeBase = { num: stream.timeBase.num, den: stream.timeBase.den };
      const firstPts = Number(first.pts);
      const index = await FrameIndex.of(path);
      const framesFrom = <Content>(
        from: number,
        filters: Filters,
        copyOut: (frame: Frame) => Content,
      ): AsyncIterable<Timed<Content>> => {
        const entry = index.entryTo(from, firstPts);
        return skipping(entry ? 0 : from, convertedFrames(path, filters, copyOut, entry));
      };
      return {
        name,
        size,
        timeBase,
        firstPts,
        pixelFormat: first.format,
        isAsCoded:
          isPlainBt709(first) && displayFilters(stream, first).length === 0 && isSameSize(size, first),
        lumaCoding: lumaCodingOf(first),
        convertedFrames: framesFrom,
        frameRate: frameRateOf(stream),
        notices: isHighDynamicRange(first) ? [`${name} is HDR. It was tone-mapped to standard range.`] : [],
        companions: { path, startSeconds: (firstPts * timeBase.num) / timeBase.den },
        index,
        frameCount: index.frameCount,
        pictures: (from = 0) => framesFrom(from, toRgbaFilters(size), copyPicture),
        yuvImages: (from = 0) =>
          framesFrom(
            from,
            (frame) => toYuvFilters(size, 'yuv420p', isBt601(frame) ? 'bt601' : 'bt709'),
            copyAsBt709,
          ),
      };
    }
    throw new InputError(
      `${name} has a video track, but none of its frames can be decoded. The file is damaged or incomplete.`,
    );
  } finally {
    await demuxer.close();
  }
}
