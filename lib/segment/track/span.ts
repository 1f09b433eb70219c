import type { Mask } from '../../image/mask';
import { withoutSpecks } from '../../image/specks';
import { join, type OneWayResult } from './join';
import { followFrom, type Key, type TrackingInputs } from './pass';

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

/**
 * Carries masks forwards from the key before and backwards from the key after, and joins the two. Each frame is final
 * exactly once. `startsAfter` lets the backward pass go first, which changes only the order of the frames.
 */
export async function* trackSpan(
  { first, last, before, after }: SpanKeys,
  inputs: TrackingInputs,
  startsAfter = false,
): AsyncGenerator<TrackedFrame, void> {
  const spare = Math.max(0, Math.ceil((last - first + 1 - MAX_OVERLAP) / 2));
  const shared = before && after ? { first: first + spare, last: last - spare } : undefined;
  const passes = [
    { key: before, end: shared?.last ?? last },
    { key: after, end: shared?.first ?? first },
  ];
  // An artist who has keyed specks or pinholes means them to be followed.
  const isClean = [before, after].every((key) => !key || withoutSpecks(key.mask) === key.mask);
  const cleaned = (mask: Mask): Mask => (isClean ? withoutSpecks(mask) : mask);
  const waiting = new Map<number, OneWayResult>();
  for (const { key, end } of startsAfter ? passes.reverse() : passes) {
    for await (const step of key ? followFrom(key, end, inputs) : []) {
      const { frame, belief } = step;
      const other = waiting.get(frame);
      const isShared = shared !== undefined && frame >= shared.first && frame <= shared.last;
      if (!isShared || !other) {
        if (isShared) waiting.set(frame, { belief, confidence: step.confidence });
        yield {
          frame,
          mask: isShared ? step.mask : cleaned(step.mask),
          confidence: step.confidence,
          isFinal: !isShared,
        };
        continue;
      }
      waiting.delete(frame);
      const nearness = (frame - shared.first + 1) / (shared.last - shared.first + 2);
      const forward = key === before ? step : other;
      const backward = key === before ? other : step;
      const { mask, confidence } = join(step.picture, forward, backward, nearness);
      yield { frame, mask: cleaned(mask), confidence, isFinal: true };
    }
  }
}
