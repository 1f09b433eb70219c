import fitCurve from 'fit-curve';
import { clamp, distance, mix, type Point, type Size } from '../image/geometry';
import { createMask, type Mask } from '../image/mask';
import { STEP_X, STEP_Y, traceOutlines, type Outline } from './outline';

/** A point of a Bézier curve. Its two tangent handles are offsets from it, and both are zero at a corner. */
export interface CurveNode extends Point {
  readonly before: Point;
  readonly after: Point;
}

/** A closed curve. */
export type Curve = readonly CurveNode[];

export const NO_TANGENT: Point = { x: 0, y: 0 };

export const offsetBy = (point: Point, offset: Point): Point => ({
  x: point.x + offset.x,
  y: point.y + offset.y,
});
export const offsetTo = (from: Point, to: Point): Point => ({ x: to.x - from.x, y: to.y - from.y });

/** De Casteljau's construction: the node `share` of the way along a stretch, with the shortened tangents at its ends. */
function divide(from: CurveNode, to: CurveNode, share: number): [CurveNode, CurveNode, CurveNode] {
  const between = (a: Point, b: Point): Point => ({ x: mix(a.x, b.x, share), y: mix(a.y, b.y, share) });
  const leaving = offsetBy(from, from.after);
  const arriving = offsetBy(to, to.before);
  const first = between(from, leaving);
  const middle = between(leaving, arriving);
  const last = between(arriving, to);
  const before = between(first, middle);
  const after = between(middle, last);
  const point = between(before, after);
  return [
    { ...from, after: offsetTo(from, first) },
    { ...point, before: offsetTo(point, before), after: offsetTo(point, after) },
    { ...to, before: offsetTo(to, last) },
  ];
}

/** Points a few pixels apart along one stretch, both ends included. */
export function flattenStretch(from: CurveNode, to: CurveNode): Point[] {
  const reach = distance(from, to) + distance(from.after, NO_TANGENT) + distance(to.before, NO_TANGENT);
  const pieces = Math.min(1 + Math.ceil(reach / 3), 2000);
  return Array.from({ length: pieces + 1 }, (_, piece) => divide(from, to, piece / pieces)[1]);
}

export function flattenCurve(curve: Curve): Point[][] {
  return curve.map((node, index) => flattenStretch(node, curve[(index + 1) % curve.length]));
}

/** Adds a node after `index` without changing the curve's shape. */
export function splitCurve(curve: Curve, index: number, share: number): Curve {
  const next = (index + 1) % curve.length;
  const [from, added, to] = divide(curve[index], curve[next], share);
  const isStraight =
    distance(curve[index].after, NO_TANGENT) + distance(curve[next].before, NO_TANGENT) === 0;
  const node = isStraight ? { ...added, before: NO_TANGENT, after: NO_TANGENT } : added;
  return curve
    .with(index, from)
    .with(next, to)
    .toSpliced(index + 1, 0, node);
}

/** The pixels whose centres lie inside an odd number of the curves, so one within another is a hole. */
export function fillCurves(curves: readonly Curve[], size: Size): Mask {
  const mask = createMask(size);
  const crossings = Array.from({ length: size.height }, (): number[] => []);
  for (const points of curves.flatMap(flattenCurve)) {
    for (let at = 1; at < points.length; at++) {
      const [upper, lower] =
        points[at - 1].y < points[at].y ? [points[at - 1], points[at]] : [points[at], points[at - 1]];
      for (
        let y = Math.max(0, Math.ceil(upper.y - 0.5));
        y < Math.min(size.height, Math.ceil(lower.y - 0.5));
        y++
      ) {
        crossings[y].push(mix(upper.x, lower.x, (y + 0.5 - upper.y) / (lower.y - upper.y)));
      }
    }
  }
  crossings.forEach((row, y) => {
    const columns = row.map((x) => clamp(Math.ceil(x - 0.5), 0, size.width)).sort((a, b) => a - b);
    for (let at = 0; at + 1 < columns.length; at += 2)
      mask.data.fill(1, y * size.width + columns[at], y * size.width + columns[at + 1]);
  });
  return mask;
}

/** The squared distance, in pixels, that a fitted curve may stray from the outline. */
const FIT_ERROR = 2.5;
/** Fitting takes its tangents from neighbouring points, which must be further apart than the pixels' steps. */
const FIT_STRIDE = 3;
/** A turn with this many straight cracks on both sides is a true corner, not a step of a slope. */
const CORNER_RUN = 7;
/** Outlines shorter than this are specks, with no room for anchors. */
const MIN_CRACKS = 10;

/** The outline as runs of points from corner to corner, along the middles of its cracks, smoothed a little. */
function runsOf({ x: startX, y: startY, steps }: Outline): [number, number][][] {
  const count = steps.length;
  const corners: Point[] = [];
  for (let at = 0, x = startX, y = startY; at < count; x += STEP_X[steps[at]], y += STEP_Y[steps[at]], at++)
    corners.push({ x, y });
  const wrap = (at: number): number => (at + 2 * count) % count;
  const isStraightFrom = (first: number): boolean =>
    Array.from({ length: CORNER_RUN }).every((_, at) => steps[wrap(first + at)] === steps[wrap(first)]);
  const sharp = [...steps.keys()].filter(
    (at) => steps[at] !== steps[wrap(at - 1)] && isStraightFrom(at) && isStraightFrom(at - CORNER_RUN),
  );
  const breaks = sharp.length >= 2 ? sharp : [sharp[0] ?? 0, wrap((sharp[0] ?? 0) + (count >> 1))];
  return breaks.map((first, index) =>
    Array.from(
      { length: wrap(breaks[(index + 1) % breaks.length] - first) + 1 },
      (_, along): [number, number] => {
        const weights = [-1, 0, 1].some((near) => sharp.includes(wrap(first + along + near)))
          ? [0, 0, 1, 0, 0]
          : [1 / 8, 2 / 8, 2 / 8, 2 / 8, 1 / 8];
        const mean = (axis: 'x' | 'y'): number =>
          weights.reduce((sum, weight, at) => sum + weight * corners[wrap(first + along + at - 2)][axis], 0);
        return [mean('x'), mean('y')];
      },
    ),
  );
}

/** Editable curves for any mask, by Schneider's fitting (1990). */
export function curvesOfMask(mask: Mask): Curve[] {
  const rounded = (x: number, y: number): Point => ({
    x: Math.round(x * 100) / 100,
    y: Math.round(y * 100) / 100,
  });
  return traceOutlines(mask)
    .filter(({ steps }) => steps.length >= MIN_CRACKS)
    .map((outline) => {
      const stretches = runsOf(outline).flatMap((run) =>
        fitCurve(
          run.filter((_, at) => at % FIT_STRIDE === 0 || at === run.length - 1),
          FIT_ERROR,
        ),
      );
      return stretches.map(([[x, y], [afterX, afterY]], index) => {
        const [beforeX, beforeY] = stretches[(index + stretches.length - 1) % stretches.length][2];
        return {
          ...rounded(x, y),
          before: rounded(beforeX - x, beforeY - y),
          after: rounded(afterX - x, afterY - y),
        };
      });
    });
}
