import { clamp } from '../../../image/geometry';
import { MOST_GAIN, MOST_OFFSET, OFFSET_STEP, UNLEVELLED } from './header-syntax';
import type { Judge } from './judge';
import type { Levelling } from './picture';
import { UNIT_WEIGHT } from './target';
import type { Samples, Workspace } from './workspace';

const SPACING = 12;
/** In each round of the fit, a sample that lies this many levels off the line counts half. Such samples have moved. */
const TOLERANCES = [400, 96, 48, 24, 24];
const LARGEST_ERROR = 72;
/** Draws the gain to 0 in a map that spans fewer levels than about this. */
const LEAST_SPREAD = 100;
const LEAST_BITS_SAVED = 30;
const LEAST_SHARE_SAVED = 0.03;

interface Pair {
  readonly before: number;
  readonly change: number;
  readonly weight: number;
}

const errorOf = ({ before, change }: Pair, { gain, offset }: Levelling): number =>
  change - (gain * before) / 256 - offset;

/** One round of iteratively reweighted least squares. */
function refitted(pairs: readonly Pair[], line: Levelling, tolerance: number): Levelling {
  let total = 0;
  let befores = 0;
  let changes = 0;
  let squares = 0;
  let products = 0;
  for (const pair of pairs) {
    const off = errorOf(pair, line) / tolerance;
    const weight = pair.weight / (1 + off * off);
    total += weight;
    befores += weight * pair.before;
    changes += weight * pair.change;
    squares += weight * pair.before * pair.before;
    products += weight * pair.before * pair.change;
  }
  const spread = squares - (befores * befores) / total + total * LEAST_SPREAD * LEAST_SPREAD;
  const gain = clamp(
    Math.round((256 * (products - (befores * changes) / total)) / spread),
    -MOST_GAIN,
    MOST_GAIN,
  );
  const offset = OFFSET_STEP * Math.round((changes - (gain * befores) / 256) / total / OFFSET_STEP);
  // Rounding can give −0, which is no small integer to the engine, and slows all that reads it.
  return { gain: gain | 0, offset: clamp(offset, -MOST_OFFSET, MOST_OFFSET) | 0 };
}

/** The change of scale from a reference to the map that is being coded, if it is clear enough to be worth its bits. */
export function findLevelling(
  { shorts, size, stride }: Workspace,
  { planes, lambda }: Judge,
  reference: Samples,
): Levelling {
  const pairs: Pair[] = [];
  for (let y = Math.min(4, size.height - 1); y < size.height; y += SPACING) {
    for (let x = Math.min(4, size.width - 1); x < size.width; x += SPACING) {
      const at = (y * stride) / 2 + x;
      const weight = shorts[planes.weights.address / 2 + at] / UNIT_WEIGHT;
      const before = shorts[reference.address / 2 + at];
      if (weight > 0) pairs.push({ before, change: shorts[planes.levels.address / 2 + at] - before, weight });
    }
  }
  if (pairs.length === 0) return UNLEVELLED;
  function costOf(line: Levelling): number {
    let sum = 0;
    for (const pair of pairs) {
      const error = pair.weight * Math.min(LARGEST_ERROR, Math.abs(errorOf(pair, line)));
      sum += error * error;
    }
    return sum * SPACING * SPACING;
  }
  const line = TOLERANCES.reduce((last, tolerance) => refitted(pairs, last, tolerance), UNLEVELLED);
  const plain = costOf(UNLEVELLED);
  return plain - costOf(line) > Math.max(LEAST_BITS_SAVED * lambda, LEAST_SHARE_SAVED * plain)
    ? line
    : UNLEVELLED;
}
