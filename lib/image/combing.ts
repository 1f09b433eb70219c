// Tells from the pictures whether a video's even and odd lines, its two fields, were taken at different times.
import type { Size } from './geometry';

export interface Luma extends Size {
  readonly data: Uint8Array;
}

/** How a video's fields are made into frames. `flagged` deinterlaces only the frames that say they need it. */
export const FIELD_HANDLINGS = ['flagged', 'progressive', 'top-first', 'bottom-first', 'telecine'] as const;
export type FieldHandling = (typeof FIELD_HANDLINGS)[number];

/** `pulldown` is combed, but one of its fields fits one of the frame before or after. */
export type FrameKind = 'still' | 'clean' | 'pulldown' | 'top-first' | 'bottom-first';

/** Levels of luma that are more than noise. */
const STEP = 10;
const COLUMNS = 240;
/** Of the pixels that are looked at. Fewer teeth than this say nothing. */
const LEAST_TEETH = 0.001;
/** In a whole picture, lines that are next to each other differ less than those two apart. In a combed one they differ more. */
const COMBED_RATIO = 1.5;
const MATCHED_RATIO = 0.6;

const isTooth = (above: number, level: number, below: number): boolean =>
  (level - above > STEP && level - below > STEP) || (above - level > STEP && below - level > STEP);

export function frameKindOf(before: Luma, { width, height, data }: Luma, after: Luma): FrameKind {
  const spacing = Math.ceil(width / COLUMNS);
  let seen = 0;
  let own = 0;
  let withinField = 0;
  let withBefore = 0;
  let withAfter = 0;
  const moves = (at: number): boolean =>
    Math.abs(data[at] - before.data[at]) > STEP || Math.abs(data[at] - after.data[at]) > STEP;
  // Each line of the bottom field is tried between the top field's.
  for (let y = 3; y < height - 2; y += 2) {
    for (let at = y * width; at < (y + 1) * width; at += spacing, seen++) {
      if (!moves(at) && !moves(at - width)) continue;
      const above = data[at - width];
      const below = data[at + width];
      own += Number(isTooth(above, data[at], below));
      withinField += Number(isTooth(data[at - 2 * width], data[at], data[at + 2 * width]));
      withBefore += Number(isTooth(above, before.data[at], below));
      withAfter += Number(isTooth(above, after.data[at], below));
    }
  }
  const least = LEAST_TEETH * seen;
  const best = Math.min(withBefore, withAfter);
  if (own > least && best < MATCHED_RATIO * own) return 'pulldown';
  if (own > least && own > COMBED_RATIO * withinField)
    return withBefore <= withAfter ? 'top-first' : 'bottom-first';
  return Math.max(withBefore, withAfter) > Math.max(least, 2 * own) ? 'clean' : 'still';
}

export const isCombed = (kind: FrameKind): boolean => kind !== 'still' && kind !== 'clean';

/** From some runs of frames. It is undefined if they are whole. 3:2 pulldown combs two frames in every five. */
export function fieldHandlingOf(
  runs: readonly (readonly FrameKind[])[],
  mayBeTelecine: boolean,
): FieldHandling | undefined {
  const moving = runs.map((kinds) => kinds.filter((kind) => kind !== 'still'));
  const all = moving.flat();
  const countOf = (kind: FrameKind): number => all.filter((each) => each === kind).length;
  const pulldown = countOf('pulldown');
  const combed = all.filter(isCombed).length;
  const hasCadence = moving.every((kinds) => kinds.length < 5 || kinds.some(isCombed));
  const isTelecine =
    pulldown >= 3 && pulldown > 0.7 * combed && combed > 0.25 * all.length && combed < 0.6 * all.length;
  if (mayBeTelecine && isTelecine && hasCadence) return 'telecine';
  if (combed < 3 || combed < 0.3 * all.length) return undefined;
  return countOf('bottom-first') > countOf('top-first') ? 'bottom-first' : 'top-first';
}
