import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import sharp from 'sharp';
import { DamagedError, messageOf } from '../../../errors';
import { mix } from '../../../image/geometry';
import { MAX_PIXELS } from '../../../limits';
import { firstBytes } from '../picture-files';
import type { Colours } from './colours';
import type { DepthFrame } from './frame';
import { coloursOfPicture } from './pictures';
import { depthInHeic } from './portrait-heic';
import { depthInJpeg, type EmbeddedDepth } from './portrait-jpeg';

/** The channel that stands for the map inside a photo. */
export const PORTRAIT = 'portrait';

/** As measurements, and turned as Exif's `orientation` says. */
function measured(
  levels: Colours,
  { black, white, isDistance }: Omit<EmbeddedDepth, 'picture'>,
  orientation = 1,
): DepthFrame {
  const isTransposed = orientation > 4;
  const flipsX = [2, 3, 7, 8].includes(orientation);
  const flipsY = [3, 4, 6, 7].includes(orientation);
  const width = isTransposed ? levels.height : levels.width;
  const height = isTransposed ? levels.width : levels.height;
  const peak = levels.bits === 32 ? 1 : 2 ** levels.bits - 1;
  const data = Float32Array.from({ length: width * height }, (_, pixel) => {
    const column = isTransposed ? Math.floor(pixel / width) : pixel % width;
    const row = isTransposed ? pixel % width : Math.floor(pixel / width);
    const stored =
      (flipsY ? levels.height - 1 - row : row) * levels.width + (flipsX ? levels.width - 1 - column : column);
    return mix(black, white, levels.sampleAt(stored, 0) / peak);
  });
  const declared = isDistance
    ? ({ near: 'black', kind: 'distance' } as const)
    : ({ near: 'white', kind: 'disparity' } as const);
  return { width, height, data, bits: 32, channel: PORTRAIT, channels: [PORTRAIT], declared };
}

async function inJpeg(file: Buffer): Promise<DepthFrame | undefined> {
  const embedded = depthInJpeg(file);
  if (!embedded) return undefined;
  // Anything else that sharp reads, such as SVG, has no place here.
  if (!/^(\x89PNG|\xff\xd8\xff)/.test(embedded.picture.toString('latin1', 0, 4)))
    throw new DamagedError('it is no PNG or JPEG');
  const image = sharp(embedded.picture, { limitInputPixels: MAX_PIXELS, ignoreIcc: true, failOn: 'error' });
  const { orientation } = await sharp(file, { limitInputPixels: false }).metadata();
  return measured(await coloursOfPicture(image, await image.metadata()), embedded, orientation);
}

async function inHeic(file: Buffer, name: string): Promise<DepthFrame | undefined> {
  const found = await depthInHeic(file, name);
  const [black, white] = found?.distances ?? [0, 1];
  return found && measured(found.levels, { black, white, isDistance: found.distances !== undefined });
}

/** The depth map that a phone has put inside a photo, if there is one. */
export async function readPortraitDepth(path: string): Promise<DepthFrame | undefined> {
  const name = basename(path);
  const start = await firstBytes(path);
  const read = start.startsWith('\xff\xd8\xff')
    ? inJpeg
    : /^....ftyp(hei[cxms]|mif1)/s.test(start)
      ? inHeic
      : undefined;
  try {
    return await read?.(await readFile(path), name);
  } catch (error) {
    const cause = messageOf(error).split('\n')[0].replace(/\.$/, '');
    throw new DamagedError(`${name} has a depth map inside it that cannot be read: ${cause}.`);
  }
}
