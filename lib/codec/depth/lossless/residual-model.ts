import { join } from '../../contours/mixed/contexts';
import { Mixer } from '../../entropy/mixer';
import type { BitCoder } from '../../entropy/range-coder';

const PREDICTORS = 6;
const CONTEXTS = 5;
/** Questions are numbered from these. */
const IS_ZERO = 0;
const IS_NEGATIVE = 1;
const IS_LONGER = 2;
const NEXT_BIT = 20;
const LONGEST = 16;

/** Half-octaves. */
const sizeClass = (size: number): number => 32 - Math.clz32(Math.min(size * size, 0x7fffffff));

/** Codes a level against a blend of predictors, each trusted by how well it did on the pixels around. */
export class ResidualModel {
  private readonly mixer = new Mixer({
    contexts: CONTEXTS,
    opinions: 1,
    selectors: [NEXT_BIT + 2 * LONGEST],
    slotBits: 16,
  });
  private readonly contexts = new Int32Array(CONTEXTS);
  private readonly guesses = new Float64Array(PREDICTORS);
  private readonly misses = new Float64Array(PREDICTORS);
  private readonly around: Int32Array;

  constructor(
    private readonly coder: BitCoder,
    private readonly stride: number,
  ) {
    this.around = Int32Array.of(-1, -stride, 1 - stride, -1 - stride, -2, -2 * stride);
    this.mixer.opinions[0] = 0.4;
  }

  /** The level is known to be none of the first `refusedCount` of `refused`. */
  code(
    levels: Int32Array,
    before: Int32Array,
    at: number,
    refused: Int32Array,
    refusedCount: number,
    given: number,
  ): number {
    const { contexts, stride, guesses, misses, around } = this;
    misses.fill(0.5);
    for (let index = 0; index < around.length; index++) {
      this.guess(levels, before, at + around[index]);
      for (let each = 0; each < PREDICTORS; each++)
        misses[each] += Math.abs(guesses[each] - levels[at + around[index]]) * (index < 2 ? 2 : 1);
    }
    this.guess(levels, before, at);
    let sum = 0;
    let total = 0;
    let least = Infinity;
    for (let each = 0; each < PREDICTORS; each++) {
      const weight = 1 / (misses[each] * misses[each] * misses[each]);
      sum += weight * guesses[each];
      total += weight;
      least = Math.min(least, misses[each]);
    }
    const base = Math.round(sum / total);
    const left = levels[at - 1] - base;
    const above = levels[at - stride] - base;
    const right = levels[at - stride + 1] - base;
    const spread = guesses.reduce(
      (most, guess, each) => (misses[each] < 2 * least ? Math.max(most, Math.abs(guess - base)) : most),
      0,
    );
    const signed = (gap: number): number => Math.sign(gap) * sizeClass(gap);
    contexts[0] = join(sizeClass(least), refusedCount);
    contexts[1] = join(join(sizeClass(least) >> 1, sizeClass(spread)), Math.round(4 * (sum / total - base)));
    contexts[2] = join(join(signed(left), signed(above)), signed(right) >> 1);
    contexts[3] =
      refusedCount > 0
        ? base
        : join(signed(Math.round(guesses[0] - base)), signed(Math.round(guesses[1] - base)));
    contexts[4] = join(signed(before[at] - base), sizeClass(least) >> 2);

    let isBaseRefused = false;
    for (let index = 0; index < refusedCount; index++) isBaseRefused ||= refused[index] === base;
    if (!isBaseRefused && this.ask(IS_ZERO, given === base)) return base;
    const sign = this.ask(IS_NEGATIVE, given < base) ? -1 : 1;
    for (let index = 2; index < CONTEXTS; index++) contexts[index] = join(contexts[index], sign);
    const size = Math.abs(given - base);
    let length = 0;
    while (length < LONGEST && this.ask(IS_LONGER + length, size >> (length + 1) > 0)) length++;
    let value = 1;
    for (let place = length - 1; place >= 0; place--) {
      const bit = (size >> place) & 1;
      for (let index = 0; index < CONTEXTS && value > 1; index++)
        contexts[index] = join(contexts[index], value & 1);
      value = 2 * value + this.ask(NEXT_BIT + 2 * (length - 1) + Number(value > 1), bit === 1);
    }
    return base + sign * value;
  }

  private guess(levels: Int32Array, before: Int32Array, at: number): void {
    const { guesses, stride } = this;
    const left = levels[at - 1];
    const above = levels[at - stride];
    const aboveRight = levels[at - stride + 1];
    guesses[0] = left + above - levels[at - stride - 1];
    guesses[1] = left + aboveRight - above;
    guesses[2] = (left + aboveRight) / 2;
    guesses[3] = above;
    guesses[4] = left;
    guesses[5] = before[at] + (left - before[at - 1] + above - before[at - stride]) / 2;
  }

  private ask(question: number, given: boolean): number {
    const { mixer, contexts } = this;
    for (let index = 0; index < CONTEXTS; index++) mixer.contexts[index] = join(contexts[index], question);
    mixer.selectors[0] = question;
    return mixer.code(this.coder, given);
  }
}
