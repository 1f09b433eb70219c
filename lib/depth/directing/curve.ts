import { clamp, type Point } from '../../image/geometry';
import { NEAREST, type DepthMap } from '../pixels';

/** What a map's levels become. It runs from (0, 0) to (1, 1) through these points, in which x rises and y never falls. */
export type DepthCurve = readonly Point[];

export const MOST_CURVE_POINTS = 8;
/** A subject is given this many times its share of the range, but no more than the second. */
const FAVOUR = 2;
const MOST_SHARE = 0.7;

/** A cubic that never turns back (Fritsch and Butland, 1984), so nothing changes places in depth. */
export function curveThrough(curve: DepthCurve): (level: number) => number {
  const points = [{ x: 0, y: 0 }, ...curve, { x: 1, y: 1 }];
  const slopes = points.slice(1).map(({ x, y }, at) => (y - points[at].y) / (x - points[at].x));
  const tangents = points.map((_, at) => {
    const before = slopes[Math.max(0, at - 1)];
    const after = slopes[Math.min(at, slopes.length - 1)];
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  });
  return (level) => {
    const at = clamp(
      points.findLastIndex(({ x }) => x <= level),
      0,
      slopes.length - 1,
    );
    const length = points[at + 1].x - points[at].x;
    const share = (level - points[at].x) / length;
    const bend = (tangents[at] - slopes[at]) * (1 - share) - (tangents[at + 1] - slopes[at]) * share;
    return points[at].y + length * share * (slopes[at] + (1 - share) * bend);
  };
}

let latest: { curve: DepthCurve; table: Uint16Array } | undefined;

export function curved({ width, height, data }: DepthMap, curve: DepthCurve): DepthMap {
  if (latest?.curve !== curve) {
    const levelOf = curveThrough(curve);
    const table = Uint16Array.from(
      { length: NEAREST + 1 },
      (_, at) => clamp(levelOf(at / NEAREST), 0, 1) * NEAREST + 0.5,
    );
    latest = { curve, table };
  }
  const { table } = latest;
  const levels = new Uint16Array(data.length);
  for (let pixel = 0; pixel < data.length; pixel++) levels[pixel] = table[data[pixel]];
  return { width, height, data: levels };
}

/** Gives the levels from `far` to `near` more of the range. What lies behind and in front gives up room in proportion. */
export function curveFavouring(far: number, near: number): DepthCurve {
  const low = clamp(Math.min(far, near - 0.05), 0.02, 0.93);
  const high = clamp(near, low + 0.05, 0.98);
  const share = high - low;
  const squeeze = (1 - Math.max(share, Math.min(FAVOUR * share, MOST_SHARE))) / (1 - share);
  return [
    { x: low, y: low * squeeze },
    { x: high, y: 1 - (1 - high) * squeeze },
  ];
}
