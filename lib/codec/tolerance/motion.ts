import { moveOutlines, outlineTrack, type Outline } from '../../contour/outline';
import type { Point } from '../../image/geometry';
import { cracksAllowedBy, type ToleranceBand } from './tolerance-band';

/** How far around the move of the outlines' middle the search looks. */
const REACH = 2;

function middleOf(outlines: readonly Outline[]): Point {
  let x = 0;
  let y = 0;
  let count = 0;
  for (const { xs, ys } of outlines.map(outlineTrack)) {
    x += xs.reduce((sum, value) => sum + value, 0);
    y += ys.reduce((sum, value) => sum + value, 0);
    count += xs.length;
  }
  return { x: x / (count || 1), y: y / (count || 1) };
}

/** The whole-pixel move that leaves the fewest of a region's last cracks out of its tolerance band. It must halve them, or the whole outline would jitter after one part. */
export function likeliestShift(
  last: readonly Outline[],
  now: readonly Outline[],
  { box, trimap }: ToleranceBand,
): Point {
  const isAllowed = cracksAllowedBy(trimap);
  const tracks = moveOutlines(last, -box.left, -box.top).map((outline) => ({
    ...outlineTrack(outline),
    steps: outline.steps,
  }));
  function straysAt({ x, y }: Point): number {
    let strays = 0;
    for (const { xs, ys, steps } of tracks)
      for (let at = 0; at < steps.length; at++) if (!isAllowed(xs[at] + x, ys[at] + y, steps[at])) strays++;
    return strays;
  }

  const from = middleOf(last);
  const to = middleOf(now);
  let best = { shift: { x: 0, y: 0 }, strays: straysAt({ x: 0, y: 0 }) / 2 };
  for (let y = -REACH; y <= REACH; y++) {
    for (let x = -REACH; x <= REACH; x++) {
      const shift = { x: Math.round(to.x - from.x) + x, y: Math.round(to.y - from.y) + y };
      const strays = straysAt(shift);
      if (strays < best.strays) best = { shift, strays };
    }
  }
  return best.shift;
}
