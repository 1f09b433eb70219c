import { UNSEEN, type View } from '../view';

/** A run of unseen pixels in one row. */
export interface Disocclusion {
  readonly y: number;
  readonly start: number;
  readonly end: number;
  /** The seen pixel at its far end, and the way from there into it: 1 or −1. */
  readonly boundary: number;
  readonly inwards: number;
  readonly depth: number;
  readonly isAtSide: boolean;
}

/** The nearest that anything may be to fill a disocclusion. Beyond a side of the picture, near things go on too. */
export function nearestUsable({ depth, isAtSide }: Disocclusion, tear: number): number {
  return isAtSide ? Infinity : depth + 2 * tear;
}

/** At a side of the picture, the one end that a disocclusion has stands for its far one. A wholly unseen row has none. */
function disocclusionAt(data: Float32Array, width: number, pixel: number): Disocclusion | undefined {
  const y = Math.floor(pixel / width);
  const row = y * width;
  const start = pixel - row;
  let end = start;
  while (end < width && data[row + end] === UNSEEN) end++;
  const isFromLeft = end === width || (start > 0 && data[row + start - 1] <= data[row + end]);
  const boundary = isFromLeft ? start - 1 : end;
  const isAtSide = start === 0 || end === width;
  return boundary < 0
    ? undefined
    : { y, start, end, boundary, inwards: isFromLeft ? 1 : -1, depth: data[row + boundary], isAtSide };
}

/** From the first pixel of each. */
export function disocclusionsFrom({ depth }: View, starts: readonly number[]): Disocclusion[] {
  const data = depth.floats();
  return starts
    .map((pixel) => disocclusionAt(data, depth.width, pixel))
    .filter((found) => found !== undefined);
}

/** The disocclusions that lie in some runs of pixels, or else anywhere. */
export function disocclusionsIn(
  view: View,
  runs?: readonly Pick<Disocclusion, 'y' | 'start' | 'end'>[],
): Disocclusion[] {
  const { width, height } = view.depth;
  const data = view.depth.floats();
  const disocclusions: Disocclusion[] = [];
  for (const { y, start, end } of runs ??
    Array.from({ length: height }, (_, row) => ({ y: row, start: 0, end: width }))) {
    for (let x = start; x < end; x++) {
      if (data[y * width + x] !== UNSEEN) continue;
      const disocclusion = disocclusionAt(data, width, y * width + x);
      if (disocclusion) disocclusions.push(disocclusion);
      x = disocclusion?.end ?? end;
    }
  }
  return disocclusions;
}
