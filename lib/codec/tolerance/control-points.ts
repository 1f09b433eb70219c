import {
  moveOutlines,
  outlineTrack,
  STEP_X,
  STEP_Y,
  traceOutlines,
  type Outline,
} from '../../contour/outline';
import type { Point, Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { concatBytes } from '../bytes';
import type { Outlines } from '../contours/method';
import { CrackCosts } from '../contours/points/crack-costs';
import { fitExactly } from '../contours/points/exact-fit';
import { Homotopy } from '../contours/points/homotopy';
import { fitLoosely } from '../contours/points/loose-fit';
import { PathTree } from '../contours/points/path-tree';
import { controlPointsOf, NO_SHIFT, segmentsByStart, straightSteps } from '../contours/points/segments';
import type { Fitter } from './fitter';
import { breachesOf, cracksAllowedBy, fillWithin, shortestMask } from './tolerance-band';
import { ContourSimplifier } from './contour-simplifier';

/** The same area, walked from the start of an earlier outline if one lies within `reach`, so that the segments there can be repeated too. */
function startingAsBefore(guide: Outline, earlier: Outlines, reach: number): Outline {
  const { xs, ys } = outlineTrack(guide);
  for (const {
    x,
    y,
    steps: [first],
  } of earlier) {
    const nextX = x + STEP_X[first];
    const nextY = y + STEP_Y[first];
    const gaps = xs.map((cornerX, at) => Math.abs(cornerX - nextX) + Math.abs(ys[at] - nextY));
    const join = gaps.reduce((best, gap, at) => (gap < gaps[best] ? at : best), 0);
    if (first !== guide.steps[0] || gaps[join] > reach) continue;
    const there = [first, ...straightSteps(xs[join] - nextX, ys[join] - nextY)];
    const back = there.map((heading) => heading ^ 2).reverse();
    return {
      x,
      y,
      steps: concatBytes([there, guide.steps.subarray(join), guide.steps.subarray(0, join), back]),
    };
  }
  return guide;
}

/** Fits control points to the picture that `lumaNow` gives. */
export function pointFitter(size: Size, tolerance: number, lumaNow: () => Luma): Fitter {
  const tree = new PathTree(new CrackCosts(size, lumaNow));
  return (toleranceBand, precedent) => {
    const { box, trimap } = toleranceBand;
    const guides = moveOutlines(traceOutlines(shortestMask(toleranceBand)), box.left, box.top);
    const fitting = {
      tree,
      homotopy: new Homotopy(trimap, box),
      stride: Math.ceil(tolerance / 2),
      earlier: segmentsByStart(precedent?.outlines ?? []),
      shift: precedent?.shift ?? NO_SHIFT,
    };
    const isAllowed = cracksAllowedBy(trimap);
    const starts = moveOutlines(precedent?.outlines ?? [], fitting.shift.x, fitting.shift.y).filter(
      ({ x, y, steps }) => isAllowed(x - box.left, y - box.top, steps[0]),
    );
    const fitted = guides.map((guide) => fitLoosely(startingAsBefore(guide, starts, 2 * tolerance), fitting));
    // The homotopy is fooled once in four thousand million tries, and a film makes that many. An outline may also close early.
    const isSound = !breachesOf(fillWithin(fitted, box), toleranceBand).data.includes(1);
    return isSound ? fitted : guides.map((guide) => fitExactly(guide, tree));
  };
}

/** The points that `points` gives each region of one picture, from back to front, when no frame comes before it. */
export function controlPointsFor(regions: readonly Outlines[], luma: Luma, tolerance: number): Point[][] {
  if (tolerance < 1) {
    const tree = new PathTree(new CrackCosts(luma, () => luma));
    return regions.map((outlines) =>
      outlines.flatMap((outline) => controlPointsOf(fitExactly(outline, tree))),
    );
  }
  return new ContourSimplifier(
    luma,
    tolerance,
    pointFitter(luma, tolerance, () => luma),
  )
    .simplify(regions.map((outlines, label) => ({ label, outlines })))
    .map(({ outlines }) => outlines.flatMap(controlPointsOf));
}
