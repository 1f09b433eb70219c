import { DamagedError } from '../../../errors';
import { exactLog } from '../../entropy/exact-math';
import { CERTAIN, type BitCoder } from '../../entropy/range-coder';

/** A context weighs about this many of its latest bits. */
const MEMORY = 62;
const MARGIN = 256;
const LONGEST_NUMBER = 20;
/** The top eight bits of a probability -> the bits that its outcome costs. */
const COSTS = Float64Array.from({ length: 256 }, (_, at) => -exactLog((at + 0.5) / 256) / Math.LN2);

let contextCount = 0;

/** Sets so many contexts aside, and gives the first. Each part of the syntax does so as it is loaded. */
export function contexts(count: number): number {
  return (contextCount += count) - count;
}

/**
 * Binary decisions, each in a numbered context that learns its probability. While it `isPricing`, it codes nothing and
 * learns nothing, but adds to `price`. So the encoder weighs a choice by the very syntax that would write it.
 */
export class Bins {
  isPricing = false;
  /** In bits. */
  price = 0;
  private readonly probabilities = new Uint16Array(contextCount).fill(CERTAIN / 2);
  private readonly counts = new Uint8Array(contextCount);

  constructor(private readonly coder: BitCoder) {}

  priceOf(context: number, bit: boolean): number {
    const level = this.probabilities[context] >> 8;
    return COSTS[bit ? level : 255 - level];
  }

  flag(context: number, given: boolean): boolean {
    if (this.isPricing) {
      this.price += this.priceOf(context, given);
      return given;
    }
    const probability = this.probabilities[context];
    const bit = this.coder.code(Number(given), probability);
    const target = bit ? CERTAIN - MARGIN : MARGIN;
    this.probabilities[context] = probability + (((target - probability) / (this.counts[context] + 3)) | 0);
    if (this.counts[context] < MEMORY) this.counts[context]++;
    return bit === 1;
  }

  evenFlag(given: boolean): boolean {
    if (!this.isPricing) return this.coder.code(Number(given), CERTAIN / 2) === 1;
    this.price++;
    return given;
  }

  /** From 0 to `most`, as that many 1s and then a 0 unless it is `most`. Each place has the next context. */
  unary(context: number, most: number, given: number): number {
    let value = 0;
    while (value < most && this.flag(context + value, value < given)) value++;
    return value;
  }

  /** Exp-Golomb, whose length takes `count` contexts, the last of them for all further places. */
  number(context: number, count: number, given: number): number {
    const givenLength = 31 - Math.clz32(given + 1);
    let length = 0;
    while (this.flag(context + Math.min(length, count - 1), length < givenLength))
      if (++length > LONGEST_NUMBER) throw new DamagedError('a number is too long');
    let value = 1;
    for (let place = length - 1; place >= 0; place--)
      value = 2 * value + Number(this.evenFlag((((given + 1) >> place) & 1) === 1));
    return value - 1;
  }

  /** Its size, and then its sign unless it is 0. */
  signed(context: number, count: number, given: number): number {
    const size = this.number(context, count, Math.abs(given));
    return size > 0 && this.evenFlag(given < 0) ? -size : size;
  }
}
