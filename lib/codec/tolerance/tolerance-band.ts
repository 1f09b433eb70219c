import type { CrackTest } from '../../contour/cheapest-outline';
import { distanceTo } from '../../contour/distance';
import {
  AHEAD_RIGHT_X,
  AHEAD_RIGHT_Y,
  fillOutlines,
  moveOutlines,
  type Outline,
} from '../../contour/outline';
import type { Box } from '../../image/geometry';
import { createMask, type Mask } from '../../image/mask';
import { createPicture } from '../../image/picture';
import { CutGraph } from '../../segment/cut-graph';
import { BACKGROUND, OBJECT, UNMARKED, type Trimap } from '../../segment/trimap';

/** What one region's mask may become in one frame. Both planes cover `box`, and all beyond it is outside. */
export interface ToleranceBand {
  readonly box: Box;
  readonly truth: Mask;
  /** Unmarked pixels may take either label. */
  readonly trimap: Trimap;
}

/** The other regions, over the same box. */
export interface Neighbours {
  /** Where a region in front truly lies, and where one has been settled to lie. */
  readonly hidden: Mask;
  readonly covered: Mask;
}

/** Where `mask` has `value` within `reach`. */
export function isWithin(mask: Mask, value: number, reach: number): (pixel: number) => boolean {
  if (!mask.data.includes(value)) return () => false;
  const { data } = distanceTo(mask, value);
  return (pixel) => data[pixel] <= reach;
}

/**
 * A pixel may take a label that a true pixel within `tolerance` has. Regions that each keep to that can still open
 * a gap that shows a label found nowhere near. So they are settled from front to back, and one leaves an uncovered
 * pixel to those behind it only if one of them shows nearby.
 */
export function toleranceBandOf(
  truth: Mask,
  box: Box,
  tolerance: number,
  neighbours?: Neighbours,
): ToleranceBand {
  const [mayJoin, mayLeave] = [1, 0].map((value) => isWithin(truth, value, tolerance));
  const showing = neighbours && {
    ...truth,
    data: truth.data.map((inside, pixel) => (neighbours.hidden.data[pixel] ? 2 : inside)),
  };
  const [showsNearby, hasHeirNearby] = showing
    ? [1, 0].map((value) => isWithin(showing, value, tolerance))
    : [mayJoin, mayLeave];
  const trimap = createMask(box);
  for (let pixel = 0; pixel < trimap.data.length; pixel++) {
    const isCovered = neighbours?.covered.data[pixel] === 1;
    const mayBeInside = (isCovered ? mayJoin : showsNearby)(pixel);
    const mayBeOutside = (isCovered ? mayLeave : hasHeirNearby)(pixel);
    trimap.data[pixel] = !mayBeInside ? BACKGROUND : mayBeOutside ? UNMARKED : OBJECT;
  }
  return { box, truth, trimap };
}

/** In the box's own coordinates. */
export function cracksAllowedBy({ width, height, data }: Trimap): CrackTest {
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

/** The part of the picture's outlines that lies in a box. */
export function fillWithin(outlines: readonly Outline[], box: Box): Mask {
  return fillOutlines(moveOutlines(outlines, -box.left, -box.top), box);
}

/** The marked pixels that `mask` has wrong. */
export function breachesOf(mask: Mask, { trimap }: ToleranceBand): Mask {
  const breaches = createMask(trimap);
  for (let pixel = 0; pixel < trimap.data.length; pixel++)
    if (trimap.data[pixel] === (mask.data[pixel] ? BACKGROUND : OBJECT)) breaches.data[pixel] = 1;
  return breaches;
}

const LENGTH_COST = 4;
/** What a wrong pixel costs beside a crack's length. It settles ties, and keeps the outline from only ever shrinking. */
const MISS_COST = 0.1;

/** The allowed mask with the shortest outline, by graph cut. It drops specks and fringes. */
export function shortestMask({ box, truth, trimap }: ToleranceBand): Mask {
  return new CutGraph(createPicture(box), LENGTH_COST, trimap).solve((pixel) =>
    truth.data[pixel] ? MISS_COST : -MISS_COST,
  );
}
