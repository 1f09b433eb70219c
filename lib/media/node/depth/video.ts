import type { Frame } from 'node-av/lib';
import { InputError } from '../../../errors';
import { wholeBox } from '../../../image/geometry';
import { halfBox, isHalf } from '../../../image/halves';
import { taking } from '../footage';
import { hasAlpha, isDeepFormat, pixelFormatName } from '../video-filters';
import { openVideo, type VideoFootage } from '../video-footage';
import {
  channelsOf,
  chosenAmong,
  COLOUR_NAMES,
  colourError,
  depthChannelIn,
  depthInColours,
  isTinted,
  type Colours,
} from './colours';
import type { DepthFrame, DepthRun } from './frame';

/** Where R, G, B and A lie among FFmpeg's planes. */
const PLANE_OF = [2, 0, 1, 3];

const formatOf = (video: VideoFootage): string => pixelFormatName(video.pixelFormat);

function fullRangeFilter({ size }: VideoFootage): string {
  return `scale=${size.width}:${size.height}:flags=neighbor+accurate_rnd+full_chroma_int:out_range=pc:sws_dither=none`;
}

function samplesOf(frame: Frame, isDeep: boolean): Uint8Array | Uint16Array {
  const bytes = frame.toBuffer();
  return isDeep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
}

async function* coloursOf(video: VideoFootage, from: number): AsyncGenerator<Colours, void> {
  const isDeep = isDeepFormat(formatOf(video));
  const count = hasAlpha(formatOf(video)) ? 4 : 3;
  const { width, height } = video.size;
  const filters = [fullRangeFilter(video), `format=gbrap${isDeep ? '16le' : ''}`];
  for await (const { content } of video.convertedFrames(from, filters, (frame) => samplesOf(frame, isDeep))) {
    const sampleAt = (pixel: number, channel: number): number =>
      content[PLANE_OF[channel] * width * height + pixel];
    yield { width, height, bits: isDeep ? 16 : 8, count, sampleAt };
  }
}

/** Luma, or green, of the whole frame or of a half. It is undefined for a frame in colour. */
async function* greysOf(
  video: VideoFootage,
  from: number,
  half?: string,
): AsyncGenerator<DepthFrame | undefined, void> {
  const isDeep = isDeepFormat(formatOf(video));
  const isRgb = /rgb|bgr|gbr|pal/.test(formatOf(video));
  // Chroma is only checked for colour, so it stays as small as it came.
  const chromaShift = Number(formatOf(video).includes('420'));
  const { left, top, width, height } = isHalf(half) ? halfBox(video.size, half) : wholeBox(video.size);
  const filters = [
    fullRangeFilter(video),
    `format=${isRgb ? 'gbrp' : chromaShift ? 'yuv420p' : 'yuv444p'}${isDeep ? '16le' : ''}`,
    ...(half ? [`crop=${width}:${height}:${left}:${top}:exact=1`] : []),
  ];
  const count = width * height;
  const range = isDeep ? 65536 : 256;
  const chroma = {
    width: (width + chromaShift) >> chromaShift,
    height: (height + chromaShift) >> chromaShift,
  };
  const last = count + chroma.width * chroma.height;
  for await (const { content } of video.convertedFrames(from, filters, (frame) => samplesOf(frame, isDeep))) {
    const tintAt = (pixel: number): number => {
      const grey = isRgb ? content[pixel] : range / 2;
      return (
        Math.max(Math.abs(content[count + pixel] - grey), Math.abs(content[last + pixel] - grey)) / range
      );
    };
    yield isTinted(chroma, tintAt)
      ? undefined
      : { width, height, data: new Uint16Array(content.subarray(0, count)), bits: isDeep ? 16 : 8 };
  }
}

/** Judged in the middle, as footage may start in black. */
async function channelOf(video: VideoFootage): Promise<string | undefined> {
  const middle = video.index.keyframeBefore(video.frameCount >> 1);
  for await (const grey of taking(1, greysOf(video, middle)))
    if (grey && !hasAlpha(formatOf(video))) return undefined;
  for await (const colours of taking(1, coloursOf(video, middle))) return depthChannelIn(colours);
  return undefined;
}

/** Also for the kinds of picture that only FFmpeg reads. */
export async function openDepthVideo(path: string, chosen?: string): Promise<DepthRun> {
  const video = await openVideo(path);
  const { name, frameCount, secondsAt } = video;
  const channels = channelsOf({ count: hasAlpha(formatOf(video)) ? 4 : 3 });
  const channel = chosen === undefined ? await channelOf(video) : chosenAmong(channels, chosen, name);
  async function* frames(from = 0): AsyncGenerator<DepthFrame, void> {
    if (COLOUR_NAMES.includes(channel ?? '')) {
      for await (const colours of coloursOf(video, from)) yield depthInColours(name, colours, channel);
      return;
    }
    for await (const grey of greysOf(video, from, channel)) {
      if (!grey) throw colourError(name, channels);
      yield { ...grey, channel, channels };
    }
  }
  return { frameCount, frames, secondsAt };
}

export async function firstOf(run: DepthRun, name: string): Promise<DepthFrame> {
  for await (const frame of run.frames()) return frame;
  throw new InputError(`${name} has no frame that can be decoded. The file is damaged or incomplete.`);
}
