import { outlineTrack, type Outline } from '../../../contour/outline';
import type { PathTree } from './path-tree';
import { MAX_SEGMENT_SPAN, NO_SHIFT, straightSteps, type PointedOutline, type PathSegment } from './segments';

/** A straight segment can fit again after shorter ones have not, so this many more are tried. */
const PATIENCE = 8;

/**
 * Zhang's Algorithm 1, with one tree for each control point: the next is as far on as the cheapest path still is
 * the outline. Where the picture has no edge to follow, a straight segment often gets further.
 */
export function fitExactly(outline: Outline, tree: PathTree): PointedOutline {
  const { steps } = outline;
  const { xs, ys } = outlineTrack(outline);

  function furthestByScissors(from: number): number {
    tree.plant(xs[from], ys[from]);
    let end = from;
    const goesOn = (x: number, y: number): boolean =>
      tree.reaches(x, y) && (x !== xs[from] || y !== ys[from]) && tree.arrivalAt(x, y) === steps[end];
    while (end < steps.length && goesOn(xs[end + 1], ys[end + 1])) end++;
    return end;
  }

  function furthestStraight(from: number): number {
    let end = from + 1;
    for (let to = end + 1; to <= Math.min(end + PATIENCE, from + MAX_SEGMENT_SPAN, steps.length); to++) {
      const line = straightSteps(xs[to] - xs[from], ys[to] - ys[from]);
      if (line.length === to - from && line.every((heading, at) => heading === steps[from + at])) end = to;
    }
    return end;
  }

  const segments: PathSegment[] = [];
  for (let from = 1; from < steps.length; from = segments[segments.length - 1].end) {
    const byScissors = furthestByScissors(from);
    const straight = furthestStraight(from);
    segments.push(
      byScissors > straight ? { kind: 'scissors', end: byScissors } : { kind: 'straight', end: straight },
    );
  }
  return { ...outline, segments, shift: NO_SHIFT };
}
