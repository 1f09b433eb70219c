import { clamp } from '../../image/geometry';
import { scaleOf, type View } from '../view';
import type { Disocclusion } from './disocclusions';

/** How far a subject's hue bleeds, in pixels for each 640 of width, and the most of a pixel's hue that is put down to it. */
const BLEED = 7;
const MOST_SHARE = 0.6;
/** Squared, in levels: two hues this close cannot be told apart. */
const DOUBT = 100;

/**
 * Compression keeps hue coarsely, so a subject's spreads well beyond its edge. When the subject has moved away, that
 * would stay as a tinted ghost and be drawn out across the disocclusion. This takes it out of each disocclusion's background boundary.
 */
export function removeColourBleed(disocclusions: readonly Disocclusion[], view: View, tear: number): void {
  const { width, data: depths } = view.depth;
  const { data } = view.picture;
  const redOf = (pixel: number): number => data[4 * pixel] - data[4 * pixel + 1];
  const blueOf = (pixel: number): number => data[4 * pixel + 2] - data[4 * pixel + 1];
  const reach = BLEED * scaleOf(width);
  for (const { y, start, end, boundary, inwards, depth, isAtSide } of disocclusions) {
    const isFarSide = (x: number): boolean =>
      x >= 0 && x < width && Math.abs(depths[y * width + x] - depth) <= tear;
    let length = 0;
    while (length <= reach && isFarSide(boundary - length * inwards)) length++;
    // In a narrow disocclusion, the bleed stays beside its subject.
    if (isAtSide || length <= reach || end - start < 2) continue;
    const near = y * width + (inwards > 0 ? end : start - 1);
    const far = y * width + boundary - reach * inwards;
    const red = redOf(near) - redOf(far);
    const blue = blueOf(near) - blueOf(far);
    for (let step = 0, pixel = y * width + boundary; step < reach; step++, pixel -= inwards) {
      const along = (redOf(pixel) - redOf(far)) * red + (blueOf(pixel) - blueOf(far)) * blue;
      const share = clamp(along / (red * red + blue * blue + DOUBT), 0, MOST_SHARE * (1 - step / reach));
      // Green makes up for the brightness that the other two lose (BT.709).
      const lift = share * (0.21 * red + 0.07 * blue);
      data[4 * pixel] += lift - share * red;
      data[4 * pixel + 1] += lift;
      data[4 * pixel + 2] += lift - share * blue;
    }
  }
}
