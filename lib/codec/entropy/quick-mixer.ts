import { openKernels, type Kernels } from '../../image/kernels';
import { BELIEFS, SQUASHED, STRETCHED } from './mixer';
import { CERTAIN, type BitCoder } from './range-coder';

const QUICK_CONTEXTS = 7;
const INPUTS = QUICK_CONTEXTS + 3;

// In floats from its start, as kernels/mixer.ts has them. Before these come the contexts, and room for the bit in hand.
const FINAL_WEIGHT_AT = 18;
const STRETCHED_AT = 32;
const SQUASHED_AT = STRETCHED_AT + STRETCHED.length;
const BELIEFS_AT = SQUASHED_AT + SQUASHED.length + 3;
const WEIGHTS_AT = BELIEFS_AT + BELIEFS.length + ((2 * QUICK_CONTEXTS) << 15);

/** A `Mixer` of seven contexts, three opinions and one selector, as a kernel. It gives the same bits in less time. */
export class QuickMixer {
  readonly contexts: Int32Array;
  private readonly kernels: Kernels;
  private readonly address: number;

  /** The selector chooses between so many `sets` of weights. */
  constructor(sets: number) {
    const length = WEIGHTS_AT + sets * INPUTS;
    const { kernels, buffers } = openKernels(4 * length);
    const [{ buffer, byteOffset }] = buffers;
    const floats = new Float32Array(buffer, byteOffset, length);
    floats[FINAL_WEIGHT_AT] = 1;
    floats.set(STRETCHED, STRETCHED_AT);
    floats.set(SQUASHED, SQUASHED_AT);
    floats.set(BELIEFS, BELIEFS_AT);
    floats.fill(1.3 / QUICK_CONTEXTS, WEIGHTS_AT);
    this.kernels = kernels;
    this.address = byteOffset;
    this.contexts = new Int32Array(buffer, byteOffset, QUICK_CONTEXTS);
  }

  /** Readies it for a bit. Each context is taken with the `question`, 0 or 1, as its lowest bit. */
  predict(question: number, selector: number, first: number, second: number, third: number): number {
    return this.kernels.predictBit(this.address, question, selector, first, second, third);
  }

  /** At the `probability` that it has just predicted. */
  code(coder: BitCoder, given: boolean, probability: number): number {
    const bit = coder.code(Number(given), (probability * CERTAIN) | 0);
    this.kernels.learnBit(this.address, bit);
    return bit;
  }
}
