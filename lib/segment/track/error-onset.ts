/** A fall is measured over this many frames, so that one noisy frame does not pass for it. */
const FALL_FRAMES = 3;
const LEAST_CONFIDENCE = 1e-3;

export interface Onset {
  readonly frame: number;
  /** The share of its confidence that tracking loses there. */
  readonly loss: number;
}

/**
 * Where tracking begins to go wrong, given its confidences from a keyframe outwards. Confidence only decays from
 * there on, so the least is always at the end, where a keyframe would mend the fewest frames.
 */
function steepestFall(confidences: readonly number[]): { index: number; loss: number } {
  const at = (index: number): number =>
    index < 0 ? 1 : Math.max(LEAST_CONFIDENCE, confidences[Math.min(index, confidences.length - 1)]);
  const lossOver = (first: number, frames: number): number => 1 - at(first + frames - 1) / at(first - 1);
  let start = 0;
  for (let index = 1; index < confidences.length; index++)
    if (lossOver(index, FALL_FRAMES) > lossOver(start, FALL_FRAMES)) start = index;
  const loss = lossOver(start, FALL_FRAMES);
  // The first frame that has a fair share of that fall.
  const steps = Array.from({ length: FALL_FRAMES }, (_, step) => start + step);
  return { index: steps.find((index) => lossOver(index, 1) >= loss / (2 * FALL_FRAMES)) ?? start, loss };
}

/** The worst onset in a span, from whichever of its ends have a keyframe. Frames that are not tracked yet have no confidence. */
export function onsetInSpan(
  { first, last, before, after }: { first: number; last: number; before?: unknown; after?: unknown },
  confidences: readonly (number | undefined)[],
): Onset | undefined {
  const ends = [...(before ? [{ start: first, way: 1 }] : []), ...(after ? [{ start: last, way: -1 }] : [])];
  const onsets = ends.flatMap(({ start, way }) => {
    const outwards: number[] = [];
    for (
      let next = confidences[start - first];
      next !== undefined;
      next = confidences[start - first + way * outwards.length]
    )
      outwards.push(next);
    if (outwards.length === 0) return [];
    const { index, loss } = steepestFall(outwards);
    return { frame: start + way * Math.min(index, outwards.length - 1), loss };
  });
  return onsets.sort((a, b) => b.loss - a.loss).at(0);
}
