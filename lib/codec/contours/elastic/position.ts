import { codeBits } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';

/** How the position s on the geodesic is sent (Calemme's Table II). */
export interface PositionCode {
  /** Positions run from 0 to one less than this. */
  readonly count: number;
  bitsFor(position: number): number;
  code(coder: BitCoder, given?: number): number;
}

export function fixedLength(bits: number): PositionCode {
  return { count: 1 << bits, bitsFor: () => bits, code: (coder, given) => codeBits(coder, bits, given) };
}

/** Exp-Golomb over positions from coarse to fine: the middle, then the quarters, then the eighths. Position 0 comes last. */
export function expGolomb(bits: number): PositionCode {
  const levelOf = (position: number): number =>
    position === 0 ? bits : bits - 32 + Math.clz32(position & -position);
  return {
    count: 1 << bits,
    bitsFor: (position) => (position === 0 ? bits : 2 * levelOf(position) + 1),
    code(coder, given = 0) {
      let level = 0;
      while (level < bits && !codeBits(coder, 1, Number(level === levelOf(given)))) level++;
      return level === bits
        ? 0
        : (2 * codeBits(coder, level, given >> (bits - level)) + 1) << (bits - level - 1);
    },
  };
}
