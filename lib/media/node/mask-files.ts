import type { Sharp } from 'sharp';
import type { Size } from '../../image/geometry';
import { createMask, type Mask } from '../../image/mask';
import { withPictureFile } from './picture-files';

/** A dim picture with no more levels than this holds labels, such as 0 and 1, and not a faint soft matte. */
const MAX_LABEL_LEVELS = 16;

function holdsLabels(levels: ArrayLike<number>): boolean {
  const seen = new Set<number>();
  for (let at = 0; at < levels.length && seen.size <= MAX_LABEL_LEVELS; at++)
    if (levels[at] > 0) seen.add(levels[at]);
  return seen.size <= MAX_LABEL_LEVELS;
}

function withLabelsInside(mask: Mask, levels: ArrayLike<number>): Mask {
  if (!mask.data.includes(1) && holdsLabels(levels))
    for (let pixel = 0; pixel < levels.length; pixel++) mask.data[pixel] = levels[pixel] > 0 ? 1 : 0;
  return mask;
}

/** The usual kind of mask, without the detour through colour. */
async function greyMask(image: Sharp): Promise<Mask> {
  const { data: levels, info } = await image
    .pipelineColourspace('b-w')
    .toColourspace('b-w')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const mask = createMask(info);
  const [from, to] = [levels, mask.data].map(
    ({ buffer, byteOffset, length }) => new DataView(buffer, byteOffset, length),
  );
  let at = 0;
  for (; at + 4 <= levels.length; at += 4) to.setInt32(at, (from.getInt32(at, true) >> 7) & 0x01010101, true);
  for (; at < levels.length; at++) mask.data[at] = levels[at] >> 7;
  return withLabelsInside(mask, levels);
}

/** Black or transparent is outside, and soft edges split at half. */
export function readMask(path: string): Promise<Mask> {
  return withPictureFile(
    path,
    async (image, { depth, channels: stored }) => {
      const isDeep = depth === 'ushort';
      if (stored === 1 && !isDeep) return greyMask(image);
      const { data, info } = await image
        .toColourspace(isDeep ? 'rgb16' : 'srgb')
        .raw({ depth: isDeep ? 'ushort' : 'uchar' })
        .toBuffer({ resolveWithObject: true });
      const samples = isDeep ? new Uint16Array(new Uint8Array(data).buffer) : data;
      const white = isDeep ? 65535 : 255;
      const { channels } = info;
      const mask = createMask(info);
      const levels = new Uint16Array(mask.data.length);
      for (let pixel = 0, at = 0; pixel < levels.length; pixel++, at += channels) {
        const brightest = Math.max(samples[at], samples[at + 1], samples[at + 2]);
        levels[pixel] = channels === 4 ? Math.round((brightest * samples[at + 3]) / white) : brightest;
        mask.data[pixel] = levels[pixel] * 2 > white ? 1 : 0;
      }
      return withLabelsInside(mask, levels);
    },
    { ignoreIcc: true },
  );
}

/** More flat colours than this are a soft matte or a photograph, not objects. */
const MAX_OBJECTS = 64;
/** What `readObjects` calls the one object of a plain mask. */
const PLAIN_OBJECT = 0xffffff;

/**
 * The objects in a label picture, by their colours as 0xRRGGBB: one for each flat colour of a palette
 * picture, or each dim level of a grey one. Any other picture is one plain mask.
 */
export async function readObjects(path: string): Promise<{ size: Size; objects: Map<number, Mask> }> {
  const picture = await withPictureFile(
    path,
    async (image, { depth }) =>
      depth === 'ushort'
        ? undefined
        : image.toColourspace('srgb').ensureAlpha().raw().toBuffer({ resolveWithObject: true }),
    { ignoreIcc: true },
  );
  const objects = new Map<number, Mask>();
  let isLabelled = picture !== undefined;
  for (let at = 0; picture && isLabelled && at < picture.data.length; at += 4) {
    const colour = picture.data[at + 3] === 0 ? 0 : picture.data.readUIntBE(at, 3);
    if (colour === 0) continue;
    const mask = objects.get(colour) ?? createMask(picture.info);
    objects.set(colour, mask);
    mask.data[at >> 2] = 1;
    isLabelled = picture.data[at + 3] === 255 && objects.size <= MAX_OBJECTS;
  }
  const colours = [...objects.keys()];
  const isGrey = colours.every((colour) => colour % 0x010101 === 0);
  if (picture && isLabelled && (!isGrey || colours.every((colour) => colour < 0x808080)))
    return { size: picture.info, objects };
  const mask = await readMask(path);
  return { size: mask, objects: new Map([[PLAIN_OBJECT, mask]]) };
}
