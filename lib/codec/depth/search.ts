import { clamp } from '../../image/geometry';
import { exactExp, exactLog } from '../entropy/exact-math';
import type { Attempt, Trial } from './method';

/** No frame's mean squared error is above `mostError`, or else there are no more than `mostBytes`. */
export type Limit = { readonly mostError: number } | { readonly mostBytes: number };

const MOST_TRIES = 9;
const TRIES_OF_STRUCTURE = 4;
/** Near enough to the limit, as the log of a ratio: under 0.1 dB, or 0.6% of the bytes. */
const NEAR_ERROR = 0.02;
const NEAR_BYTES = 0.006;
const LEAST_COARSENESS = 1e-3;

export function isWithin({ bytes, errors }: Attempt, limit: Limit): boolean {
  return 'mostBytes' in limit
    ? bytes.length <= limit.mostBytes
    : errors.every((error) => error <= limit.mostError);
}

/** Of two attempts within a limit. */
export function isBetter(a: Attempt, b: Attempt, limit: Limit): boolean {
  const [first, second] = [a, b].map(({ errors }) => errors.reduce((sum, error) => sum + error));
  return 'mostBytes' in limit && first !== second ? first < second : a.bytes.length < b.bytes.length;
}

/** The best attempt within the limit, by the secant method on logarithms. If there is none, the one at the end of the range. */
export async function searchCoarseness(
  trial: Trial,
  limit: Limit,
  finest: number,
  peak: number,
  onTry?: () => unknown,
): Promise<Attempt> {
  const isByBytes = 'mostBytes' in limit;
  if (!isByBytes && limit.mostError === 0) return trial({ structure: finest, detail: finest });
  const lowest = exactLog(Math.max(finest, LEAST_COARSENESS));
  const highest = exactLog(4 * peak * peak);
  /** Above 0 when too coarse. */
  const excessOf = ({ bytes, errors }: Attempt): number =>
    isByBytes
      ? exactLog(Math.max(limit.mostBytes, 1) / bytes.length)
      : exactLog(Math.max(...errors, 1e-9) / limit.mostError);
  const [usualSlope, near] = isByBytes ? [0.35, NEAR_BYTES] : [1, NEAR_ERROR];

  let best: Attempt | undefined;
  let at = clamp(exactLog(isByBytes ? (peak * peak) / 30_000 : limit.mostError), lowest, highest);
  let structure = 0;
  let last: { at: number; excess: number } | undefined;
  let low = -Infinity;
  let high = Infinity;
  for (let tries = 0; ; tries++) {
    const detail = at === lowest ? finest : exactExp(at);
    if (tries < TRIES_OF_STRUCTURE || !best) structure = detail;
    const attempt = await trial({ structure, detail });
    await onTry?.();
    const excess = excessOf(attempt);
    if (isWithin(attempt, limit) && (!best || isBetter(attempt, best, limit))) best = attempt;
    const isAtEnd = excess > 0 ? at === lowest : at === highest;
    if (isAtEnd || (best && (Math.abs(excessOf(best)) < near || tries + 1 >= MOST_TRIES)))
      return best ?? attempt;

    [low, high] = excess > 0 ? [low, at] : [at, high];
    const slope =
      last && last.at !== at
        ? clamp((excess - last.excess) / (at - last.at), usualSlope / 8, 4 * usualSlope)
        : usualSlope;
    last = { at, excess };
    // It aims just inside the limit, and further inside the longer it has missed.
    const margin = (isByBytes ? 1 : -1) * (best ? near / 2 : (near / 2) * (1 << tries));
    at += clamp((margin - excess) / slope, -3 - tries, 3 + tries);
    if (best && (at <= low || at >= high) && Number.isFinite(low + high)) at = (low + high) / 2;
    at = clamp(at, lowest, highest);
  }
}
