import { DamagedError } from '../../errors';
import { CERTAIN, type BitCoder } from './range-coder';

/** A context weighs about this many of its latest bits. */
const MEMORY = 255;
/** Probabilities stay this far from 0 and 1, which bounds how much a byte of input can make a decoder do. */
const MARGIN = 128;

/** Learns the probability of a 1 in each of a number of contexts. */
export class BitModel {
  private readonly probabilities: Uint16Array;
  private readonly counts: Uint8Array;

  constructor(contexts = 1) {
    this.probabilities = new Uint16Array(contexts).fill(CERTAIN / 2);
    this.counts = new Uint8Array(contexts);
  }

  code(coder: BitCoder, given: number | boolean, context = 0): number {
    const probability = this.probabilities[context];
    const bit = coder.code(Number(given), probability);
    // Until memory fills, this is the Krichevsky-Trofimov estimate.
    const target = bit ? CERTAIN - MARGIN : MARGIN;
    this.probabilities[context] = probability + (((target - probability) / (this.counts[context] + 2)) | 0);
    if (this.counts[context] < MEMORY) this.counts[context]++;
    return bit;
  }
}

/** For a bit that is 1 only once in thousands of times, which `BitModel` would overcharge for. Its callers bound their own work. */
export class RareBitModel {
  private readonly ones: Float64Array;
  private readonly totals: Float64Array;

  constructor(contexts: number) {
    this.ones = new Float64Array(contexts);
    this.totals = new Float64Array(contexts);
  }

  code(coder: BitCoder, given: boolean, context: number): number {
    const probability = (CERTAIN * (this.ones[context] + 0.4)) / (this.totals[context] + 2);
    const bit = coder.code(Number(given), probability < 1 ? 1 : probability | 0);
    this.ones[context] += bit;
    this.totals[context]++;
    return bit;
  }
}

const MAX_BITS = 30;

/** Exp-Golomb numbers, with a learned length and a learned first bit after it. */
export class NumberModel {
  private readonly longer = new BitModel(MAX_BITS + 1);
  private readonly leading = new BitModel(MAX_BITS + 1);

  unsigned(coder: BitCoder, given: number): number {
    const givenLength = 31 - Math.clz32(given + 1);
    let length = 0;
    while (this.longer.code(coder, length < givenLength, length)) {
      if (++length >= MAX_BITS) throw new DamagedError('a number is too long');
    }
    let value = 1;
    for (let place = length - 1; place >= 0; place--) {
      const bit = ((given + 1) >> place) & 1;
      value =
        value * 2 + (value === 1 ? this.leading.code(coder, bit, length) : coder.code(bit, CERTAIN / 2));
    }
    return value - 1;
  }

  /** 0, 1, -1, 2, -2 and so on are coded as 0, 1, 2, 3, 4. */
  signed(coder: BitCoder, given: number): number {
    const folded = this.unsigned(coder, given > 0 ? 2 * given - 1 : -2 * given);
    return folded & 1 ? (folded + 1) / 2 : 0 - folded / 2;
  }
}

/** Passes on a decoded number if it is within bounds. */
export function inRange(value: number, low: number, high: number, what: string): number {
  if (value >= low && value <= high) return value;
  throw new DamagedError(`${what} is ${value}, outside ${low} to ${high}`);
}

/** A number in a fixed count of bits, high first, each at even probabilities. */
export function codeBits(coder: BitCoder, count: number, given = 0): number {
  let value = 0;
  for (let place = count - 1; place >= 0; place--)
    value = value * 2 + coder.code((given >> place) & 1, CERTAIN / 2);
  return value;
}

/** One of `count` equally likely numbers from 0, by halving. The lower part has `count >> 1` of them. */
export function codeBelow(coder: BitCoder, count: number, given = 0): number {
  let low = 0;
  for (let left = count; left > 1;) {
    const lower = left >> 1;
    const isUpper = coder.code(Number(given >= low + lower), Math.floor((CERTAIN * (left - lower)) / left));
    [low, left] = isUpper ? [low + lower, left - lower] : [low, lower];
  }
  return low;
}
