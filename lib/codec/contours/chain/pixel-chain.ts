import type { Outline } from '../../../contour/outline';
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../../../image/geometry';
import { BitModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import type { Walk } from '../outline-set';

/**
 * The 8-connected chain of an outline's boundary pixels, as the papers code it: a direction from 0 (east) to 7,
 * clockwise, for each move, back to the first pixel. A right turn of the cracks stays on its pixel.
 */
export function movesOf({ steps }: Outline): number[] {
  return [...steps].flatMap((heading, at) => {
    const turn = (steps[(at + 1) % steps.length] - heading) & 3;
    return turn === 1 ? [] : (2 * heading - (turn === 3 ? 1 : 0)) & 7;
  });
}

/** Pixels of a chain, counted from its first. */
export class Chain {
  readonly xs = [0];
  readonly ys = [0];
  readonly moves: number[] = [];

  static of(moves: readonly number[]): Chain {
    const chain = new Chain();
    for (const move of moves) chain.push(move);
    return chain;
  }

  push(move: number): void {
    this.xs.push(this.xs[this.moves.length] + NEIGHBOUR_X[move]);
    this.ys.push(this.ys[this.moves.length] + NEIGHBOUR_Y[move]);
    this.moves.push(move);
  }
}

/** Codes the move that leaves a chain's last pixel. */
export type MoveCoder = (chain: Chain, given: number) => number;

/** Codes a walk as a pixel chain. A chain may pass its first pixel more than once, so a flag there says whether it ends. */
export function chainCoder(
  coder: BitCoder,
): (walk: Walk, codeMove: MoveCoder, given?: readonly number[]) => void {
  const ends = new BitModel(2);
  return (walk, codeMove, given) => {
    const chain = new Chain();
    const first = walk.heading;
    // Each crack is taken only once the next is known, as the last would be the first again.
    let held: number | undefined;
    const go = (heading: number): void => {
      if (held !== undefined) walk.go(held);
      held = heading;
    };
    const turnRightTo = (heading: number): void => {
      while ((held ?? first) !== heading) go(((held ?? first) + 1) & 3);
    };
    for (let at = 0; ; at++) {
      const isHome = chain.xs[at] === 0 && chain.ys[at] === 0;
      if (isHome && ends.code(coder, at === given?.length, at === 0 ? 0 : 1)) break;
      const move = codeMove(chain, given?.[at] ?? 0);
      const heading = ((move + 1) >> 1) & 3;
      turnRightTo(heading);
      go((heading - (move & 1)) & 3);
      chain.push(move);
    }
    if (chain.moves.length === 0) go((first + 1) & 3);
    turnRightTo(first);
  };
}
