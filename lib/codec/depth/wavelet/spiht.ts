import { BitModel, codeBits } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import type { Forest } from './forest';

/** Bit plane p has the threshold 2^p times this. */
const LEAST_THRESHOLD = 1 / 1024;
const PLANE_BITS = 6;
/** The kinds of decision. Each has one probability, and no context. */
const POINT = 0;
const NEW_POINT = 1;
const DESCENDANTS = 2;
const GRANDCHILDREN = 3;
const SIGN = 4;
const REFINEMENT = 5;
/** Where in its interval a coefficient is put. Small ones are commoner. */
const FIRST_GUESS = 1.4;

/** For each node, the largest size among its descendants, and among those that are not its children. */
function largestUnder(
  { firstChildren, childCounts }: Forest,
  coefficients: Float64Array,
): [Float64Array, Float64Array] {
  const descendants = new Float64Array(coefficients.length);
  const grandchildren = new Float64Array(coefficients.length);
  for (let node = coefficients.length - 1; node >= 0; node--) {
    for (let child = firstChildren[node]; child < firstChildren[node] + childCounts[node]; child++) {
      grandchildren[node] = Math.max(grandchildren[node], descendants[child]);
      descendants[node] = Math.max(descendants[node], descendants[child], Math.abs(coefficients[child]));
    }
  }
  return [descendants, grandchildren];
}

/** An encoder stops at a squared error, and a decoder after as many decisions as that took. */
export type Stop =
  { readonly coefficients: Float64Array; readonly error: number } | { readonly decisions: number };

/** Set partitioning in hierarchical trees (Said and Pearlman, 1996), over all objects at once, so it can stop anywhere. */
export function codeSpiht(
  coder: BitCoder,
  forest: Forest,
  stop: Stop,
): { coefficients: Float64Array; decisions: number } {
  const { roots, firstChildren, childCounts, isInside } = forest;
  const found = new Float64Array(isInside.length);
  const given = 'coefficients' in stop ? stop.coefficients : found;
  const [descendants, grandchildren] = 'coefficients' in stop ? largestUnder(forest, given) : [found, found];
  const floors = new Float64Array(found.length);
  const flags = new BitModel(6);
  let error = given.reduce((sum, value) => sum + value * value, 0);
  let decisions = 0;
  const isOver = (): boolean => ('decisions' in stop ? decisions >= stop.decisions : error <= stop.error);
  /** Once it is over, every answer is no. */
  const ask = (kind: number, answer: boolean): boolean =>
    !isOver() && ++decisions > 0 && flags.code(coder, answer, kind) === 1;
  function put(node: number, value: number): void {
    error +=
      (given[node] - value) * (given[node] - value) -
      (given[node] - found[node]) * (given[node] - found[node]);
    found[node] = value;
  }

  const largest = given.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  let planes = 0;
  let threshold = LEAST_THRESHOLD / 2;
  for (let size = LEAST_THRESHOLD; size <= largest; size *= 2) planes++;
  planes = codeBits(coder, PLANE_BITS, planes);
  for (let plane = 0; plane < planes; plane++) threshold *= 2;

  let insignificant = [...roots];
  /** A node stands for its descendants, and its complement for those of its children. */
  let sets = roots.filter((root) => childCounts[root] > 0);
  const significant: number[] = [];
  function isSignificant(node: number, kind: number): boolean {
    if (!ask(kind, Math.abs(given[node]) >= threshold)) return false;
    put(node, (flags.code(coder, given[node] < 0, SIGN) ? -FIRST_GUESS : FIRST_GUESS) * threshold);
    floors[node] = threshold;
    return significant.push(node) > 0;
  }
  for (; threshold >= LEAST_THRESHOLD && !isOver(); threshold /= 2) {
    const older = significant.length;
    insignificant = insignificant.filter((node) => !isSignificant(node, POINT));
    const kept: number[] = [];
    for (const set of sets) {
      const node = set < 0 ? ~set : set;
      if (
        !ask(
          set < 0 ? GRANDCHILDREN : DESCENDANTS,
          (set < 0 ? grandchildren : descendants)[node] >= threshold,
        )
      ) {
        kept.push(set);
        continue;
      }
      let hasGrandchildren = false;
      for (let child = firstChildren[node]; child < firstChildren[node] + childCounts[node]; child++) {
        hasGrandchildren ||= childCounts[child] > 0;
        if (set < 0 && childCounts[child] > 0) sets.push(child);
        if (set >= 0 && isInside[child] && !isSignificant(child, NEW_POINT)) insignificant.push(child);
      }
      if (set >= 0 && hasGrandchildren) sets.push(~node);
    }
    sets = kept;
    for (let at = 0; at < older && !isOver(); at++) {
      const node = significant[at];
      if (ask(REFINEMENT, Math.abs(given[node]) >= floors[node] + threshold)) floors[node] += threshold;
      put(node, Math.sign(found[node]) * (floors[node] + threshold / 2));
    }
  }
  return { coefficients: found, decisions };
}
