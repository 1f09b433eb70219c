import { median, overlaps, type Box, type Size } from '../../image/geometry';

/** What one frame shows of a subject. */
export interface Glimpse {
  readonly bounds: Box;
  readonly area: number;
  /** The middle of its depths in the map, if the frame has one. */
  readonly level?: number;
}

export interface Placed {
  /** On the same frames for all subjects. Undefined where it is out of sight. */
  readonly glimpses: readonly (Glimpse | undefined)[];
  /** For a person: the length of their trunk, in pixels, which is much the same for all at one distance. */
  readonly trunk?: number;
}

/** Smaller differences than these say nothing: in the map, in the share that is hidden, in a person's size, and in the height of the feet. */
const CLEAR_LEVEL = 0.03;
const CLEARLY_HIDDEN = 0.15;
const CLEARLY_LARGER = 1.15;
const CLEARLY_LOWER = 0.02;

export const bottomOf = ({ bounds }: Glimpse): number => bounds.top + bounds.height;
export const seenOf = ({ glimpses }: Placed): Glimpse[] =>
  glimpses.filter((glimpse) => glimpse !== undefined);

/** For most of the time its feet are below the picture. */
export function isCutOff(subject: Placed, { height }: Size): boolean {
  return median(seenOf(subject).map(bottomOf)) > 0.98 * height;
}

/** The share of itself that `subject` loses where it meets `other`. */
function hiddenBy(subject: Placed, other: Placed): number {
  const areasWhere = (isMeeting: boolean): number[] =>
    subject.glimpses.flatMap((glimpse, at) => {
      const theirs = other.glimpses[at];
      return glimpse && (theirs !== undefined && overlaps(glimpse.bounds, theirs.bounds)) === isMeeting
        ? glimpse.area
        : [];
    });
  const meeting = areasWhere(true);
  const apart = areasWhere(false);
  return meeting.length > 0 && apart.length > 0 ? Math.max(0, 1 - Math.min(...meeting) / median(apart)) : 0;
}

/** Above 0 if `a` is nearer than `b`. The first kind of evidence that is clear decides. */
function nearerBy(a: Placed, b: Placed, size: Size): number {
  const together = a.glimpses.flatMap((first, at) => {
    const second = b.glimpses[at];
    return first && second ? { first, second } : [];
  });
  const inMap = median(
    together.flatMap(({ first, second }) =>
      first.level === undefined || second.level === undefined ? [] : first.level - second.level,
    ),
  );
  if (Math.abs(inMap) > CLEAR_LEVEL) return inMap;
  const hidden = hiddenBy(b, a) - hiddenBy(a, b);
  if (Math.abs(hidden) > CLEARLY_HIDDEN) return hidden;
  const larger = a.trunk && b.trunk ? Math.log(a.trunk / b.trunk) : 0;
  if (Math.abs(larger) > Math.log(CLEARLY_LARGER)) return larger;
  const lower = median(together.map(({ first, second }) => bottomOf(first) - bottomOf(second))) / size.height;
  if (Math.abs(lower) > CLEARLY_LOWER) return lower;
  return larger || median(seenOf(a).map(({ area }) => area)) - median(seenOf(b).map(({ area }) => area));
}

/** From back to front, by how many of the others each is nearer than. Pairs need not agree with each other. */
export function backToFront<Subject extends Placed>(subjects: readonly Subject[], size: Size): Subject[] {
  const wins = new Map(
    subjects.map((a) => [a, subjects.filter((b) => a !== b && nearerBy(a, b, size) > 0).length]),
  );
  return subjects.toSorted((a, b) => (wins.get(a) ?? 0) - (wins.get(b) ?? 0));
}
