import type { Size } from '../../../image/geometry';
import { inRange } from '../../entropy/models';
import { contexts, type Bins } from './bins';
import { FREQUENCIES, scanOf, stepOf } from './transform';

const BANDS = 4;
const CROWDS = 4;
const IS_ZERO = contexts(2 * BANDS * CROWDS);
const IS_LAST = contexts(2 * 8 * 2);
const SIZE = contexts(2 * CROWDS * 3);
/** The mean of the largest block, from the farthest to the nearest. */
const LARGEST_COEFFICIENT = 1 << 19;

const ROW = FREQUENCIES + 2;
/** The sizes of the block's levels so far, with two rows and columns of zeros before them. */
const sizes = new Uint8Array(ROW * ROW);

/** How large the levels just before a coefficient are, from 0 up to `CROWDS`. */
function crowdAt(x: number, y: number): number {
  const at = (y + 2) * ROW + x + 2;
  const sum =
    2 * (sizes[at - 1] + sizes[at - ROW]) + sizes[at - 2] + sizes[at - 2 * ROW] + sizes[at - ROW - 1];
  return sum === 0 ? 0 : sum < 3 ? 1 : sum < 6 ? 2 : 3;
}

function note(x: number, y: number, size: number): void {
  sizes[(y + 2) * ROW + x + 2] = Math.min(size, 3);
}

const kindOf = ({ width }: Size): number => Number(width > FREQUENCIES);

function zeroContext(kind: number, diagonal: number, crowd: number): number {
  const band = diagonal < 2 ? diagonal : diagonal < 5 ? 2 : 3;
  return IS_ZERO + (kind * BANDS + band) * CROWDS + crowd;
}

function lastContext(kind: number, diagonal: number, size: number): number {
  const band = diagonal < 4 ? diagonal : Math.min(7, 2 + (diagonal >> 1));
  return IS_LAST + (kind * 8 + band) * 2 + Number(size > 1);
}

const sizeContext = (diagonal: number, crowd: number): number =>
  SIZE + (Number(diagonal > 0) * CROWDS + crowd) * 3;

/** Writes `given`, or reads if there is none. */
export function codeLevels(bins: Bins, block: Size, quantizer: number, given?: readonly number[]): number[] {
  const most = LARGEST_COEFFICIENT / stepOf(quantizer);
  const { across, down } = scanOf(block);
  const kind = kindOf(block);
  const levels: number[] = [];
  sizes.fill(0);
  for (let at = 0; at < across.length; at++) {
    const diagonal = across[at] + down[at];
    const crowd = crowdAt(across[at], down[at]);
    const level = given ? given[at] : 0;
    const isEnd = at === across.length - 1;
    if (!isEnd && bins.flag(zeroContext(kind, diagonal, crowd), level === 0)) {
      levels.push(0);
      continue;
    }
    const size = 1 + bins.number(sizeContext(diagonal, crowd), 3, Math.abs(level) - 1);
    note(across[at], down[at], inRange(size, 1, most, "a coefficient's level"));
    levels.push(bins.evenFlag(level < 0) ? -size : size);
    if (isEnd || bins.flag(lastContext(kind, diagonal, size), at + 1 === given?.length)) break;
  }
  return levels;
}

/**
 * Quantizes by rate and distortion. Each level is the better of the two nearest, given those before it, and the block
 * ends where the sum is least. `coefficients` are in steps and in scanning order, and a bit is worth `lambda` squared steps.
 */
export function chooseLevels(
  bins: Bins,
  block: Size,
  coefficients: Float64Array,
  count: number,
  lambda: number,
): number[] {
  const { across, down } = scanOf(block);
  const kind = kindOf(block);
  const levels: number[] = [];
  // Against leaving all of them 0.
  let cost = 0;
  let leastCost = 0;
  let length = 0;
  sizes.fill(0);
  for (let at = 0; at < count; at++) {
    const wanted = Math.abs(coefficients[at]);
    const diagonal = across[at] + down[at];
    const crowd = crowdAt(across[at], down[at]);
    const context = zeroContext(kind, diagonal, crowd);
    let size = 0;
    let added = lambda * bins.priceOf(context, true);
    const nearest = Math.floor(wanted + 0.5);
    for (let tried = nearest; tried >= Math.max(1, nearest - 1); tried--) {
      bins.price = 1 + bins.priceOf(context, false);
      bins.number(sizeContext(diagonal, crowd), 3, tried - 1);
      const own = tried * (tried - 2 * wanted) + lambda * bins.price;
      const last = lastContext(kind, diagonal, tried);
      const ending = cost + own + lambda * bins.priceOf(last, true);
      const goingOn = own + lambda * bins.priceOf(last, false);
      if (goingOn >= added && (ending >= leastCost || size > 0)) continue;
      size = tried;
      added = goingOn;
      if (ending < leastCost) {
        leastCost = ending;
        length = at + 1;
      }
    }
    cost += added;
    note(across[at], down[at], size);
    levels.push(coefficients[at] < 0 ? 0 - size : size);
  }
  levels.length = length;
  return levels;
}
