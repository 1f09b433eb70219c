import { clamp } from '../../../image/geometry';
import { exactTurns } from '../../entropy/exact-math';
import type { Chain } from '../chain/pixel-chain';
import type { SampledCurve } from './geodesic';

/** Which point of the elastic curve each pixel of a chain answers to. It is asked about the pixels in order. */
export type Correspondence = (chain: Chain, at: number) => number;

/** The straight line, as it is sent. */
export interface Line {
  /** The point that the chain's first pixel answers to. */
  readonly start: number;
  /** From 0 to 31. */
  readonly slope: number;
}

export const SLOPE_BITS = 5;
const slopeOf = (index: number): number => 1 + (index - 16) / 128;
/** Tangents are taken over this many points each way, as single steps have only eight directions. */
const TANGENT_REACH = 2;
/** How far, in points, the warping may stray from even. */
const WARP_BAND = 40;

export function wrap(at: number, count: number): number {
  return ((at % count) + count) % count;
}

/** An angle in turns, brought within half a turn of 0. */
export function onCircle(turns: number): number {
  return turns - Math.round(turns);
}

/** Eq. 5. */
function tangents(xs: ArrayLike<number>, ys: ArrayLike<number>, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, at) => {
    const from = wrap(at - TANGENT_REACH, count);
    const to = wrap(at + TANGENT_REACH, count);
    return exactTurns(xs[to] - xs[from], ys[to] - ys[from]);
  });
}

/** The point of the curve to start from: where its first stretch runs most like the chain's, and all of it roughly so. */
function bestStart(own: Float64Array, other: Float64Array): number {
  const lead = Math.min(own.length, 64);
  let best = 0;
  let least = Infinity;
  for (let start = 0; start < other.length; start++) {
    let cost = 0;
    for (let sample = 0; sample < lead; sample++) {
      const spread = Math.floor((sample * own.length) / lead);
      const near = onCircle(own[sample] - other[(start + sample) % other.length]);
      const far = onCircle(
        own[spread] - other[(start + Math.floor((spread * other.length) / own.length)) % other.length],
      );
      cost += near * near + far * far;
    }
    if (cost < least) {
      best = start;
      least = cost;
    }
  }
  return best;
}

/** Dynamic time warping of the tangents' directions (section III-A): for each pixel, the last point matched with it. */
export function warp(own: Float64Array, other: Float64Array): Int32Array {
  const width = 2 * WARP_BAND + 1;
  const firstOf = (n: number): number => Math.round((n * (other.length - 1)) / (own.length - 1)) - WARP_BAND;
  const total = new Float32Array(own.length * width).fill(Infinity);
  const totalAt = (n: number, m: number): number =>
    n < 0 || m < firstOf(n) || m >= firstOf(n) + width ? Infinity : total[n * width + m - firstOf(n)];
  for (let n = 0; n < own.length; n++) {
    for (let m = Math.max(0, firstOf(n)); m < Math.min(other.length, firstOf(n) + width); m++) {
      const miss = onCircle(own[n] - other[m]);
      total[n * width + m - firstOf(n)] =
        miss * miss +
        (n + m === 0 ? 0 : Math.min(totalAt(n - 1, m - 1), totalAt(n - 1, m), totalAt(n, m - 1)));
    }
  }
  const matched = new Int32Array(own.length);
  for (let n = own.length - 1, m = other.length - 1; n > 0;) {
    matched[n] = Math.max(matched[n], m);
    const both = totalAt(n - 1, m - 1);
    const left = totalAt(n - 1, m);
    const down = totalAt(n, m - 1);
    if (down < both && down < left) m--;
    else {
      n = n - 1;
      m = both <= left && m > 0 ? m - 1 : m;
    }
  }
  return matched;
}

/** The least-squares line through the warping, and the point from which the warping set out. */
export function fitLine(chain: Chain, curve: SampledCurve): { line: Line; origin: number } {
  const count = curve.xs.length;
  const own = tangents(chain.xs, chain.ys, chain.moves.length);
  const other = tangents(curve.xs, curve.ys, count);
  const origin = bestStart(own, other);
  const matched = warp(
    own,
    other.map((_, at) => other[(origin + at) % count]),
  );
  const middle = (own.length - 1) / 2;
  const mean = matched.reduce((sum, m) => sum + m, 0) / own.length;
  const exact =
    matched.reduce((sum, m, n) => sum + (n - middle) * m, 0) /
    matched.reduce((sum, _, n) => sum + (n - middle) * (n - middle), 0);
  const slope = clamp(Math.round((exact - 1) * 128) + 16, 0, 31);
  return { origin, line: { slope, start: wrap(Math.round(origin + mean - slopeOf(slope) * middle), count) } };
}

/** The paper's correspondence. */
export function alongLine({ start, slope }: Line): Correspondence {
  return (_, at) => Math.round(start + slopeOf(slope) * at);
}

/** Points behind and ahead of the last one that are looked at, and how quickly the offset between the curves is learned. */
const LOOK_BACK = 3;
const LOOK_AHEAD = 12;
const OFFSET_RATE = 0.2;

/**
 * Ours, for outlines whose parts move apart, where no one line holds: the point that is nearest to the pixel,
 * allowing for the offset that the last few had. It needs only what the decoder has already.
 */
export function byNearness(curve: SampledCurve, start: number): Correspondence {
  const count = curve.xs.length;
  let point = start;
  let offsetX = curve.xs[start];
  let offsetY = curve.ys[start];
  return ({ xs, ys }, at) => {
    let least = Infinity;
    for (let other = point - LOOK_BACK, last = point + LOOK_AHEAD; other <= last && at > 0; other++) {
      const dx = curve.xs[wrap(other, count)] - offsetX - xs[at];
      const dy = curve.ys[wrap(other, count)] - offsetY - ys[at];
      if (dx * dx + dy * dy >= least) continue;
      least = dx * dx + dy * dy;
      point = other;
    }
    offsetX += (curve.xs[wrap(point, count)] - xs[at] - offsetX) * OFFSET_RATE;
    offsetY += (curve.ys[wrap(point, count)] - ys[at] - offsetY) * OFFSET_RATE;
    return point;
  };
}
