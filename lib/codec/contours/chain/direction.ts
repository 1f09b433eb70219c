import { exactTurns } from '../../entropy/exact-math';
import { codeBits } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import type { ContourMethod } from '../method';
import { intraRuns } from '../outline-set';
import { Chain, chainCoder, movesOf, type MoveCoder } from './pixel-chain';
import { bitsByConfidence, codeMoveAround, CONFIDENCES } from './von-mises';

/** The direction, in turns, of the `window` pixels up to pixel `at` of a chain. */
export type Predictor = (chain: Chain, at: number, window: number) => number;

/** Calemme's Eq. 6. The steps' mean is the chord from the first pixel to the last. */
export const averageDirection: Predictor = ({ xs, ys }, at, window) => {
  const from = Math.max(0, at - window + 1);
  return exactTurns(xs[at] - xs[from], ys[at] - ys[from]);
};

/** Daribo's: the line nearest to the pixels, pointing the way they go. */
export const linearRegression: Predictor = ({ xs, ys }, at, window) => {
  const from = Math.max(0, at - window + 1);
  const count = at - from + 1;
  let x = 0;
  let y = 0;
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let pixel = from; pixel <= at; pixel++) {
    x += xs[pixel];
    y += ys[pixel];
    xx += xs[pixel] * xs[pixel];
    xy += xs[pixel] * ys[pixel];
    yy += ys[pixel] * ys[pixel];
  }
  const axis = exactTurns(count * (xx - yy) - x * x + y * y, 2 * (count * xy - x * y)) / 2;
  const turn = axis - exactTurns(xs[at] - xs[from], ys[at] - ys[from]);
  return Math.abs(turn - Math.round(turn)) > 0.25 ? axis + 0.5 : axis;
};

/** The paper's choices of N_0. */
export const WINDOWS = [5, 6];
const INTRA_SIDE_BITS = 6;

export interface IntraChoice {
  readonly window: number;
  readonly confidence: number;
  /** With the side information. */
  readonly bits: number;
}

export function cheapest<Choice extends { readonly bits: number }>(choices: readonly Choice[]): Choice {
  return choices.reduce((best, choice) => (choice.bits < best.bits ? choice : best));
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function chooseIntra(chain: Chain, predict: Predictor): IntraChoice {
  return cheapest(
    upTo(WINDOWS.length).flatMap((window) => {
      const bitsAt = bitsByConfidence(chain.moves, (at) => predict(chain, at, WINDOWS[window]));
      return upTo(CONFIDENCES).map((confidence) => ({
        window,
        confidence,
        bits: INTRA_SIDE_BITS + bitsAt(confidence),
      }));
    }),
  );
}

/** Codes an I-contour's side information, and returns the coder of its moves. */
export function startIntra(coder: BitCoder, predict: Predictor, given?: IntraChoice): MoveCoder {
  const window = WINDOWS[codeBits(coder, 1, given?.window)];
  const confidence = codeBits(coder, 5, given?.confidence);
  return (chain, move) => codeMoveAround(coder, predict(chain, chain.moves.length, window), confidence, move);
}

function predicted(name: string, id: number, predict: Predictor): ContourMethod {
  return {
    name,
    id,
    start(coder, size) {
      const codeChain = chainCoder(coder);
      return intraRuns(coder, size, (walk, given) => {
        const chain = given && Chain.of(movesOf(given));
        codeChain(walk, startIntra(coder, predict, chain && chooseIntra(chain, predict)), chain?.moves);
      });
    },
  };
}

export const regression = predicted('regression', 3, linearRegression);
export const direction = predicted('direction', 4, averageDirection);
