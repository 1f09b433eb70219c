import type { Outline } from '../../../contour/outline';
import { BitModel, codeBits, inRange, NumberModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { averageDirection, cheapest, chooseIntra, startIntra } from '../chain/direction';
import { Chain, chainCoder, movesOf, type MoveCoder } from '../chain/pixel-chain';
import { codeMoveAround } from '../chain/von-mises';
import type { ContourMethod, Outlines } from '../method';
import { outlineSetCoder, type WalkCoder } from '../outline-set';
import { SLOPE_BITS } from './correspondence';
import { Geodesic } from './geodesic';
import { fixedLength } from './position';
import {
  bitsToIndex,
  chooseElastic,
  curveAt,
  elasticPredictor,
  type ElasticChoice,
  type ElasticOptions,
} from './prediction';

/** How far apart I-frames are, and whether the B-frames between them predict from each other. */
export interface Groups {
  readonly spacing: number;
  readonly isHierarchical: boolean;
}

/** Outlines with fewer cracks than this cannot earn back their side information. */
const MIN_CRACKS = 64;
const MAX_CRACKS = 40_000;

export const canPredict = ({ steps }: Outline): boolean =>
  steps.length >= MIN_CRACKS && steps.length <= MAX_CRACKS;

/** The B-frames between two coded frames, in coding order, each with its two references. */
export function codingOrder(
  first: number,
  last: number,
  isHierarchical: boolean,
): [frame: number, before: number, after: number][] {
  if (last - first < 2) return [];
  if (!isHierarchical)
    return Array.from({ length: last - first - 1 }, (_, at) => [first + 1 + at, first, last]);
  const middle = (first + last) >> 1;
  return [[middle, first, last], ...codingOrder(first, middle, true), ...codingOrder(middle, last, true)];
}

/** The index of the outline that is most likely the same one, or -1 if it has appeared, split or merged. */
export function matchFor(outline: Outline, candidates: Outlines): number {
  const { length } = outline.steps;
  const alike = candidates.flatMap((other, index) => {
    const isAlike =
      canPredict(other) &&
      other.steps[0] === outline.steps[0] &&
      other.steps.length < 2 * length &&
      length < 2 * other.steps.length;
    return isAlike
      ? {
          index,
          bits:
            Math.abs(other.x - outline.x) +
            Math.abs(other.y - outline.y) +
            Math.abs(other.steps.length - length),
        }
      : [];
  });
  return alike.length > 0 ? cheapest(alike).index : -1;
}

function startElastic(
  coder: BitCoder,
  geodesic: Geodesic,
  { positions, predict, mayFollow }: ElasticOptions,
  given?: ElasticChoice,
): MoveCoder {
  const curve = curveAt(geodesic, positions.code(coder, given?.position), positions);
  const window = codeBits(coder, 1, given?.window);
  const future = codeBits(coder, 2, given?.future);
  const confidence = codeBits(coder, 5, given?.confidence);
  const isFollowed = mayFollow && codeBits(coder, 1, Number(given?.isFollowed)) === 1;
  const start = inRange(
    codeBits(coder, bitsToIndex(curve.xs.length), given?.line.start),
    0,
    curve.xs.length - 1,
    "a correspondence's start",
  );
  const line = { start, slope: isFollowed ? 0 : codeBits(coder, SLOPE_BITS, given?.line.slope) };
  const predictor = elasticPredictor(curve, { window, future, line, isFollowed }, predict);
  return (chain, move) => codeMoveAround(coder, predictor(chain, chain.moves.length), confidence, move);
}

/** Calemme's method (2014). Stored data always uses `elastic`; other settings are for reproducing the paper's tables. */
export function elasticMethod({ spacing, isHierarchical }: Groups, options: ElasticOptions): ContourMethod {
  return {
    name: 'elastic',
    id: 5,
    start(coder, size) {
      const codeSet = outlineSetCoder(coder, size);
      const codeChain = chainCoder(coder);
      const isPredicted = new BitModel(2);
      const referenceIndex = new NumberModel();

      const walkBetween =
        (references: readonly Outlines[]): WalkCoder =>
        (walk, given) => {
          const chain = given && Chain.of(movesOf(given));
          const geodesicOf = (indices: number[]): Geodesic => {
            const [first, second] = references.map((outlines, side) =>
              Chain.of(movesOf(outlines[indices[side]])),
            );
            return new Geodesic(first, second);
          };
          const intra = chain && chooseIntra(chain, options.predict);
          const matches =
            given && canPredict(given) ? references.map((outlines) => matchFor(given, outlines)) : [];
          const geodesic = matches.length > 0 && !matches.includes(-1) ? geodesicOf(matches) : undefined;
          const choice = chain && geodesic && chooseElastic(chain, geodesic, options);
          if (
            references.length === 0 ||
            !isPredicted.code(coder, Boolean(choice && intra && choice.bits < intra.bits), walk.heading)
          ) {
            return codeChain(walk, startIntra(coder, options.predict, intra), chain?.moves);
          }
          const indices = references.map((outlines, side) => {
            const index = referenceIndex.unsigned(coder, matches[side] ?? 0);
            return inRange(
              index,
              0,
              outlines[index] && canPredict(outlines[index]) ? index : -1,
              "an outline's reference",
            );
          });
          codeChain(
            walk,
            startElastic(coder, geodesic ?? geodesicOf(indices), options, choice),
            chain?.moves,
          );
        };

      return function* (count, given) {
        if (count === 0) return;
        let anchor = codeSet(walkBetween([]), [], given?.[0]);
        yield anchor;
        for (let first = 0; first < count - 1; first += spacing) {
          const length = Math.min(spacing, count - 1 - first);
          const group = [anchor];
          anchor = group[length] = codeSet(walkBetween([]), anchor, given?.[first + length]);
          for (const [frame, before, after] of codingOrder(0, length, isHierarchical)) {
            group[frame] = codeSet(
              walkBetween([group[before], group[after]]),
              group[before],
              given?.[first + frame],
            );
          }
          yield* group.slice(1);
        }
      };
    },
  };
}

export const elastic = elasticMethod(
  { spacing: 8, isHierarchical: true },
  { predict: averageDirection, positions: fixedLength(4), search: 'greedy', mayFollow: true },
);
