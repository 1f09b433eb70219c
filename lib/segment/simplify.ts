import { signedDistance } from '../contour/distance';
import { cheapestOutline, type CrackTest } from '../contour/cheapest-outline';
import { AHEAD_RIGHT_X, AHEAD_RIGHT_Y, fillOutlines, traceOutlines } from '../contour/outline';
import { growBox } from '../image/geometry';
import { createMask, cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { createPicture } from '../image/picture';
import { CutGraph } from './cut-graph';
import { BACKGROUND, OBJECT, UNMARKED } from './marks';

const LENGTH_COST = 4;
/** What a wrong pixel costs beside a crack's length. It settles ties, and keeps the outline from only ever shrinking. */
const MISS_COST = 0.1;

function cracksAllowedBy({ width, height, data }: Mask): CrackTest {
  const markAt = (x: number, y: number): number =>
    x < 0 || y < 0 || x >= width || y >= height ? BACKGROUND : data[y * width + x];
  return (x, y, heading) => {
    const left = (heading + 3) & 3;
    return (
      markAt(x + AHEAD_RIGHT_X[heading], y + AHEAD_RIGHT_Y[heading]) !== BACKGROUND &&
      markAt(x + AHEAD_RIGHT_X[left], y + AHEAD_RIGHT_Y[left]) !== OBJECT
    );
  };
}

/**
 * A mask that is cheap to code, in which every wrong pixel lies within `tolerance` of a true pixel of the label
 * it was given. A graph cut finds the shortest such outline, which drops specks and fringes, and a search beside
 * that finds the one with the fewest turns. Both depend on nothing but the mask's shape, so a shape that holds
 * or only moves does not flicker.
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
  const isAllowed = cracksAllowedBy(marks);
  const straightened = fillOutlines(
    traceOutlines(cut).map((outline) => cheapestOutline(outline, isAllowed)),
    box,
  );
  // Paths that cross, or cut off a thin part, can still mislabel a pixel that is not free.
  marks.data.forEach((mark, pixel) => {
    if (mark !== UNMARKED) straightened.data[pixel] = part.data[pixel];
  });
  return placeMask(straightened, box, mask);
}
