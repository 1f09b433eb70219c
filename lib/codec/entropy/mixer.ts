import { exactExp, exactLog } from './exact-math';
import { CERTAIN, type BitCoder } from './range-coder';

const STEPS = 4096;
/** Log-odds stay within this, which also bounds how much a byte of input can make a decoder do. */
const MAX_ODDS = 7;
export const STRETCHED = Float32Array.from({ length: STEPS }, (_, at) =>
  exactLog((at + 0.5) / (STEPS - at - 0.5)),
);
export const SQUASHED = Float32Array.from(
  { length: STEPS + 1 },
  (_, at) => 1 / (1 + exactExp(MAX_ODDS * (1 - (2 * at) / STEPS))),
);

/** The log-odds of a probability from 0 up to 1. */
export function stretch(probability: number): number {
  return STRETCHED[(probability * (STEPS - 0.001)) | 0];
}

function squash(odds: number): number {
  return SQUASHED[
    odds <= -MAX_ODDS
      ? 0
      : odds >= MAX_ODDS
        ? STEPS
        : (((odds + MAX_ODDS) * STEPS) / (2 * MAX_ODDS) + 0.5) | 0
  ];
}

const MEMORY = 255;
/** How far a context's own probability is believed after it has been seen some number of times. */
export const BELIEFS = Float32Array.from({ length: MEMORY + 1 }, (_, count) => count / (count + 1.5));
/** The mixers learn quickly at first, and more slowly as they settle. */
const FIRST_RATE = 0.02;
const LAST_RATE = 0.002;
const SETTLING_BITS = 3000;
const FINAL_RATE = 0.002;
const PRIOR = 1.5;

export interface MixerShape {
  readonly contexts: number;
  /** Log-odds that the caller works out itself. */
  readonly opinions: number;
  /** For each first-layer mixer, how many sets of weights it chooses between. */
  readonly selectors: readonly number[];
  /** Each context has 2 to this power of slots. */
  readonly slotBits?: number;
}

/**
 * Logistic mixing, as in PAQ (Mahoney, 2005). Each context learns a probability, several mixers weigh their
 * log-odds, and a last one weighs the mixers. The caller fills the three arrays, then calls `code`.
 */
export class Mixer {
  readonly contexts: Int32Array;
  readonly opinions: Float32Array;
  readonly selectors: Int32Array;

  /**
   * Two views of the slots, whose parts lie together so that one read from memory brings all. A slot is its probability,
   * and then 256 times its count plus a few more bits of its hash, by which one taken over by another context starts afresh.
   */
  private readonly probabilities: Float32Array;
  private readonly tallies: Int32Array;
  private readonly slots: Int32Array;
  private readonly inputs: Float32Array;
  private readonly weights: Float32Array[];
  private readonly outputs: Float32Array;
  private readonly finalWeights: Float32Array;
  private readonly slotBits: number;
  private bitsCoded = 0;

  constructor({ contexts, opinions, selectors, slotBits = 15 }: MixerShape) {
    this.slotBits = slotBits;
    this.contexts = new Int32Array(contexts);
    this.slots = new Int32Array(contexts);
    this.selectors = new Int32Array(selectors.length);
    this.probabilities = new Float32Array((2 * contexts) << slotBits);
    this.tallies = new Int32Array(this.probabilities.buffer);
    this.inputs = new Float32Array(contexts + opinions);
    this.opinions = this.inputs.subarray(contexts);
    this.weights = selectors.map((sets) => new Float32Array(sets * this.inputs.length).fill(1.3 / contexts));
    this.outputs = new Float32Array(selectors.length);
    this.finalWeights = new Float32Array(selectors.length).fill(1 / selectors.length);
  }

  code(coder: BitCoder, given: boolean): number {
    this.lookUp();
    const { inputs, weights, selectors, outputs, finalWeights, probabilities, tallies, slots } = this;
    const { length } = inputs;
    let odds = 0;
    for (let mixer = 0; mixer < outputs.length; mixer++) {
      const set = weights[mixer];
      let sum = 0;
      for (let at = 0, weight = selectors[mixer] * length; at < length; at++)
        sum += set[weight++] * inputs[at];
      outputs[mixer] = sum < -MAX_ODDS ? -MAX_ODDS : sum > MAX_ODDS ? MAX_ODDS : sum;
      odds += finalWeights[mixer] * outputs[mixer];
    }
    const probability = squash(odds);
    const bit = coder.code(Number(given), (probability * CERTAIN) | 0);

    const rate = LAST_RATE + (FIRST_RATE * SETTLING_BITS) / (SETTLING_BITS + this.bitsCoded++);
    for (let mixer = 0; mixer < outputs.length; mixer++) {
      const set = weights[mixer];
      const step = rate * (bit - squash(outputs[mixer]));
      for (let at = 0, weight = selectors[mixer] * length; at < length; at++)
        set[weight++] += step * inputs[at];
      finalWeights[mixer] += FINAL_RATE * (bit - probability) * outputs[mixer];
    }
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at];
      // A new context starts from what the others together believed.
      const count = tallies[slot + 1] >> 8;
      const own = count === 0 ? probability : probabilities[slot];
      probabilities[slot] = own + (bit - own) / (count + 1 + PRIOR);
      if (count < MEMORY) tallies[slot + 1] += 256;
    }
    return bit;
  }

  private lookUp(): void {
    const { contexts, slots, inputs, probabilities, tallies, slotBits } = this;
    for (let at = 0; at < contexts.length; at++) {
      const mixed = Math.imul(contexts[at] ^ (contexts[at] >>> 15), 0x2c1b3c6d);
      const hash = Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39);
      const slot = (slots[at] = 2 * ((at << slotBits) + (hash >>> (32 - slotBits))));
      const owner = (hash >>> 8) & 255;
      if ((tallies[slot + 1] & 255) !== owner) tallies[slot + 1] = owner;
      inputs[at] = stretch(probabilities[slot]) * BELIEFS[tallies[slot + 1] >> 8];
    }
  }
}
