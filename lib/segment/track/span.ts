import { createMask, type Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import { createPlane } from '../../image/plane';
import { cutByGain, oddsOver } from './belief';
import { Follower, type Step } from './follower';
import { sizeOf, windowAround } from './window';

export interface Key {
  readonly frame: number;
  readonly mask: Mask;
}

/** Frames to track, with the keyframe just before them, the one just after, or both. */
export interface SpanKeys {
  readonly first: number;
  readonly last: number;
  readonly before?: Key;
  readonly after?: Key;
}

export interface TrackedFrame extends Key {
  /** From 0 to 1. */
  readonly confidence: number;
  /** False for a first answer that the other direction will yet improve. */
  readonly isFinal: boolean;
}

/** The two directions overlap on no more than this many frames, in the middle, which bounds time and memory. */
const MAX_OVERLAP = 240;
/** A direction that has lost its way counts for much less than one that has not. */
const CONFIDENCE_POWER = 5;
/** A direction that sees nothing has no evidence against one that does. */
const UNSEEN_WEIGHT = 0.01;
/** Each direction misses what came into view since its keyframe, so what only one has found is favoured. */
const UNION_BIAS = 0.5;

/** What the forward pass leaves for the join. Its mask would take far more room. */
type OneWayResult = Pick<Step, 'belief' | 'confidence'>;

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

/** `nearness` runs from 0 at the earlier keyframe to 1 at the later. */
function join(
  picture: Picture,
  forward: OneWayResult,
  backward: OneWayResult,
  nearness: number,
): { mask: Mask; confidence: number } {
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
    confidence: 1 - (1 - agreement(first, second)) * 2 * Math.sqrt(nearness * (1 - nearness)),
  };
}

/** Carries masks forwards from the key before and backwards from the key after, and joins the two. Each frame is final exactly once. */
export async function* trackSpan(
  { first, last, before, after }: SpanKeys,
  pictureAt: (frame: number) => Picture | Promise<Picture>,
): AsyncGenerator<TrackedFrame, void> {
  const spare = Math.max(0, Math.ceil((last - first + 1 - MAX_OVERLAP) / 2));
  const shared = before && after ? { first: first + spare, last: last - spare } : undefined;
  const forward = new Map<number, OneWayResult>();
  if (before) {
    const follower = new Follower(await pictureAt(before.frame), before.mask);
    for (let frame = first; frame <= (shared?.last ?? last); frame++) {
      const { mask, belief, confidence } = follower.step(await pictureAt(frame));
      const isFinal = !shared || frame < shared.first;
      if (!isFinal) forward.set(frame, { belief, confidence });
      yield { frame, mask, confidence, isFinal };
    }
  }
  if (!after) return;
  const follower = new Follower(await pictureAt(after.frame), after.mask);
  for (let frame = last; frame >= (shared?.first ?? first); frame--) {
    const picture = await pictureAt(frame);
    const step = follower.step(picture);
    const other = forward.get(frame);
    forward.delete(frame);
    const nearness = shared ? (frame - shared.first + 1) / (shared.last - shared.first + 2) : 1;
    const { mask, confidence } = other ? join(picture, other, step, nearness) : step;
    yield { frame, mask, confidence, isFinal: true };
  }
}
