import { createMask, type Mask } from '../../image/mask';
import { withPictureFile } from './picture-files';

/** A dim picture with no more levels than this holds labels, such as 0 and 1, and not a faint soft matte. */
const MAX_LABEL_LEVELS = 16;

function holdsLabels(levels: Uint16Array): boolean {
  const seen = new Set<number>();
  for (let at = 0; at < levels.length && seen.size <= MAX_LABEL_LEVELS; at++)
    if (levels[at] > 0) seen.add(levels[at]);
  return seen.size <= MAX_LABEL_LEVELS;
}

/** Black or transparent is outside, and soft edges split at half. */
export function readMask(path: string): Promise<Mask> {
  return withPictureFile(
    path,
    async (image, { depth }) => {
      const isDeep = depth === 'ushort';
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
      if (!mask.data.includes(1) && holdsLabels(levels))
        levels.forEach((level, pixel) => (mask.data[pixel] = level > 0 ? 1 : 0));
      return mask;
    },
    { ignoreIcc: true },
  );
}
