import { exactExp, exactLog } from './exact-math';
import { CERTAIN, type BitCoder } from './range-coder';

const STEPS = 4096;
/** Log-odds stay within this, which also bounds how much a byte of input can make a decoder do. */
const MAX_ODDS = 7;
const stretched = Float32Array.from({ length: STEPS }, (_, at) => exactLog((at + 0.5) / (STEPS - at - 0.5)));
const squashed = Float32Array.from(
  { length: STEPS + 1 },
  (_, at) => 1 / (1 + exactExp(MAX_ODDS * (1 - (2 * at) / STEPS))),
);

/** The log-odds of a chance from 0 up to 1. */
export function stretch(chance: number): number {
  return stretched[(chance * (STEPS - 0.001)) | 0];
}

function squash(odds: number): number {
  return squashed[
    odds <= -MAX_ODDS
      ? 0
      : odds >= MAX_ODDS
        ? STEPS
        : (((odds + MAX_ODDS) * STEPS) / (2 * MAX_ODDS) + 0.5) | 0
  ];
}

const MEMORY = 255;
/** How far a context's own chance is believed after it has been seen some number of times. */
const belief = Float32Array.from({ length: MEMORY + 1 }, (_, count) => count / (count + 1.5));
/** The mixers learn quickly at first, and more slowly as they settle. */
const [FIRST_RATE, LAST_RATE, SETTLING_BITS] = [0.02, 0.002, 3000];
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
 * Logistic mixing, as in PAQ (Mahoney, 2005). Each context learns a chance, several mixers weigh their
 * log-odds, and a last one weighs the mixers. The caller fills the three arrays, then calls `code`.
 */
export class Mixer {
  readonly contexts: Int32Array;
  readonly opinions: Float32Array;
  readonly selectors: Int32Array;

  private readonly chances: Float32Array;
  private readonly counts: Uint8Array;
  /** A few more bits of each slot's hash, so that a slot taken over by another context starts afresh. */
  private readonly owners: Uint8Array;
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
    this.chances = new Float32Array(contexts << slotBits);
    this.counts = new Uint8Array(contexts << slotBits);
    this.owners = new Uint8Array(contexts << slotBits);
    this.inputs = new Float32Array(contexts + opinions);
    this.opinions = this.inputs.subarray(contexts);
    this.weights = selectors.map((sets) => new Float32Array(sets * this.inputs.length).fill(1.3 / contexts));
    this.outputs = new Float32Array(selectors.length);
    this.finalWeights = new Float32Array(selectors.length).fill(1 / selectors.length);
  }

  code(coder: BitCoder, given: boolean): number {
    this.lookUp();
    const { inputs, weights, selectors, outputs, finalWeights, chances, counts, slots } = this;
    let odds = 0;
    for (let mixer = 0; mixer < outputs.length; mixer++) {
      const set = weights[mixer];
      let sum = 0;
      for (let at = 0, weight = selectors[mixer] * inputs.length; at < inputs.length; at++)
        sum += set[weight++] * inputs[at];
      outputs[mixer] = sum < -MAX_ODDS ? -MAX_ODDS : sum > MAX_ODDS ? MAX_ODDS : sum;
      odds += finalWeights[mixer] * outputs[mixer];
    }
    const chance = squash(odds);
    const bit = coder.code(Number(given), (chance * CERTAIN) | 0);

    const rate = LAST_RATE + (FIRST_RATE * SETTLING_BITS) / (SETTLING_BITS + this.bitsCoded++);
    for (let mixer = 0; mixer < outputs.length; mixer++) {
      const set = weights[mixer];
      const step = rate * (bit - squash(outputs[mixer]));
      for (let at = 0, weight = selectors[mixer] * inputs.length; at < inputs.length; at++)
        set[weight++] += step * inputs[at];
      finalWeights[mixer] += FINAL_RATE * (bit - chance) * outputs[mixer];
    }
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at];
      // A new context starts from what the others together believed.
      if (counts[slot] === 0) chances[slot] = chance;
      chances[slot] += (bit - chances[slot]) / (counts[slot] + 1 + PRIOR);
      if (counts[slot] < MEMORY) counts[slot]++;
    }
    return bit;
  }

  private lookUp(): void {
    const { contexts, slots, inputs, chances, counts, owners, slotBits } = this;
    for (let at = 0; at < contexts.length; at++) {
      const mixed = Math.imul(contexts[at] ^ (contexts[at] >>> 15), 0x2c1b3c6d);
      const hash = Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39);
      const slot = (slots[at] = (at << slotBits) + (hash >>> (32 - slotBits)));
      if (owners[slot] !== ((hash >>> 8) & 255)) {
        owners[slot] = hash >>> 8;
        counts[slot] = 0;
      }
      inputs[at] = stretch(chances[slot]) * belief[counts[slot]];
    }
  }
}
