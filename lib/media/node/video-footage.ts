import { AV_NOPTS_VALUE } from 'node-av/constants';
import type { Frame as AvFrame, Packet, Stream } from 'node-av/lib';
import { InputError } from '../../errors';
import { Frame } from '../../image/frame';
import { isSameSize, type Size } from '../../image/geometry';
import { evenSize, LIMITED_BT709, PIXEL_FORMATS } from '../../image/pixel-formats';
import { frameOfAv } from './av-frames';
import { Decoder } from './decoder';
import { Demuxer, type KeyPacket } from './demuxer';
import { FilterChain } from './filter-chain';
import { FrameIndex, type Entry } from './frame-index';
import { checkPictureSize, skipping, type Footage, type Fraction, type Timed } from './footage';
import {
  displayFilters,
  displaySize,
  isCodedAs,
  isHighDynamicRange,
  lumaCodingOf,
  nearestCoding,
  nearestFormat,
  toFormatFilters,
} from './video-filters';

export interface VideoFootage extends Footage {
  /** The first frame's timestamp in the file, which `Timed` counts from. */
  readonly firstPts: number;
  readonly index: FrameIndex;
  /** FFmpeg's, of the first frame as it decodes. */
  readonly pixelFormat: AvFrame['format'];
  /** Equal for videos whose stored luma means the same. Undefined if it has none, or is tone-mapped. */
  readonly lumaCoding?: string;
  /** Its `frames` are its decoded frames, untouched. */
  readonly isAsCoded: boolean;
  /** The frames from one on, upright, and put through further filters. */
  convertedFrames<Content>(
    from: number,
    filters: string[],
    copyOut: (frame: AvFrame) => Content,
  ): AsyncIterable<Timed<Content>>;
}

interface Conversion<Content> {
  readonly filters: string[];
  readonly copyOut: (frame: AvFrame) => Content;
  /** True of a frame that the filters would leave as it is. Passing them by saves several waits for another thread. */
  readonly isReady?: (frame: AvFrame) => boolean;
}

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
async function* decodedFrames(demuxer: Demuxer, key?: KeyPacket): AsyncGenerator<AvFrame | null, void> {
  const stream = demuxer.video();
  const decoder = await Decoder.open(stream, demuxer.name);
  const step = BigInt(ticksPerFrame(stream));
  let lastPts: bigint | undefined;
  let offset = 0n;
  async function* stamped(packet: Packet | null): AsyncGenerator<AvFrame, void> {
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
  { filters, copyOut, isReady }: Conversion<Content>,
  entry?: Entry,
): AsyncGenerator<Timed<Content>, void> {
  const demuxer = await Demuxer.open(path);
  const stream = demuxer.video();
  const chain = new FilterChain((frame) => [...displayFilters(stream, frame), ...filters], stream.timeBase);
  // A frame lasts until the next, so each waits for the one after it.
  const waiting: Timed<Content>[] = [];
  function letGo(count: number): void {
    for (const { content } of waiting.splice(0, count)) if (content instanceof Frame) content.release();
  }
  try {
    let origin = entry?.origin;
    let lastDuration = 0;
    let needsFilters = false;
    for await (const decoded of decodedFrames(demuxer, entry?.key)) {
      if (decoded) lastDuration = Number(decoded.duration);
      // A filter may be holding earlier frames back, so once one has been needed, all go that way.
      needsFilters ||= !decoded || !isReady?.(decoded) || displayFilters(stream, decoded).length > 0;
      for await (const frame of needsFilters || !decoded ? chain.filter(decoded) : [decoded]) {
        if (entry && frame.pts < entry.pts) continue;
        const pts = Number(frame.pts - (origin ??= frame.pts));
        if (waiting.push({ content: copyOut(frame), pts, duration: 0 }) === 1) continue;
        yield { ...waiting[0], duration: pts - waiting[0].pts };
        letGo(1);
      }
    }
    for (const last of waiting)
      yield { ...last, duration: lastDuration > 0 ? lastDuration : ticksPerFrame(stream) };
  } finally {
    letGo(waiting.length);
    chain.close();
    await demuxer.close();
  }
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
      const step = ticksPerFrame(stream);
      const format = nearestFormat(first);
      const coding = nearestCoding(first);
      const index = await FrameIndex.of(path);
      const framesFrom = <Content>(
        from: number,
        conversion: Conversion<Content>,
      ): AsyncIterable<Timed<Content>> => {
        const entry = index.entryTo(from, firstPts);
        return skipping(entry ? 0 : from, convertedFrames(path, conversion, entry));
      };
      const asOurs: Conversion<Frame> = {
        filters: toFormatFilters(size, format, coding),
        copyOut: (frame) => frameOfAv(frame, size, coding),
        isReady: (frame) =>
          isSameSize(frame, size) && isSameSize(size, evenSize(size)) && isCodedAs(frame, format, coding),
      };
      return {
        name,
        size,
        timeBase,
        firstPts,
        pixelFormat: first.format,
        isAsCoded:
          isCodedAs(first, 'yuv420p', LIMITED_BT709) &&
          displayFilters(stream, first).length === 0 &&
          isSameSize(size, first),
        lumaCoding: lumaCodingOf(first),
        convertedFrames: (from, filters, copyOut) => framesFrom(from, { filters, copyOut }),
        frameRate: frameRateOf(stream),
        notices: isHighDynamicRange(first) ? [`${name} is HDR. It was tone-mapped to standard range.`] : [],
        companions: { path, startSeconds: (firstPts * timeBase.num) / timeBase.den },
        index,
        secondsAt: (frame) => (index.ticksTo(frame, step) * timeBase.num) / timeBase.den,
        frameCount: index.frameCount,
        bits: PIXEL_FORMATS[format].bits === 8 ? 8 : 10,
        frames: (from = 0) => framesFrom(from, asOurs),
      };
    }
    throw new InputError(
      `${name} has a video track, but none of its frames can be decoded. The file is damaged or incomplete.`,
    );
  } finally {
    await demuxer.close();
  }
}
