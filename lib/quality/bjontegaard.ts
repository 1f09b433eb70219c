import { LeastSquares } from '../depth/fit/least-squares';

export interface RatePoint {
  readonly bytes: number;
  readonly quality: number;
}

type RateCurve = readonly (readonly [x: number, y: number])[];

/** The mean from `from` to `to` of the cubic that fits the curve, or of a lower degree if it has few points. */
function meanOver(curve: RateCurve, from: number, to: number): number {
  const terms = Math.min(4, new Set(curve.map(([x]) => x)).size);
  const [first, last] = [Math.min, Math.max].map((end) => end(...curve.map(([x]) => x)));
  const scaled = (x: number): number => (8 * (x - (first + last) / 2)) / (last - first);
  const fit = new LeastSquares(terms);
  for (const [x, y] of curve)
    fit.add(
      Array.from({ length: terms }, (_, power) => [power, scaled(x) ** power]),
      y,
    );
  const factors = fit.solve();
  const integral = (x: number): number =>
    factors.reduce((sum, factor, power) => sum + (factor * x ** (power + 1)) / (power + 1), 0);
  return (integral(scaled(to)) - integral(scaled(from))) / (scaled(to) - scaled(from));
}

function meanGap(test: RateCurve, anchor: RateCurve): number | null {
  const [ofTest, ofAnchor] = [test, anchor].map((curve) => curve.map(([x]) => x));
  const from = Math.max(Math.min(...ofTest), Math.min(...ofAnchor));
  const to = Math.min(Math.max(...ofTest), Math.max(...ofAnchor));
  return to > from ? meanOver(test, from, to) - meanOver(anchor, from, to) : null;
}

/** Bjøntegaard's (VCEG-M33) mean saving at equal quality, and mean gain at equal rate. Null where the curves do not overlap. */
export function bjontegaard(
  test: readonly RatePoint[],
  anchor: readonly RatePoint[],
): { percentSaved: number | null; decibelsGained: number | null } {
  const byRate = (points: readonly RatePoint[]): RateCurve =>
    points.map(({ bytes, quality }) => [Math.log(bytes), quality]);
  const byQuality = (points: readonly RatePoint[]): RateCurve => byRate(points).map(([x, y]) => [y, x]);
  const logRatio = meanGap(byQuality(test), byQuality(anchor));
  return {
    percentSaved: logRatio === null ? null : -100 * Math.expm1(logRatio),
    decibelsGained: meanGap(byRate(test), byRate(anchor)),
  };
}
