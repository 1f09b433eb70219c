import { BitModel } from '../../entropy/models';
import type { ContourMethod } from '../method';
import { intraRuns } from '../outline-set';
import { chainCoder, movesOf, type MoveCoder } from './pixel-chain';

/** Changes of direction, in eighths of a turn, likeliest first. A change is coded as a run of "not this one". */
export const CHANGES = [0, 1, 7, 2, 6, 3, 5, 4];

/** The differential chain code under an adaptive arithmetic coder, with or without the last change as context. */
function differential(name: string, id: number, hasContext: boolean): ContourMethod {
  return {
    name,
    id,
    start(coder, size) {
      const isChange = new BitModel(8 * 8);
      const codeChain = chainCoder(coder);
      const codeMove: MoveCoder = ({ moves }, given) => {
        const last = moves.at(-1) ?? 0;
        const context = hasContext ? (last - (moves.at(-2) ?? last)) & 7 : 0;
        let rank = 0;
        while (rank < 7 && !isChange.code(coder, ((given - last) & 7) === CHANGES[rank], context * 8 + rank))
          rank++;
        return (last + CHANGES[rank]) & 7;
      };
      return intraRuns(coder, size, (walk, given) => codeChain(walk, codeMove, given && movesOf(given)));
    },
  };
}

/** Calemme's AAC and CBAC. */
export const adaptive = differential('adaptive', 1, false);
export const context = differential('context', 2, true);
