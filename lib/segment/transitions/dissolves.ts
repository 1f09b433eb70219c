// In a dissolve, two unrelated pictures are mixed as (1 - t) A + t B. However they move, their mean brightness then follows
// a straight line, and the energy of their detail follows the parabola (1 - t)² A + t² B.
import { changesEverywhere } from './coverage';
import { correlationOf, type Glance } from './glance';

export interface Dissolve {
  /** From the clean frame before it to the clean frame after it. */
  readonly steps: number;
  /** Lower is better. */
  readonly misfit: number;
}

const LEAST_STEPS = 4;
const MOST_MISFIT = 0.3;
/** With less than this, an end is a blank, and the dissolve is a fade. */
const LEAST_DETAIL = 2e-5;
/** Halfway, the parabola is at a quarter of its ends' sum. Most spans are ruled out by being far above that. */
const MOST_IN_THE_MIDDLE = 0.4;
/** Frames that follow each other correlate less than this only at a cut, or in action too wild to judge. */
const LEAST_STEP_CORRELATION = 0.55;

/** How far the detail strays from the parabola, as a share of how far that dips below a straight line. */
function detailMisfit(span: readonly Glance[], band: number): number {
  const steps = span.length - 1;
  const from = span[0].detail[band];
  const to = span[steps].detail[band];
  let misses = 0;
  let dips = 0;
  for (let at = 1; at < steps; at++) {
    const share = at / steps;
    const mixed = (1 - share) ** 2 * from + share ** 2 * to;
    misses += Math.log(span[at].detail[band] / mixed) ** 2;
    dips += Math.log(((1 - share) * from + share * to) / mixed) ** 2;
  }
  return Math.sqrt(misses / dips);
}

/** How far the mean strays from the line, as a share of the difference between two unrelated pictures. */
function meanMisfit(span: readonly Glance[]): number {
  const steps = span.length - 1;
  const from = span[0];
  const to = span[steps];
  const change = to.mean - from.mean;
  const misses = span.reduce((sum, { mean }, at) => sum + (mean - from.mean - (change * at) / steps) ** 2, 0);
  return Math.sqrt(misses / steps / (from.variance + to.variance + change ** 2));
}

/** The dissolve that is best followed by the last of these frames, if any is. */
export function dissolveBefore(glances: readonly Glance[]): Dissolve | undefined {
  const after = glances.length - 1;
  const end = glances[after];
  if (end.detail[0] < LEAST_DETAIL) return undefined;
  let best: Dissolve | undefined;
  for (let before = after - LEAST_STEPS; before >= 0; before--) {
    const [start] = glances[before].detail;
    const [middle] = glances[(before + after) >> 1].detail;
    if (start < LEAST_DETAIL || middle > MOST_IN_THE_MIDDLE * (start + end.detail[0])) continue;
    const span = glances.slice(before);
    const misfit = (detailMisfit(span, 0) + detailMisfit(span, 1)) / 2 + meanMisfit(span);
    if (misfit < (best?.misfit ?? MOST_MISFIT)) best = { steps: after - before, misfit };
  }
  if (!best) return undefined;
  const span = glances.slice(after - best.steps);
  const isGradual = span.slice(1).every((each, at) => correlationOf(span[at], each) > LEAST_STEP_CORRELATION);
  return isGradual && changesEverywhere(span[0].whole, span[best.steps >> 1].whole, end.whole)
    ? best
    : undefined;
}
