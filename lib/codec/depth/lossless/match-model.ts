import { clamp } from '../../../image/geometry';
import { join } from '../../contours/mixed/contexts';
import { Mixer } from '../../entropy/mixer';
import type { BitCoder } from '../../entropy/range-coder';

/** Pixels coded already, nearest first. */
// prettier-ignore
const NEAR_X = Int8Array.of(-1, 0, 1, -1, -2, 0, 2, 1, -1, -2, 2, -2, -3, 0, 3, 1, -1, -3, 3, -3, 2, -2, -4, 0, 4, -4, 5, -5, 1, -1);
// prettier-ignore
const NEAR_Y = Int8Array.of(0, -1, -1, -1, 0, -2, -1, -2, -2, -1, -2, -2, 0, -3, -1, -3, -3, -1, -2, -2, -3, -3, 0, -4, -1, -1, -1, 0, -4, -4);
/** Further ones, sparsely, which show which way a level line runs. */
const FAR_X = Int8Array.of(-8, -6, -4, 0, 4, 8, 7, -7, 3, -3, 0, 6);
const FAR_Y = Int8Array.of(0, -3, -6, -8, -6, -1, -3, -1, -4, -4, -5, -2);
/** Six of their base-5 digits. */
const HALF_OF_FAR = 15625;
const CONTEXTS = 16;
const KINDS = 7;

const sizeClass = (size: number): number =>
  size < 4 ? size : Math.min(2 * (31 - Math.clz32(size)) + ((size >> (30 - Math.clz32(size))) & 1), 14);

/** How long the runs of equal levels are that lead up to a pixel. */
export interface Runs {
  /** The one that ends beside it, and the one before that. */
  left: number;
  leftBefore: number;
  /** The same for the one that ends above it. */
  above: number;
  aboveBefore: number;
}

/** Codes whether a pixel has a candidate level, from how the pixels around it compare with that level. */
export class MatchModel {
  private readonly mixer = new Mixer({
    contexts: CONTEXTS,
    opinions: 3,
    selectors: [KINDS * 64, KINDS * 32, KINDS * 16],
    slotBits: 18,
  });
  private readonly near: Int32Array;
  private readonly far: Int32Array;

  constructor(
    private readonly coder: BitCoder,
    private readonly stride: number,
  ) {
    this.near = Int32Array.from(NEAR_X, (x, at) => x + NEAR_Y[at] * stride);
    this.far = Int32Array.from(FAR_X, (x, at) => x + FAR_Y[at] * stride);
  }

  /** `kind` says where the candidate comes from. `before` is the frame before, or else all 0. */
  code(
    levels: Int32Array,
    before: Int32Array,
    at: number,
    level: number,
    kind: number,
    runs: Runs,
    given: boolean,
  ): number {
    const { mixer, near, far, stride } = this;
    const { contexts } = mixer;
    let same = 0;
    let graded = 0;
    let gradedMore = 0;
    let inner = 0;
    let outer = 0;
    let distant = 0;
    for (let index = 0; index < near.length; index++) {
      const gap = levels[at + near[index]] - level;
      if (gap === 0) {
        same |= 1 << index;
        continue;
      }
      const isClose = gap >= -2 && gap <= 2;
      const grade = gap === 1 ? 1 : gap === -1 ? 2 : gap > 0 ? 3 : 4;
      if (index < 6) graded |= grade << (3 * index);
      else if (index < 12) gradedMore |= grade << (3 * index - 18);
      if (isClose && index < 10) inner += gap;
      else if (isClose) outer += gap;
    }
    let farSame = 0;
    let farGraded = 0;
    for (let index = 0; index < far.length; index++) {
      const gap = levels[at + far[index]] - level;
      if (gap === 0) farSame |= 1 << index;
      if (gap >= -4 && gap <= 4) distant += gap;
      farGraded = 5 * farGraded + clamp(gap, -2, 2) + 2;
    }
    const sign = inner + outer + distant < 0 ? -1 : 1;
    const tilt = clamp(levels[at - 1] + levels[at - stride] - levels[at - stride - 1] - level, -3, 3);
    const wide =
      clamp(levels[at - 4] + levels[at - 4 * stride] - levels[at - 4 * stride - 4] - level, -2, 2) * 5 +
      clamp(levels[at - 4] + levels[at - 3 * stride + 4] - levels[at - 3 * stride] - level, -2, 2);
    const change = level - before[at];
    let sameBefore = 0;
    let sameChange = 0;
    for (let index = 0; index < 4; index++) {
      if (before[at - near[index]] === before[at]) sameBefore |= 1 << index;
      if (before[at + near[index]] === before[at]) sameBefore |= 16 << index;
      if (levels[at + near[index]] - before[at + near[index]] === change) sameChange |= 1 << index;
    }
    const ahead = clamp(
      2 * (3 * level - before[at] - before[at + 1] - before[at + stride]) -
        3 * (levels[at - 1] - before[at - 1] + levels[at - stride] - before[at - stride]),
      -9,
      9,
    );
    contexts[0] = graded & 0xfff;
    contexts[1] = graded;
    contexts[2] = join(graded, gradedMore);
    contexts[3] = same & 0x3ff;
    contexts[4] = same & 0x3fff;
    contexts[5] = same & 0x3fffff;
    contexts[6] = join(farGraded % HALF_OF_FAR, same & 7);
    contexts[7] = join(same & 0x3f, farSame);
    contexts[8] = join(join(same & 15, sign * inner), (sign * outer) >> 1);
    contexts[9] = join(join(same & 7, (sign * (inner + outer)) >> 1), (sign * distant) >> 1);
    contexts[10] = join(join(same & 15, sizeClass(runs.left)), clamp(runs.left - runs.leftBefore, -4, 4));
    contexts[11] = join(join(same & 15, sizeClass(runs.above)), clamp(runs.above - runs.aboveBefore, -4, 4));
    contexts[12] = join(join(graded & 0x1ff, tilt), wide);
    contexts[13] = join((farGraded / HALF_OF_FAR) | 0, same & 7);
    contexts[14] = join(join(join(same & 15, sameBefore), sameChange), clamp(change, -2, 2));
    contexts[15] = join(join(graded & 0x1ff, ahead), change === 0 ? 1 : 0);
    for (let index = 0; index < CONTEXTS; index++) contexts[index] = 8 * contexts[index] + kind;
    mixer.opinions[0] = 0.4;
    mixer.opinions[1] = Math.abs(inner) / 5;
    mixer.opinions[2] = Math.abs(outer) / 10;
    mixer.selectors[0] = kind * 64 + (same & 63);
    mixer.selectors[1] = kind * 32 + sameChange * 2 + Number(change === 0);
    mixer.selectors[2] = kind * 16 + Math.min(15, Math.abs(inner + outer) >> 1);
    return mixer.code(this.coder, given);
  }
}
