import { basename } from 'node:path';
import type { Frame } from 'node-av/lib';
import type { Levels } from '../../codec/depth/map';
import { InputError } from '../../errors';
import { describeSize, isSameSize, type Size } from '../../image/geometry';
import { depthInExr } from './depth/exr';
import { EXR_SIGNATURE, openExr } from './exr';
import { listDepthPictures, statInput } from './folders';
import { firstBytes, isSharpPicture, withPictureFile } from './picture-files';
import { isDeepFormat, pixelFormatName } from './video-filters';
import { openVideo } from './video-footage';

export interface DepthFrame extends Levels {
  /** 32 stands for floating point, of any range. */
  readonly bits: 8 | 16 | 32;
  /** The file says that it holds distances. */
  readonly isDistance?: boolean;
}

/** Depth maps as they are stored: one picture, a folder of them, or a video. All are of one size and kind. */
export interface DepthFootage {
  readonly name: string;
  readonly first: DepthFrame;
  readonly frameCount: number;
  /** The files that it is read from. */
  readonly files: readonly string[];
  frames(from?: number): AsyncIterable<DepthFrame>;
}

/** Compression tints grey a little: by under this share of the range, in all but this share of the pixels. */
const MOST_TINT = 0.04;
const MOST_TINTED = 0.02;
/** About so many pixels are looked at. */
const TINT_SAMPLES = 10_000;

/** `tintAt` gives how far a pixel is from grey, as a share of the range. */
function refuseColour(name: string, { width, height }: Size, tintAt: (pixel: number) => number): void {
  let tinted = 0;
  let seen = 0;
  const spacing = Math.ceil(Math.sqrt((width * height) / TINT_SAMPLES));
  for (let y = 0; y < height; y += spacing)
    for (let x = 0; x < width; x += spacing, seen++) if (tintAt(y * width + x) > MOST_TINT) tinted++;
  if (tinted > MOST_TINTED * seen)
    throw new InputError(
      `${name} is in colour, as a colour-mapped depth picture is. Depth must be grey: save it again without the colour map.`,
    );
}

function readWithSharp(path: string): Promise<DepthFrame> {
  return withPictureFile(
    path,
    async (image, { depth }) => {
      const isDeep = depth === 'ushort';
      const { data: bytes, info } = await image
        .toColourspace(isDeep ? 'rgb16' : 'srgb')
        .raw({ depth: isDeep ? 'ushort' : 'uchar' })
        .toBuffer({ resolveWithObject: true });
      const samples = isDeep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
      const { width, height, channels } = info;
      const data = new Uint16Array(width * height);
      for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = samples[pixel * channels + 1];
      const tintAt = (pixel: number): number =>
        Math.max(
          Math.abs(samples[pixel * channels] - data[pixel]),
          Math.abs(samples[pixel * channels + 2] - data[pixel]),
        ) / (isDeep ? 65535 : 255);
      refuseColour(basename(path), info, tintAt);
      return { width, height, data, bits: isDeep ? 16 : 8 };
    },
    { ignoreIcc: true },
  );
}

async function openWithFfmpeg(path: string): Promise<Pick<DepthFootage, 'frameCount' | 'frames'>> {
  const video = await openVideo(path);
  const { width, height } = video.size;
  const formatName = pixelFormatName(video.pixelFormat);
  const isDeep = isDeepFormat(formatName);
  const isRgb = /rgb|bgr|gbr|pal/.test(formatName);
  // Chroma is only checked for colour, so it stays as small as it came.
  const chromaShift = Number(formatName.includes('420'));
  const filters = [
    `scale=${width}:${height}:flags=neighbor+accurate_rnd+full_chroma_int:out_range=pc:sws_dither=none`,
    `format=${isRgb ? 'gbrp' : chromaShift ? 'yuv420p' : 'yuv444p'}${isDeep ? '16le' : ''}`,
  ];
  function copyOut(frame: Frame): DepthFrame {
    const bytes = frame.toBuffer();
    const samples = isDeep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
    const count = width * height;
    const range = isDeep ? 65536 : 256;
    const chroma = {
      width: (width + chromaShift) >> chromaShift,
      height: (height + chromaShift) >> chromaShift,
    };
    const last = count + chroma.width * chroma.height;
    refuseColour(video.name, chroma, (pixel) => {
      const grey = isRgb ? samples[pixel] : range / 2;
      return (
        Math.max(Math.abs(samples[count + pixel] - grey), Math.abs(samples[last + pixel] - grey)) / range
      );
    });
    return { width, height, data: new Uint16Array(samples.subarray(0, count)), bits: isDeep ? 16 : 8 };
  }
  return {
    frameCount: video.frameCount,
    async *frames(from = 0) {
      for await (const { content } of video.convertedFrames(from, filters, copyOut)) yield content;
    },
  };
}

async function firstOf(frames: AsyncIterable<DepthFrame>, name: string): Promise<DepthFrame> {
  for await (const frame of frames) return frame;
  throw new InputError(`${name} has no frame that can be decoded. The file is damaged or incomplete.`);
}

async function readDepthPicture(path: string): Promise<DepthFrame> {
  if (await isSharpPicture(path)) return readWithSharp(path);
  if (!(await firstBytes(path)).startsWith(EXR_SIGNATURE))
    return firstOf((await openWithFfmpeg(path)).frames(), basename(path));
  const frame = depthInExr(await openExr(path));
  return { ...frame, isDistance: frame.declared?.kind === 'distance' };
}

const describe = (frame: DepthFrame): string =>
  `${describeSize(frame)} at ${frame.bits === 32 ? 'floating point' : `${frame.bits} bits`}`;

export async function openDepthFootage(path: string): Promise<DepthFootage> {
  const name = basename(path);
  const isFolder = (await statInput(path)).isDirectory();
  if (!isFolder && !(await isSharpPicture(path)) && !(await firstBytes(path)).startsWith(EXR_SIGNATURE)) {
    const video = await openWithFfmpeg(path);
    return { ...video, name, files: [path], first: await firstOf(video.frames(), name) };
  }
  const files = isFolder ? await listDepthPictures(path) : [path];
  const first = await readDepthPicture(files[0]);
  async function* frames(from = 0): AsyncGenerator<DepthFrame, void> {
    for (const file of files.slice(from)) {
      const frame = file === files[0] ? first : await readDepthPicture(file);
      if (!isSameSize(frame, first) || frame.bits !== first.bits)
        throw new InputError(
          `${basename(file)} is ${describe(frame)}, but ${basename(files[0])} is ${describe(first)}. All depth frames must be alike.`,
        );
      yield frame;
    }
  }
  return { name, files, first, frameCount: files.length, frames };
}
