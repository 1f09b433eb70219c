import type { Metadata, Sharp } from 'sharp';
import type { Mask } from '../../image/mask';
import { labelsOf, matteKindOf, matteReadingOf, type MattePicture } from '../../image/matte-classes';
import { EXR_SIGNATURE, openExr } from './exr';
import { matteInExr } from './exr/matte';
import { firstBytes, withPictureFile } from './picture-files';

/** Values of 16 bits that are all below this are objects' numbers. As levels, they would all be black. */
const MOST_DEEP_NUMBER = 4096;
/** A dim picture with no more values than this holds numbers too, however high. */
const MOST_DEEP_LABELS = 16;

function holdsNumbers(samples: Uint16Array): boolean {
  const values = new Set<number>();
  for (let at = 0; at < samples.length; at += 4) {
    if (samples[at] >= 0x8000 || samples[at] !== samples[at + 1] || samples[at + 3] < 0xffff) return false;
    values.add(samples[at]);
  }
  return values.size <= MOST_DEEP_LABELS + 1 || Math.max(...values) < MOST_DEEP_NUMBER;
}

async function matteIn(image: Sharp, { depth, format }: Metadata): Promise<MattePicture> {
  const isDeep = depth === 'ushort';
  // sharp takes floats for levels of 8 bits.
  const scaled = depth === 'float' || depth === 'double' ? image.linear(255, 0) : image;
  const { data, info } = await scaled
    .toColourspace(isDeep ? 'rgb16' : 'srgb')
    .ensureAlpha()
    .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  if (!isDeep) return { width, height, data, isLossy: format === 'jpeg' };
  const samples = new Uint16Array(new Uint8Array(data).buffer);
  const areNumbers = holdsNumbers(samples);
  const bytes = new Uint8Array(samples.length);
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = !areNumbers || at % 4 === 3 ? samples[at] >> 8 : samples[at] >> (8 * (2 - (at % 4)));
  return { width, height, data: bytes, areNumbers };
}

const isExr = async (path: string): Promise<boolean> =>
  (await firstBytes(path).catch(() => '')).startsWith(EXR_SIGNATURE);

/** `channel` is of an EXR file. */
export async function readMatte(path: string, channel?: string): Promise<MattePicture> {
  return (await isExr(path))
    ? matteInExr(await openExr(path), channel)
    : withPictureFile(path, matteIn, { ignoreIcc: true });
}

/** The usual kind of mask, without the detour through colour. It is undefined for any other, and for one that is all dim. */
async function plainMaskIn(image: Sharp, { depth, channels }: Metadata): Promise<Mask | undefined> {
  if (channels !== 1 || depth !== 'uchar') return undefined;
  const { data: levels, info } = await image
    .pipelineColourspace('b-w')
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  // In place, and four pixels at a time.
  const data = new Uint8Array(levels.buffer, levels.byteOffset, levels.length);
  const words = new DataView(levels.buffer, levels.byteOffset, levels.length);
  let bitsSeen = 0;
  let at = 0;
  for (const end = data.length - 3; at < end; at += 4) {
    const word = words.getInt32(at, true);
    if (word === 0) continue;
    bitsSeen |= word;
    words.setInt32(at, (word >> 7) & 0x01010101, true);
  }
  for (; at < data.length; at++) {
    bitsSeen |= data[at];
    data[at] >>= 7;
  }
  const isAllDim = bitsSeen !== 0 && (bitsSeen & 0x80808080) === 0;
  return isAllDim ? undefined : { width: info.width, height: info.height, data };
}

export async function readPlainMask(path: string): Promise<Mask | undefined> {
  return (await isExr(path)) ? undefined : withPictureFile(path, plainMaskIn, { ignoreIcc: true });
}

/** All of a matte's objects as one. */
export async function readMask(path: string): Promise<Mask> {
  const plain = await readPlainMask(path);
  if (plain) return plain;
  const matte = await readMatte(path);
  const labels = labelsOf(matte, matteReadingOf([matteKindOf(matte)]));
  return { width: matte.width, height: matte.height, data: labels.map((label) => Number(label > 0)) };
}
