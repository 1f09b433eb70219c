import { signedDistance } from '../contour/distance';
import { growBox } from '../image/geometry';
import { createMask, cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { createPicture } from '../image/picture';
import { CutGraph } from './cut-graph';
import { BACKGROUND, OBJECT, UNMARKED } from './marks';

const LENGTH_COST = 4;
/** What a wrong pixel costs beside a crack's length. It settles ties, and keeps the outline from only ever shrinking. */
const MISS_COST = 0.1;

/**
 * The mask with the shortest outline in which every wrong pixel lies within `tolerance` of a true pixel of
 * the label it was given. Short outlines run straight, and so cost few bits. It depends on nothing but the
 * mask's shape, so a shape that holds or only moves does not flicker.
 */
export function simplifyMask(mask: Mask, tolerance: number): Mask {
  const bounds = maskBounds(mask);
  if (!bounds || tolerance < 1) return mask;
  const box = growBox(bounds, Math.ceil(tolerance) + 1, mask);
  const part = cropMask(mask, box);
  const insideBy = signedDistance(part).data;
  const marks = createMask(box);
  const hasBothSides = part.data.includes(0);
  for (let pixel = 0; pixel < insideBy.length; pixel++) {
    const isFree = hasBothSides && Math.abs(insideBy[pixel]) + 0.5 <= tolerance;
    marks.data[pixel] = isFree ? UNMARKED : part.data[pixel] ? OBJECT : BACKGROUND;
  }
  const cut = new CutGraph(createPicture(box), LENGTH_COST, marks).solve((pixel) =>
    part.data[pixel] ? MISS_COST : -MISS_COST,
  );
  return placeMask(cut, box, mask);
}
