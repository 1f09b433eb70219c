import type { Chain } from '../chain/pixel-chain';

/** A closed curve. The point after the last is the first. */
export interface SampledCurve {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** The reparametrization is searched with a sample for about this many pixels, and at most this many samples. */
const PIXELS_A_SAMPLE = 3;
const MAX_SAMPLES = 512;
/** Samples of each curve that one move of the search may take: slopes from a third to three. */
// prettier-ignore
const MOVES = [[1, 1], [1, 2], [2, 1], [2, 3], [3, 2], [1, 3], [3, 1]];
/** How far, as a share of the curve, the matching may stray from even. */
const BAND = 0.12;

/** `at` counts pixels along a closed chain, and may be fractional or beyond its ends. */
function along(values: readonly number[], at: number): number {
  const length = values.length - 1;
  const whole = Math.floor(at);
  const index = ((whole % length) + length) % length;
  return values[index] + (values[index + 1] - values[index]) * (at - whole);
}

/** Eq. 3: the square-root velocity between each of a run of places on a chain and the next. */
function squareRootVelocity(
  { xs, ys }: Chain,
  count: number,
  placeOf: (sample: number) => number,
): SampledCurve {
  const q = { xs: new Float64Array(count), ys: new Float64Array(count) };
  for (let sample = 0; sample < count; sample++) {
    const dx = along(xs, placeOf(sample + 1)) - along(xs, placeOf(sample));
    const dy = along(ys, placeOf(sample + 1)) - along(ys, placeOf(sample));
    const root = Math.sqrt(Math.sqrt(dx * dx + dy * dy)) || 1;
    q.xs[sample] = dx / root;
    q.ys[sample] = dy / root;
  }
  return q;
}

/** The sample of `second` to start from that makes the two most alike. */
function bestStart(first: SampledCurve, second: SampledCurve): number {
  const count = first.xs.length;
  let best = 0;
  let most = -Infinity;
  for (let shift = 0; shift < count; shift++) {
    let likeness = 0;
    for (let at = 0, other = shift; at < count; at++, other = other + 1 === count ? 0 : other + 1)
      likeness += first.xs[at] * second.xs[other] + first.ys[at] * second.ys[other];
    if (likeness > most) {
      best = shift;
      most = likeness;
    }
  }
  return best;
}

/**
 * For each sample of `first`, and its end, the place on `second` that it goes to: the γ that brings q2(γ)√γ' nearest to q1
 * (Srivastava and others, 2011), by dynamic programming. Norms do not change with γ, so the inner product is maximized.
 */
function reparametrize(first: SampledCurve, second: SampledCurve): Float64Array {
  const count = first.xs.length;
  const band = Math.ceil(BAND * count) + 2;
  const cell = (i: number, j: number): number => i * (2 * band + 1) + j - i + band;
  const score = new Float64Array(cell(count + 1, count + 1)).fill(-Infinity);
  const arrival = new Uint8Array(score.length);
  score[cell(0, 0)] = 0;
  for (let i = 1; i <= count; i++) {
    for (let j = Math.max(1, i - band); j <= Math.min(count, i + band); j++) {
      for (let move = 0; move < MOVES.length; move++) {
        const across = MOVES[move][0];
        const up = MOVES[move][1];
        if (across > i || up > j || Math.abs(j - up - i + across) > band) continue;
        const pieces = across * up;
        let inner = 0;
        for (let piece = 0; piece < pieces; piece++) {
          const a = i - across + ((piece / up) | 0);
          const b = j - up + ((piece / across) | 0);
          inner += first.xs[a] * second.xs[b] + first.ys[a] * second.ys[b];
        }
        const total = score[cell(i - across, j - up)] + inner / Math.sqrt(pieces);
        if (total <= score[cell(i, j)]) continue;
        score[cell(i, j)] = total;
        arrival[cell(i, j)] = move;
      }
    }
  }
  const gamma = new Float64Array(count + 1);
  for (let i = count, j = count; i > 0;) {
    const [across, up] = MOVES[arrival[cell(i, j)]];
    for (let back = 0; back < across; back++) gamma[i - back] = j - (back * up) / across;
    i -= across;
    j -= up;
  }
  return gamma;
}

/** The least stretching and bending that turns one closed chain into another: a straight line between their square-root velocities. */
export class Geodesic {
  private readonly ends: [SampledCurve, SampledCurve];

  constructor(first: Chain, second: Chain) {
    const firstLength = first.moves.length;
    const secondLength = second.moves.length;
    const samples = Math.min(Math.ceil(firstLength / PIXELS_A_SAMPLE), MAX_SAMPLES);
    const coarse = (chain: Chain, start: number): SampledCurve =>
      squareRootVelocity(chain, samples, (sample) => ((sample + start) * chain.moves.length) / samples);
    const start = bestStart(coarse(first, 0), coarse(second, 0));
    const gamma = reparametrize(coarse(first, 0), coarse(second, start));
    const onSecond = (pixel: number): number => {
      const sample = (pixel * samples) / firstLength;
      const whole = Math.min(Math.floor(sample), samples - 1);
      return (
        ((gamma[whole] + (gamma[whole + 1] - gamma[whole]) * (sample - whole) + start) * secondLength) /
        samples
      );
    };
    this.ends = [
      squareRootVelocity(first, firstLength, (pixel) => pixel),
      squareRootVelocity(second, firstLength, onSecond),
    ];
  }

  /** Eq. 4, `share` of the way along. It starts at (0, 0), and what it fails to close by is spread over all its points. */
  at(share: number): SampledCurve {
    const [from, to] = this.ends;
    const count = from.xs.length;
    const curve = { xs: new Float64Array(count), ys: new Float64Array(count) };
    let x = 0;
    let y = 0;
    for (let at = 0; at < count; at++) {
      curve.xs[at] = x;
      curve.ys[at] = y;
      const qx = from.xs[at] + (to.xs[at] - from.xs[at]) * share;
      const qy = from.ys[at] + (to.ys[at] - from.ys[at]) * share;
      const speed = Math.sqrt(qx * qx + qy * qy);
      x += qx * speed;
      y += qy * speed;
    }
    for (let at = 0; at < count; at++) {
      curve.xs[at] -= (x * at) / count;
      curve.ys[at] -= (y * at) / count;
    }
    return curve;
  }
}
