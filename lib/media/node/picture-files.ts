import { open, readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import sharp, { type Metadata, type Sharp } from 'sharp';
import type { DepthMap } from '../../depth/pixels';
import { InputError, messageOf } from '../../errors';
import { converted, frameOfPicture, pictureOfFrame } from '../../image/convert';
import { Frame, using } from '../../image/frame';
import { isSameSize, type Size } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import { wordsOf, type Picture } from '../../image/picture';
import type { GreyStorage } from '../../stereo/layout';
import { EXR_SIGNATURE, openExr } from './exr';
import { frameOfExr } from './exr/picture';
import { checkPictureSize } from './footage';

export type PictureFormat = 'png' | 'jpeg';

// libvips would otherwise answer from its cache for a file that has since been replaced.
sharp.cache(false);

/** First bytes, as Latin-1 text: of PNG, JPEG, TIFF, WebP, AVIF and HEIC; and of BMP, DPX and PNM, which sharp lacks. */
const SHARP_SIGNATURE = /^(\x89PNG|\xff\xd8\xff|II\*|MM.\*|RIFF....WEBP|....ftyp(avif|hei[cxms]|mif1))/s;
const FFMPEG_SIGNATURE = /^(BM....\0\0\0\0|SDPX|XPDS|P[56]\s)/s;

export async function firstBytes(path: string): Promise<string> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(12), 0, 12, 0)).buffer.toString('latin1');
  } finally {
    await file.close();
  }
}

export async function isSharpPicture(path: string): Promise<boolean> {
  return SHARP_SIGNATURE.test(await firstBytes(path));
}

export async function isPhoto(path: string): Promise<boolean> {
  const bytes = await firstBytes(path);
  return SHARP_SIGNATURE.test(bytes) || otherReaderFor(bytes) !== undefined;
}

function fromPixels({ width, height, data }: Size & { data: Uint8ClampedArray }): Sharp {
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}

async function firstFrameOf(path: string): Promise<Frame> {
  const { openVideo } = await import('./video-footage');
  for await (const { content } of (await openVideo(path)).frames()) return content.retain();
  throw new InputError(`${basename(path)} holds no picture. The file is damaged or incomplete.`);
}

/** For the kinds of picture that sharp lacks. */
function otherReaderFor(start: string): ((path: string) => Promise<Frame>) | undefined {
  if (start.startsWith(EXR_SIGNATURE)) return async (path) => frameOfExr(await openExr(path));
  return FFMPEG_SIGNATURE.test(start) ? firstFrameOf : undefined;
}

/** sharp is built without an HEVC decoder. */
async function openHeic(path: string): Promise<Sharp> {
  const { default: decode } = await import('heic-decode');
  return fromPixels(await decode({ buffer: await readFile(path) }));
}

/** Opens a picture upright, and turns any failure of `read` into a message that names the file. */
export async function withPictureFile<Result>(
  path: string,
  read: (image: Sharp, metadata: Metadata) => Promise<Result>,
  { ignoreIcc = false } = {},
): Promise<Result> {
  const name = basename(path);
  try {
    const readOther = otherReaderFor(await firstBytes(path));
    const image = readOther
      ? fromPixels(using(await readOther(path), pictureOfFrame))
      : sharp(path, { autoOrient: true, failOn: 'error', limitInputPixels: false, ignoreIcc });
    const metadata = await image.metadata();
    checkPictureSize(name, metadata);
    return await read(metadata.compression === 'hevc' ? await openHeic(path) : image, metadata);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = messageOf(error).split('\n')[0].replace(path, name);
    throw new InputError(
      `${name} cannot be read as a picture (${cause}). Use a whole file of a kind such as PNG, JPEG or TIFF.`,
    );
  }
}

/** In sRGB, with anything transparent laid over black. */
export async function pictureIn(image: Sharp): Promise<Picture> {
  const { data, info } = await image
    .flatten()
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return {
    width: info.width,
    height: info.height,
    data: new Uint8ClampedArray(data.buffer, data.byteOffset, data.length),
  };
}

export function readPicture(path: string): Promise<Picture> {
  return withPictureFile(path, pictureIn);
}

async function deepFrameIn(image: Sharp, { hasProfile }: Metadata): Promise<Frame> {
  image.flatten().toColourspace('rgb16');
  // sharp takes 16 bits with a profile to Display P3, and would leave them there.
  if (hasProfile) image.withIccProfile('srgb');
  const { data, info } = await image.raw({ depth: 'ushort' }).toBuffer({ resolveWithObject: true });
  const samples = new Uint16Array(data.buffer, data.byteOffset, data.length / 2);
  const frame = Frame.allocate('x2bgr10le', info);
  const words = frame.words();
  const levelAt = (at: number): number => (samples[at] * (1023 / 65535) + 0.5) | 0;
  for (let pixel = 0, at = 0; pixel < words.length; pixel++, at += info.channels)
    words[pixel] = levelAt(at) | (levelAt(at + 1) << 10) | (levelAt(at + 2) << 20);
  return frame;
}

