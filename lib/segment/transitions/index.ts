import type { Plane } from '../../image/plane';
import { dissolveBefore } from './dissolves';
import { fadingFrames, isBlank } from './fades';
import { glanceAt, type Glance } from './glance';
import type { Transition } from './transition';

const MOST_SECONDS = 3;
const MOST_FRAMES = 180;

/** The longest dissolve, or side of a fade, that is looked for. */
export function transitionReach(framesPerSecond: number): number {
  return Math.min(MOST_FRAMES, Math.max(12, Math.ceil(MOST_SECONDS * framesPerSecond)));
}

const overlap = (a: Transition, b: Transition): boolean => a.first <= b.last && b.first <= a.last;

/** How far a blank frame is from pure black or white. */
const impurityOf = ({ mean, variance }: Glance): number => Math.sqrt(variance) + Math.min(mean, 1 - mean);
/** A level of 255 and a little more, by which blank frames may differ. */
const SAME_BLANK = 0.005;

interface Blank {
  first: number;
  last: number;
  impurity: number;
  fadingBefore: number;
  /** From the last of its frames on, while it is not known how the picture comes back. */
  after: Glance[];
}

/** Finds dissolves and fades from frames' brightness as they go by. It keeps only the latest few seconds. */
export class TransitionFinder {
  private readonly reach: number;
  private readonly recent: Glance[] = [];
  private readonly dissolves: (Transition & { misfit: number })[] = [];
  private readonly fades: Transition[] = [];
  private blank?: Blank;

  constructor(framesPerSecond: number) {
    this.reach = transitionReach(framesPerSecond);
  }

  /** In order, with none left out. */
  add(frame: number, luma: Plane): void {
    const glance = glanceAt(luma);
    if (this.recent.push(glance) > this.reach + 2) this.recent.shift();
    const found = dissolveBefore(this.recent);
    if (found)
      this.dissolves.push({
        kind: 'dissolve',
        first: frame - found.steps + 1,
        last: frame - 1,
        misfit: found.misfit,
      });
    this.followBlank(frame, glance);
  }

  /** All that were found, in order. */
  finish(): Transition[] {
    this.closeBlank();
    const kept = [...this.fades];
    for (const { kind, first, last } of this.dissolves.toSorted((a, b) => a.misfit - b.misfit))
      if (!kept.some((other) => overlap(other, { kind, first: first - 1, last: last + 1 })))
        kept.push({ kind, first, last });
    return kept.sort((a, b) => a.first - b.first);
  }

  /** The last frames of a fade look blank too, so only the purest of a run are taken to be. */
  private followBlank(frame: number, glance: Glance): void {
    const { blank } = this;
    const impurity = impurityOf(glance);
    const isInRun = blank?.after.every(isBlank) ?? false;
    if (blank && isInRun && isBlank(glance) && Math.abs(impurity - blank.impurity) <= SAME_BLANK) {
      blank.last = frame;
      blank.after = [glance];
    } else if (isBlank(glance) && (!blank || !isInRun || impurity < blank.impurity)) {
      if (!isInRun) this.closeBlank();
      const fadingBefore = fadingFrames(this.recent.toReversed());
      this.blank = { first: frame, last: frame, impurity, fadingBefore, after: [glance] };
    } else if (blank && blank.after.push(glance) > this.reach + 1) this.closeBlank();
  }

  private closeBlank(): void {
    if (!this.blank) return;
    const { first, last, fadingBefore, after } = this.blank;
    const fadingAfter = fadingFrames(after);
    this.blank = undefined;
    if (fadingBefore + fadingAfter === 0) return;
    const free = (this.fades.at(-1)?.last ?? -1) + 1;
    this.fades.push({
      kind: 'fade',
      first: Math.min(first, Math.max(free, first - fadingBefore)),
      last: last + fadingAfter,
      blank: { first, last },
    });
  }
}
