import type { Scene } from '../../depth/scene';
import { MACROBLOCK } from '../../media/node/video-encoder';

/** A macroblock is judged by this many of its pixels on each side. */
const SAMPLES = 4;
/** Regions that cover up to this share of the picture get the whole strength. */
const SMALL_SHARE = 1 / 12;
/** A macroblock that is covered this far counts as wholly of interest, as later frames are predicted from around it. */
const ENOUGH_COVER = 1 / 2;

/** For each macroblock, the number of its samples where regions of interest show. */
function coverOf({ width, height, regions }: Scene): Uint8Array {
  const columns = Math.ceil(width / MACROBLOCK);
  const rows = Math.ceil(height / MACROBLOCK);
  const step = MACROBLOCK / SAMPLES;
  const across = SAMPLES * columns;
  const cover = new Uint8Array(columns * rows);
  const shows = new Uint8Array(across);
  for (let line = 0; line < SAMPLES * rows; line++) {
    const row = Math.min(step * line + step / 2, height - 1) * width;
    shows.fill(0);
    for (const { mask, isOfInterest } of regions) {
      const { data } = mask;
      for (let sample = 0; sample < across; sample++)
        if (data[row + Math.min(step * sample + step / 2, width - 1)]) shows[sample] = isOfInterest ? 1 : 0;
    }
    const first = Math.floor(line / SAMPLES) * columns;
    for (let sample = 0; sample < across; sample++)
      if (shows[sample]) cover[first + Math.floor(sample / SAMPLES)]++;
  }
  return cover;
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
  const share = cover.reduce((sum, part) => sum + part) / cover.length / SAMPLES ** 2;
  // Three steps of the quantizer double what an error is worth. A block on an outline is worth something between.
  const worth = 2 ** (strengthAt(share, strength) / 3);
  const offsetAt = Int8Array.from({ length: SAMPLES ** 2 + 1 }, (_, count) => {
    const part = Math.min(1, count / SAMPLES ** 2 / ENOUGH_COVER);
    return -Math.round(3 * Math.log2(1 + part * (worth - 1)));
  });
  return new Int8Array(cover).map((count) => offsetAt[count]);
}