/** The same as a frame, which has 10 bits if the file has more than 8. */
export async function readFrame(path: string): Promise<Frame> {
  const readOther = otherReaderFor(await firstBytes(path).catch(() => ''));
  if (readOther) return readOther(path);
  return withPictureFile(path, async (image, metadata) =>
    metadata.depth === 'ushort' && metadata.compression !== 'hevc'
      ? deepFrameIn(image, metadata)
      : frameOfPicture(await pictureIn(image)),
  );
}

/** The PASCAL VOC colours, which segmentation tools expect: a label's bits are dealt out to the channels, highest first. */
function paletteColour(label: number): number[] {
  return [0, 1, 2].map((channel) =>
    [0, 1, 2].reduce((value, round) => value | (((label >> (3 * round + channel)) & 1) << (7 - round)), 0),
  );
}

export async function encodePicture(
  picture: Picture,
  format: PictureFormat,
  storedAs?: GreyStorage,
  { hasExif = false } = {},
): Promise<Uint8Array> {
  const { width, height } = picture;
  if (storedAs === 'palette') {
    // sharp would choose its own indices.
    const { encode } = await import('fast-png');
    const data = Uint8Array.from(wordsOf(picture));
    return encode({
      width,
      height,
      data,
      channels: 1,
      depth: 8,
      palette: Array.from({ length: 256 }, (_, label) => paletteColour(label)),
    });
  }
  if (storedAs === 'alpha') {
    const data = new Uint8ClampedArray(wordsOf(picture).map((word) => (word << 24) | 0xffffff).buffer);
    return fromPixels({ width, height, data }).png().toBuffer();
  }
  const shown = storedAs
    ? fromPixels(picture).extractChannel(0).toColourspace('b-w')
    : fromPixels(picture).removeAlpha();
  if (hasExif) shown.withExif({ IFD0: { Software: 'Relievo' } });
  return (
    format === 'png'
      ? shown.png({ compressionLevel: 4 })
      : shown.jpeg({ quality: 94, chromaSubsampling: '4:4:4' })
  ).toBuffer();
}

/** A PNG of 16 bits a channel, for a frame of more than 8. */
export function encodeDeepPicture(frame: Frame): Promise<Uint8Array> {
  const { width, height } = frame;
  const samples = new Uint16Array(3 * width * height);
  using(converted(frame, 'x2bgr10le'), (rgb) => {
    const words = rgb.words();
    for (let at = 0; at < samples.length; at++)
      samples[at] = ((words[(at / 3) | 0] >> (10 * (at % 3))) & 1023) * (65535 / 1023) + 0.5;
  });
  return sharp(samples, { raw: { width, height, channels: 3 }, limitInputPixels: false })
    .toColourspace('rgb16')
    .png({ compressionLevel: 4 })
    .toBuffer();
}

/** As 0 and 255. */
export function encodeMaskPicture({ width, height, data }: Mask): Promise<Uint8Array> {
  return sharp(data, { raw: { width, height, channels: 1 }, limitInputPixels: false })
    .threshold(1)
    .toColourspace('b-w')
    .png({ compressionLevel: 2 })
    .toBuffer();
}

export function encodeDepthPicture({ width, height, data }: DepthMap, bits: 8 | 16): Promise<Uint8Array> {
  return sharp(bits === 8 ? new Uint8Array(data) : data, {
    raw: { width, height, channels: 1 },
    limitInputPixels: false,
  })
    .toColourspace(bits === 8 ? 'b-w' : 'grey16')
    .png({ compressionLevel: 4 })
    .toBuffer();
}

export function encodeThumbnail(picture: Picture, longSide: number): Promise<Buffer> {
  return fromPixels(picture).resize(longSide, longSide, { fit: 'inside' }).jpeg({ quality: 86 }).toBuffer();
}

/** To any shape. */
export async function resizePicture(picture: Picture, { width, height }: Size): Promise<Picture> {
  if (isSameSize(picture, { width, height })) return picture;
  const pixels = await fromPixels(picture)
    .resize(width, height, { fit: 'fill', kernel: 'cubic' })
    .raw()
    .toBuffer();
  return { width, height, data: new Uint8ClampedArray(pixels) };
}
