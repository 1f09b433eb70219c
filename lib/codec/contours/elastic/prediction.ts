import { clamp } from '../../../image/geometry';
import { exactTurns } from '../../entropy/exact-math';
import { cheapest, upTo, WINDOWS, type Predictor } from '../chain/direction';
import type { Chain } from '../chain/pixel-chain';
import { bitsByConfidence, CONFIDENCES } from '../chain/von-mises';
import { alongLine, byNearness, fitLine, onCircle, SLOPE_BITS, wrap, type Line } from './correspondence';
import type { SampledCurve, Geodesic } from './geodesic';
import type { PositionCode } from './position';

/** The paper's choices of N_f. */
const FUTURES = [6, 7, 9, 11];
/** Ours, where the correspondence is close enough to look less far. */
const NEAR_FUTURES = [2, 3, 4, 6];
/** And to be given this much weight even where Eq. 8 would give it none. */
const LEAST_WEIGHT = 0.35;

export interface ElasticOptions {
  readonly predict: Predictor;
  readonly positions: PositionCode;
  readonly search: 'greedy' | 'full';
  /** Whether an outline may use `byNearness` in place of the paper's line. */
  readonly mayFollow: boolean;
}

/** A B-contour's side information. All but the line are indices. */
export interface ElasticChoice {
  readonly position: number;
  readonly window: number;
  readonly future: number;
  readonly confidence: number;
  readonly line: Line;
  readonly isFollowed: boolean;
}

export function bitsToIndex(count: number): number {
  return 32 - Math.clz32(count - 1);
}

export function curveAt(geodesic: Geodesic, position: number, { count }: PositionCode): SampledCurve {
  return geodesic.at(position / (count - 1));
}

function chordOf({ xs, ys }: SampledCurve, from: number, to: number): number {
  const a = wrap(from, xs.length);
  const b = wrap(to, xs.length);
  return exactTurns(xs[b] - xs[a], ys[b] - ys[a]);
}

/** The most probable direction of each move, by Eq. 7 and 8 on the circle. It is asked about the pixels in order. */
export function elasticPredictor(
  curve: SampledCurve,
  { window, future, line, isFollowed }: Omit<ElasticChoice, 'position' | 'confidence'>,
  predict: Predictor,
): (chain: Chain, at: number) => number {
  const pointFor = isFollowed ? byNearness(curve, line.start) : alongLine(line);
  const reach = (isFollowed ? NEAR_FUTURES : FUTURES)[future] - 1;
  const points: number[] = [];
  return (chain, at) => {
    const point = (points[at] = pointFor(chain, at));
    const own = predict(chain, at, WINDOWS[window]);
    const past = onCircle(
      chordOf(curve, Math.min(points[Math.max(0, at - WINDOWS[window] + 1)], point - 1), point) - own,
    );
    const ahead = onCircle(chordOf(curve, point, point + reach) - own);
    const weight = 2 * Math.max(Math.abs(past), Math.abs(ahead));
    return own + ahead * (isFollowed ? LEAST_WEIGHT + (1 - LEAST_WEIGHT) * weight : weight);
  };
}

/** The greedy search tries this many positions, then as many again between the best one's neighbours, and so on. */
const POSITIONS_A_ROUND = 4;

/** Section IV-C. The greedy search sets N_0, N_f, ρ and s in turn, each from the middle of its range. */
export function chooseElastic(
  chain: Chain,
  geodesic: Geodesic,
  { predict, positions, search, mayFollow }: ElasticOptions,
): ElasticChoice & { bits: number } {
  const { count } = positions;
  const middle = curveAt(geodesic, count >> 1, positions);
  const { line, origin } = fitLine(chain, middle);
  const sideBits = 1 + 2 + 5 + bitsToIndex(middle.xs.length) + (mayFollow ? 1 : 0);

  /** At its best confidence, which costs nothing more to find. */
  function tried(choice: Omit<ElasticChoice, 'confidence'>): ElasticChoice & { bits: number } {
    const predictor = elasticPredictor(curveAt(geodesic, choice.position, positions), choice, predict);
    const bitsAt = bitsByConfidence(chain.moves, (at) => predictor(chain, at));
    const side = sideBits + positions.bitsFor(choice.position) + (choice.isFollowed ? 0 : SLOPE_BITS);
    return cheapest(
      upTo(CONFIDENCES).map((confidence) => ({ ...choice, confidence, bits: side + bitsAt(confidence) })),
    );
  }

  const starts = [
    { line, isFollowed: false },
    ...(mayFollow ? [{ line: { ...line, start: origin }, isFollowed: true }] : []),
  ];
  let best = cheapest(starts.map((start) => tried({ ...start, position: count >> 1, window: 0, future: 1 })));
  const vary = (name: 'window' | 'future' | 'position', values: readonly number[]): void => {
    best = cheapest([
      best,
      ...values.filter((value) => value !== best[name]).map((value) => tried({ ...best, [name]: value })),
    ]);
  };
  if (search === 'full') {
    const all = upTo(count).flatMap((position) =>
      upTo(WINDOWS.length).flatMap((window) =>
        upTo(FUTURES.length).map((future) => tried({ ...best, position, window, future })),
      ),
    );
    return cheapest(all);
  }
  vary('window', upTo(WINDOWS.length));
  vary('future', upTo(FUTURES.length));
  for (let step = count / POSITIONS_A_ROUND; step >= 1 / 2; step /= POSITIONS_A_ROUND) {
    const around = [-2, -1, 1, 2].map((steps) =>
      clamp(best.position + steps * Math.ceil(step), 0, count - 1),
    );
    vary('position', around);
  }
  return best;
}
