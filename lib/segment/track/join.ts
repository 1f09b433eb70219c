import { createMask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { cutByGain, oddsOver } from './belief';
import type { Step } from './follower';
import { sizeOf, windowAround, type TrackingWindow } from './window';

/** A direction that has lost its way counts for much less than one that has not. */
const CONFIDENCE_POWER = 5;
/** A direction that sees nothing has no evidence against one that does. */
const UNSEEN_WEIGHT = 0.01;
/** Each direction misses what came into view since its keyframe, so what only one has found is favoured. */
const UNION_BIAS = 0.5;

/** What the first pass leaves for the join. Its mask would take far more room. */
export type OneWayResult = Pick<Step, 'belief' | 'confidence'>;

/** How alike two beliefs' subjects are, from 0 to 1. */
function agreement(a: Float32Array, b: Float32Array): number {
  let both = 0;
  let either = 0;
  for (let pixel = 0; pixel < a.length; pixel++) {
    if (a[pixel] > 0 && b[pixel] > 0) both++;
    if (a[pixel] > 0 || b[pixel] > 0) either++;
  }
  return either > 0 ? both / either : 1;
}

/** Mixes what two directions made of one frame. `nearness` runs from 0 at the earlier keyframe to 1 at the later. */
export function join(
  picture: Picture,
  forward: OneWayResult,
  backward: OneWayResult,
  nearness: number,
): Omit<Step, 'belief'> & { readonly odds?: { window: TrackingWindow; gain: Plane } } {
  const boxes = [forward, backward].flatMap(({ belief }) => belief?.window.box ?? []);
  if (boxes.length === 0) return { mask: createMask(picture), confidence: 1 - 2 * nearness * (1 - nearness) };
  const window = windowAround(boxes, 0, picture);
  const [first, second] = [forward, backward].map(({ belief }) => oddsOver(window, belief));
  const pull = (opinion: OneWayResult, share: number): number =>
    share * Math.max(opinion.confidence, 1e-6) ** CONFIDENCE_POWER * (opinion.belief ? 1 : UNSEEN_WEIGHT);
  const share = pull(backward, nearness) / (pull(forward, 1 - nearness) + pull(backward, nearness));
  const gain = createPlane(sizeOf(window));
  for (let pixel = 0; pixel < first.length; pixel++)
    gain.data[pixel] = first[pixel] + (second[pixel] - first[pixel]) * share + UNION_BIAS;
  // Disagreement matters most far from both keyframes. Beside one, it is the other direction that is wrong.
  return {
    mask: cutByGain(picture, window, gain),
    odds: { window, gain },
    confidence: 1 - (1 - agreement(first, second)) * 2 * Math.sqrt(nearness * (1 - nearness)),
  };
}
