// Which frames of the footage a run of maps or mattes is for, and which of them each frame has.
import type { Timing } from '../../depth/reading';
import { clamp } from '../../image/geometry';
import type { Footage } from '../../media/node/footage';
import { lengthOf, shotRange, type FrameRange, type Project } from '../../project/document';
import { plural } from '../../words';

export type Clock = Pick<Footage, 'frameCount' | 'secondsAt'>;
type Run = Pick<Clock, 'frameCount'> & Partial<Clock>;

export interface Match extends FrameRange {
  readonly timing?: Timing;
}

/** Two runs are of one length if they differ by less than this many frames of the slower. */
const SLACK_FRAMES = 1.5;
/** How far a timing may stray from the true times, in maps. Even rates then take a single stretch. */
const TIMING_ERROR = 0.05;

/** The fewest straight stretches that stay near the places, found by narrowing the slopes that a stretch may have. */
function timingThrough(places: readonly number[]): Timing {
  const timing: [number, number][] = [[0, places[0]]];
  let least = -Infinity;
  let most = Infinity;
  for (let frame = 1; frame <= places.length; frame++) {
    const [start, startPlace] = timing[timing.length - 1];
    const slope = (places[frame] - startPlace) / (frame - start);
    if (slope >= least && slope <= most) {
      least = Math.max(least, slope - TIMING_ERROR / (frame - start));
      most = Math.min(most, slope + TIMING_ERROR / (frame - start));
    } else if (frame - 1 > start) {
      timing.push([--frame, places[frame]]);
      least = -Infinity;
      most = Infinity;
    }
  }
  return timing;
}

/** Each frame gets the map that is nearest in time. */
function byTime(run: Clock, footage: Clock, range: FrameRange): Match {
  let index = 0;
  const places = Array.from({ length: lengthOf(range) }, (_, frame) => {
    const seconds = footage.secondsAt(range.first + frame) - footage.secondsAt(range.first);
    while (index < run.frameCount - 1 && run.secondsAt(index + 1) <= seconds) index++;
    const share = (seconds - run.secondsAt(index)) / (run.secondsAt(index + 1) - run.secondsAt(index));
    return Number(clamp(index + share, 0, run.frameCount - 1).toFixed(3));
  });
  return { ...range, timing: timingThrough(places) };
}

function secondsOf(
  { frameCount, secondsAt }: Clock,
  range: FrameRange = { first: 0, last: frameCount - 1 },
): number {
  return secondsAt(range.last + 1) - secondsAt(range.first);
}

/**
 * A run is for the whole footage or for `part` of it, by its count or else by its length in time. One still serves all of
 * `part`. With `mayEndEarly`, it may also start with the footage and end anywhere after `part`.
 */
export function matchRun(run: Run, footage: Clock, part: FrameRange, mayEndEarly = false): Match | undefined {
  const { frameCount, secondsAt } = run;
  const whole = { first: 0, last: footage.frameCount - 1 };
  const counted = [whole, part].find((range) => lengthOf(range) === frameCount);
  if (counted) return counted;
  if (frameCount === 1) return { ...part, timing: [[0, 0]] };
  if (!secondsAt)
    return mayEndEarly && frameCount > part.last && frameCount < footage.frameCount
      ? { first: 0, last: frameCount - 1 }
      : undefined;
  const clock = { frameCount, secondsAt };
  const seconds = secondsOf(clock);
  const slack = SLACK_FRAMES * Math.max(seconds / frameCount, secondsOf(footage) / footage.frameCount);
  const start = { first: 0, last: part.last };
  const endsEarly =
    mayEndEarly && seconds + slack > secondsOf(footage, start) && seconds < secondsOf(footage);
  const range =
    [whole, part].find((each) => Math.abs(secondsOf(footage, each) - seconds) < slack) ??
    (endsEarly ? start : undefined);
  return range && byTime(clock, footage, range);
}

/** For the whole of a project, or for the shot that has `frame`. The footage is opened only if its times are needed. */
export async function matchRunInProject(
  run: Run,
  project: Project,
  frame: number,
  openFootage: () => Promise<Clock>,
): Promise<Match | undefined> {
  const { frameCount, framesPerSecond } = project.footage;
  const shot = shotRange(project, frame);
  const needsTimes = run.secondsAt && ![1, frameCount, lengthOf(shot)].includes(run.frameCount);
  const secondsAt = needsTimes
    ? (await openFootage()).secondsAt
    : (at: number): number => at / framesPerSecond;
  return matchRun(run, { frameCount, secondsAt }, shot);
}

/** As in "70 frames (2.8 s)". */
export function describeLength({ frameCount, secondsAt }: Run, noun = 'frame'): string {
  const count = plural(frameCount, noun);
  return secondsAt && frameCount > 1 ? `${count} (${Number(secondsAt(frameCount).toFixed(2))} s)` : count;
}
