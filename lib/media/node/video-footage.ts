import { AV_FRAME_FLAG_INTERLACED } from 'node-av/constants';
import type { Frame as AvFrame } from 'node-av/lib';
import { InputError } from '../../errors';
import type { FieldHandling } from '../../image/combing';
import { Frame } from '../../image/frame';
import { isSameSize, type Size } from '../../image/geometry';
import { evenSize, LIMITED_BT709, PIXEL_FORMATS } from '../../image/pixel-formats';
import { frameOfAv } from './av-frames';
import { decodedFrames } from './decoded-frames';
import { Demuxer } from './demuxer';
import { FilterChain } from './filter-chain';
import { FrameIndex, type Entry } from './frame-index';
import { checkPictureSize, skipping, type Footage, type Timed } from './footage';
import { hdrTagsOf } from './hdr';
import { isTaggedStereo } from './stereo-tags';
import {
  displayFilters,
  displaySize,
  holdsCodesOf,
  isHighDynamicRange,
  lumaCodingOf,
  nearestCoding,
  nearestFormat,
  onlyTags,
  toFormatFilters,
} from './video-filters';
import { frameRateOf, ticksPerFrame } from './video-timing';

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
  /** Its first frame says that it is interlaced. */
  readonly isFlaggedInterlaced: boolean;
  /** Its `frames` with their fields handled in another way. For `telecine`, five become four, whose times mean nothing. */
  framesWith(fields: FieldHandling, from: number): AsyncIterable<Timed<Frame>>;
  /** The frames from one on, upright, and put through further filters. */
  convertedFrames<Content>(
    from: number,
    filters: string[],
    copyOut: (frame: AvFrame) => Content,
  ): AsyncIterable<Timed<Content>>;
}

interface Conversion<Content> {
  readonly size: Size;
  readonly fields?: FieldHandling;
  readonly keepsHdr?: boolean;
  readonly filters: string[];
  readonly copyOut: (frame: AvFrame) => Content;
  /** True of a frame that the filters would leave as it is. Passing them by saves several waits for another thread. */
  readonly isReady?: (frame: AvFrame) => boolean;
}

async function* convertedFrames<Content>(
  path: string,
  { size, fields, keepsHdr, filters, copyOut, isReady }: Conversion<Content>,
  entry?: Entry,
  /** So many frames do not reach the filters. */
  unfiltered = 0,
): AsyncGenerator<Timed<Content>, void> {
  const demuxer = await Demuxer.open(path);
  const stream = demuxer.video();
  const shownBy = (frame: AvFrame): string[] => displayFilters(stream, frame, size, fields, keepsHdr);
  const chain = new FilterChain(
    (frame) => [...shownBy(frame), ...filters],
    stream.timeBase,
    frameRateOf(stream),
  );
  // The frames that pulldown added are found among each five, counted from the first that is filtered.
  const isCyclic = fields === 'telecine';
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
      if (decoded && (unfiltered-- > 0 || (isCyclic && entry && decoded.pts < entry.pts))) continue;
      if (decoded) lastDuration = Number(decoded.duration);
      // A filter may be holding earlier frames back, so once one has been needed, all go that way.
      needsFilters ||= !decoded || !isReady?.(decoded) || !shownBy(decoded).every(onlyTags);
      for await (const frame of needsFilters || !decoded ? chain.filter(decoded) : [decoded]) {
        if (entry && !isCyclic && frame.pts < entry.pts) continue;
        const pts = Number(frame.pts - (origin ??= frame.pts));
        if (waiting.push({ content: copyOut(frame), pts, duration: 0 }) === 1) continue;
        yield { ...waiting[0], duration: pts - waiting[0].pts };
        letGo(1);
      }
    }
    for (const last of waiting)
      yield { ...last, duration: lastDuration > 0 ? lastDuration : Math.round(ticksPerFrame(stream)) };
  } finally {
    letGo(waiting.length);
    chain.close();
    await demuxer.close();
  }
}

export const toneMappedNotice = (name: string): string =>
  `${name} is HDR. It was tone-mapped to standard range.`;

/** Decodes the first frame, which tells more truly than any header what the footage is. `keepsHdr` is only for footage that is HDR. */
export async function openVideo(path: string, keepsHdr = false): Promise<VideoFootage> {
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
        if (entry) return convertedFrames(path, conversion, entry);
        return conversion.fields === 'telecine'
          ? convertedFrames(path, conversion, entry, from)
          : skipping(from, convertedFrames(path, conversion));
      };
      const asOurs: Conversion<Frame> = {
        size,
        keepsHdr,
        filters: toFormatFilters(size, format, coding),
        copyOut: (frame) => frameOfAv(frame, size, coding),
        isReady: (frame) =>
          isSameSize(frame, size) && isSameSize(size, evenSize(size)) && holdsCodesOf(frame, format, coding),
      };
      return {
        name,
        size,
        timeBase,
        firstPts,
        pixelFormat: first.format,
        isAsCoded:
          holdsCodesOf(first, 'yuv420p', LIMITED_BT709) &&
          displayFilters(stream, first, size).length === 0 &&
          isSameSize(size, first),
        lumaCoding: lumaCodingOf(first),
        convertedFrames: (from, filters, copyOut) => framesFrom(from, { size, filters, copyOut }),
        framesWith: (fields, from) => framesFrom(from, { ...asOurs, fields }),
        isFlaggedInterlaced: first.hasFlags(AV_FRAME_FLAG_INTERLACED),
        isTaggedStereo: isTaggedStereo(stream, first),
        frameRate: frameRateOf(stream),
        notices: isHighDynamicRange(first) ? [toneMappedNotice(name)] : [],
        hdr: isHighDynamicRange(first)
          ? { tags: hdrTagsOf(stream, first), open: () => openVideo(path, true) }
          : undefined,
        companions: {
          path,
          startSeconds: (firstPts * timeBase.num) / timeBase.den,
          timecode: demuxer.timecode(),
        },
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
