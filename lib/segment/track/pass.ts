import type { Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import type { MaskModel } from '../model/mask-model';
import { Recognizer } from '../model/recognizer';
import { beliefOf } from './belief';
import { Follower, type Step } from './follower';
import { join } from './join';

export interface Key {
  readonly frame: number;
  readonly mask: Mask;
}

/** What tracking has to go on, beside keyframes. */
export interface TrackingInputs {
  /** Pictures are kept, so each must be a new one. */
  readonly pictureAt: (frame: number) => Picture | Promise<Picture>;
  readonly model?: MaskModel;
  /** The pixels that rival regions hold on a frame, which the subject needs strong evidence to take. */
  readonly takenAt?: (frame: number) => Mask | undefined | Promise<Mask | undefined>;
}

export interface PassStep extends Step {
  readonly frame: number;
  readonly picture: Picture;
}

/**
 * The encoder runs only on every so many frames of the footage, so that all regions ask for the same ones. It passes
 * over one of those unless flow has lost this much of its confidence, but never goes longer than the longest.
 */
export const ANCHOR_SPACING = 4;
const LONGEST_SPACING = 12;
const MOST_DOUBT = 0.03;
/** An anchor at which the decoder agrees this well costs no confidence, and each forgives a little of what went before. */
const FULL_AGREEMENT = 0.8;
const LEAST_CONFIDENCE = 0.05;
const FORGETTING = 0.8;

interface Carried extends PassStep {
  readonly taken?: Mask;
}

/** The frames since the last anchor, tracked back from the new one, and joined with what was carried to them. */
function between(waiting: readonly Carried[], anchor: Step, picture: Picture, before: number): PassStep[] {
  const back = new Follower(picture, anchor.mask);
  const joined = waiting.toReversed().map((carried, index) => {
    const nearness = 1 - (index + 1) / (waiting.length + 1);
    const returned = back.step(carried.picture, carried.taken);
    const { odds, ...step } = join(
      carried.picture,
      { ...carried, confidence: 1 },
      { ...returned, confidence: 1 },
      nearness,
    );
    const confidence = step.confidence * (before + (anchor.confidence - before) * nearness);
    return {
      ...step,
      belief: odds && beliefOf(odds.window, odds.gain),
      frame: carried.frame,
      picture: carried.picture,
      confidence,
    };
  });
  return joined.reverse();
}

/**
 * Carries a keyframe's mask as far as the frame `end`, either way. With a model, flow takes it from one anchor frame
 * to the next, where the model finds the subject anew.
 */
export async function* followFrom(
  key: Key,
  end: number,
  { pictureAt, model, takenAt }: TrackingInputs,
): AsyncGenerator<PassStep, void> {
  const way = Math.sign(end - key.frame);
  const follower = new Follower(await pictureAt(key.frame), key.mask);
  const recognizer = model && (await Recognizer.of(model, key.frame, key.mask));
  let waiting: Carried[] = [];
  let confidence = 1;
  for (let frame = key.frame + way; way !== 0 && frame !== end + way; frame += way) {
    const picture = await pictureAt(frame);
    const taken = await takenAt?.(frame);
    const step = follower.step(picture, taken);
    if (!recognizer) {
      yield { ...step, frame, picture };
      continue;
    }
    const isInDoubt = frame % ANCHOR_SPACING === 0 && step.confidence < 1 - MOST_DOUBT;
    if (!isInDoubt && frame % LONGEST_SPACING !== 0 && frame !== end) {
      waiting.push({ ...step, frame, picture, taken });
      continue;
    }
    const { agreement, mask, belief } = await recognizer.recognize(frame, picture, step, taken);
    const anchor = {
      mask,
      belief,
      confidence:
        confidence ** FORGETTING * Math.max(LEAST_CONFIDENCE, Math.min(1, agreement / FULL_AGREEMENT)),
    };
    follower.restartFrom(picture, anchor.mask);
    yield* between(waiting, anchor, picture, confidence);
    yield { ...anchor, frame, picture };
    ({ confidence } = anchor);
    waiting = [];
  }
}
