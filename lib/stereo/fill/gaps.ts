import { UNSEEN, type View } from '../view';

/** A run of unseen pixels in one row. */
export interface Gap {
  readonly y: number;
  readonly start: number;
  readonly end: number;
  /** The seen pixel at its far end, and the way from there into it: 1 or −1. */
  readonly shore: number;
  readonly inwards: number;
  readonly depth: number;
  readonly isAtSide: boolean;
}

/** The nearest that anything may be to fill a gap. Beyond a side of the picture, near things go on too. */
export function nearestUsable({ depth, isAtSide }: Gap, tear: number): number {
  return isAtSide ? Infinity : depth + 2 * tear;
}

/** At a side of the picture, the one end that a gap has stands for its far one. */
export function gapsIn({ depth: { width, data } }: View): Gap[] {
  const gaps: Gap[] = [];
  for (let at = data.indexOf(UNSEEN); at >= 0;) {
    const y = Math.floor(at / width);
    const row = y * width;
    const start = at - row;
    let end = start;
    while (end < width && data[row + end] === UNSEEN) end++;
    const isFromLeft = end === width || (start > 0 && data[row + start - 1] <= data[row + end]);
    const shore = isFromLeft ? start - 1 : end;
    if (shore >= 0) {
      const isAtSide = start === 0 || end === width;
      gaps.push({ y, start, end, shore, inwards: isFromLeft ? 1 : -1, depth: data[row + shore], isAtSide });
    }
    at = data.indexOf(UNSEEN, row + end);
  }
  return gaps;
}
