// A title that fades in, or focus that is pulled, looks like a dissolve in a part of the picture. This looks at the rest.
import type { Plane } from '../../image/plane';

const BLOCK = 18;
const BLACK = 0.08;
const SAME_LEVEL = 0.005;
/** A block that stands still and correlates this well from end to end has not changed. */
const SAME_BLOCK = 0.55;
const MOST_UNCHANGED = 0.2;
/** Halfway through a dissolve, detail has half the energy that it has at the ends. Motion makes single blocks stray far from that. */
const UNDIMMED = 0.8;
const MOST_UNDIMMED = 0.3;

/** Whether a dissolve between these three frames takes in the whole picture, but for any black bars. */
export function changesEverywhere(before: Plane, middle: Plane, after: Plane): boolean {
  const { width, height } = before;
  const isBar = (at: number): boolean =>
    before.data[at] < BLACK && Math.abs(before.data[at] - after.data[at]) < SAME_LEVEL;
  const slopeIn = ({ data }: Plane, at: number): number => data[at + 2 * width + 2] - data[at];
  let blocks = 0;
  let unchanged = 0;
  let undimmed = 0;
  for (let top = 0; top + BLOCK + 3 < height; top += BLOCK) {
    for (let left = 0; left + BLOCK + 3 < width; left += BLOCK) {
      const corner = top * width + left;
      if (isBar(corner) || isBar(corner + (BLOCK + 3) * (width + 1))) continue;
      const energy = { before: 0, middle: 0, after: 0, shared: 0 };
      for (let pixel = 0; pixel < BLOCK * BLOCK; pixel++) {
        const at = corner + (1 + Math.floor(pixel / BLOCK)) * width + 1 + (pixel % BLOCK);
        energy.before += slopeIn(before, at) ** 2;
        energy.middle += slopeIn(middle, at) ** 2;
        energy.after += slopeIn(after, at) ** 2;
        energy.shared += slopeIn(before, at) * slopeIn(after, at);
      }
      blocks++;
      if (energy.shared > SAME_BLOCK * Math.sqrt(energy.before * energy.after)) unchanged++;
      if (energy.middle > (UNDIMMED * (energy.before + energy.after)) / 2) undimmed++;
    }
  }
  return unchanged < MOST_UNCHANGED * blocks && undimmed < MOST_UNDIMMED * blocks;
}
