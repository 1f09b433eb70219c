import { blueOf, colourOf, lumaOf, redOf } from '../colours';
import { scaleOf, type View } from '../view';
import type { Disocclusion } from './disocclusions';

/** How far a subject's hue bleeds, in pixels for each 640 of width, and the most of a pixel's hue that is put down to it. */
const BLEED = 7;
const MOST_SHARE = 0.6;
/** Squared, in 10-bit levels of chroma: two hues this close cannot be told apart. */
const DOUBT = 300;

/**
 * Compression keeps hue coarsely, so a subject's spreads well beyond its edge. When the subject has moved away, that
 * would stay as a tinted ghost and be drawn out across the disocclusion. This takes it out of each disocclusion's background boundary.
 */
export function removeColourBleed(disocclusions: readonly Disocclusion[], view: View, tear: number): void {
  const { width } = view.depth;
  const depths = view.depth.floats();
  const colours = view.colours.words();
  const reach = BLEED * scaleOf(width);
  for (const { y, start, end, boundary, inwards, depth, isAtSide } of disocclusions) {
    const row = y * width;
    const farX = boundary - reach * inwards;
    // In a narrow disocclusion, the bleed stays beside its subject.
    if (isAtSide || end - start < 2 || farX < 0 || farX >= width) continue;
    let length = 0;
    while (length <= reach && Math.abs(depths[row + boundary - length * inwards] - depth) <= tear) length++;
    if (length <= reach) continue;
    const near = colours[row + (inwards > 0 ? end : start - 1)];
    const far = colours[row + farX];
    const blue = blueOf(near) - blueOf(far);
    const red = redOf(near) - redOf(far);
    const perSquare = 1 / (blue * blue + red * red + DOUBT);
    for (let step = 0, pixel = row + boundary; step < reach; step++, pixel -= inwards) {
      const colour = colours[pixel];
      const along = (blueOf(colour) - blueOf(far)) * blue + (redOf(colour) - redOf(far)) * red;
      const share = Math.min(along * perSquare, MOST_SHARE * (1 - step / reach));
      if (share > 0)
        colours[pixel] = colourOf(blueOf(colour) - share * blue, lumaOf(colour), redOf(colour) - share * red);
    }
  }
}
