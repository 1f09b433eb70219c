import { clamp } from '../../../image/geometry';
import { exactCos, exactExp, exactLog } from '../../entropy/exact-math';
import { CERTAIN, type BitCoder } from '../../entropy/range-coder';
import { CHANGES } from './differential';

/** Predicted directions are rounded to this many to a turn. */
const ANGLES = 256;
const ANGLES_A_MOVE = ANGLES / 8;
/** The paper's ρ runs from 6.6 to 9.7. Outlines drawn by hand are rougher, so ours starts lower, in the same five bits. */
export const CONFIDENCES = 32;
const confidenceOf = (index: number): number => 0.4 + 0.3 * index;
/** No move is ever given less than this probability. */
const FLOOR = 0.0005;

/** confidence * ANGLES + (the predicted angle less the move's) -> the move's probability, by Eq. 9 and 10. */
const probabilities = new Float64Array(CONFIDENCES * ANGLES);
for (let at = 0; at < probabilities.length; at++) {
  const offGrid = ((at + ANGLES_A_MOVE / 2) % ANGLES_A_MOVE) - ANGLES_A_MOVE / 2;
  const kappa = confidenceOf(Math.floor(at / ANGLES)) * exactCos((2 * offGrid) / ANGLES);
  const densityOf = (move: number): number => exactExp(kappa * exactCos(at / ANGLES - move / 8));
  probabilities[at] =
    FLOOR + ((1 - 8 * FLOOR) * densityOf(0)) / CHANGES.reduce((sum, move) => sum + densityOf(move), 0);
}
const bits = probabilities.map((probability) => -exactLog(probability) / Math.LN2);

function missOf(turns: number, move: number): number {
  return (Math.round(turns * ANGLES) - move * ANGLES_A_MOVE) & (ANGLES - 1);
}

/** Codes a move, given the predicted direction in turns. */
export function codeMoveAround(coder: BitCoder, turns: number, confidence: number, given: number): number {
  const nearest = Math.round(turns * 8);
  let left = 1;
  for (const change of CHANGES.slice(0, -1)) {
    const move = (nearest + change) & 7;
    const probability = probabilities[confidence * ANGLES + missOf(turns, move)];
    if (
      coder.code(Number(move === given), clamp(Math.round((CERTAIN * probability) / left), 32, CERTAIN - 32))
    )
      return move;
    left -= probability;
  }
  return (nearest + 4) & 7;
}

/** What a chain would cost at each confidence, given the direction predicted for each move. */
export function bitsByConfidence(
  moves: readonly number[],
  predict: (at: number) => number,
): (confidence: number) => number {
  const misses = new Int32Array(ANGLES);
  for (let at = 0; at < moves.length; at++) misses[missOf(predict(at), moves[at])]++;
  return (confidence) => {
    let total = 0;
    for (let miss = 0; miss < ANGLES; miss++) total += misses[miss] * bits[confidence * ANGLES + miss];
    return total;
  };
}
