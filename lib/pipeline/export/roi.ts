import type { Scene } from '../../depth/scene';
import { createPlane } from '../../image/plane';
import { MACROBLOCK } from '../../media/node/video-encoder';

/** A macroblock is judged by this many of its pixels on each side. */
const SAMPLES = 4;
/** Regions that cover up to this share of the picture get the whole strength. */
const SMALL_SHARE = 1 / 12;
/** A macroblock that is covered this far counts as wholly of interest, as later frames are predicted from around it. */
const ENOUGH_COVER = 1 / 2;

/** For each macroblock, the share of it where regions of interest show. */
function coverOf({ width, height, regions }: Scene): Float32Array {
  const cover = createPlane({ width: Math.ceil(width / MACROBLOCK), height: Math.ceil(height / MACROBLOCK) });
  const step = MACROBLOCK / SAMPLES;
  for (let y = step / 2; y < MACROBLOCK * cover.height; y += step) {
    for (let x = step / 2; x < MACROBLOCK * cover.width; x += step) {
      const pixel = Math.min(y, height - 1) * width + Math.min(x, width - 1);
      let front = regions.length - 1;
      while (front >= 0 && !regions[front].mask.data[pixel]) front--;
      if (front >= 0 && regions[front].isOfInterest)
        cover.data[Math.floor(y / MACROBLOCK) * cover.width + Math.floor(x / MACROBLOCK)] += 1 / SAMPLES ** 2;
    }
  }
  return cover.data;
}

/** Uneven quantizers cost the whole picture in proportion to their variance, which is held to that of a small region. */
function strengthAt(share: number, strength: number): number {
  const spread = (part: number): number => Math.sqrt(part * (1 - part));
  return share <= SMALL_SHARE ? strength : (strength * spread(SMALL_SHARE)) / spread(Math.min(share, 1 / 2));
}

/** For each macroblock, down to `-strength` where regions of interest show. */
export function quantizerOffsets(scene: Scene, strength: number): Int8Array | undefined {
  if (strength === 0 || !scene.regions.some(({ isOfInterest }) => isOfInterest)) return undefined;
  const cover = coverOf(scene);
  const share = cover.reduce((sum, part) => sum + part) / cover.length;
  // Three steps of the quantizer double what an error is worth. A block on an outline is worth something between.
  const worth = 2 ** (strengthAt(share, strength) / 3);
  return Int8Array.from(
    cover,
    (part) => -Math.round(3 * Math.log2(1 + Math.min(1, part / ENOUGH_COVER) * (worth - 1))),
  );
}
