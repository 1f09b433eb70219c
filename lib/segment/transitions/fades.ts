import { correlationOf, type Glance } from './glance';

/** Brightness, from 0 to 1. A dip to black may be too quick to get all the way there. */
const MOST_BLANK_DEVIATION = 0.012;
const BLACK = 0.1;
const WHITE = 0.9;
const LEAST_FRAMES = 2;
/** How far from the blank a picture must get. */
const LEAST_DISTANCE = 0.04;
/** A fade is over once the picture leaves the blank at under this share of its pace so far. */
const LEAST_PACE = 0.35;
/** The pace is judged over this many frames, as a slow fade moves by under a level in each. */
const PACE_FRAMES = 3;
const LEAST_EARLY_SHARE = 0.6;
/** Frames that follow each other correlate less than this at a cut. */
const CUT_CORRELATION = 0.3;

export function isBlank({ mean, variance }: Glance): boolean {
  return variance < MOST_BLANK_DEVIATION ** 2 && (mean < BLACK || mean > WHITE);
}

/**
 * `away` runs from the blankest frame, forwards or backwards in time. Returns how many frames after that one are
 * still on their way to the full picture: none at a cut.
 */
export function fadingFrames(away: readonly Glance[]): number {
  const blank = away[0].mean;
  const distances = away.map(({ mean, variance }) => Math.sqrt(variance + (mean - blank) ** 2));
  let end = 1;
  for (; end + 1 < away.length; end++) {
    const pace = (distances[end] - distances[0]) / end;
    const step = distances[end + 1] - distances[end];
    const ahead = Math.min(end + PACE_FRAMES, away.length - 1);
    const isRising = (distances[ahead] - distances[end]) / (ahead - end) > LEAST_PACE * pace;
    const isCut =
      distances[end] > LEAST_DISTANCE && correlationOf(away[end], away[end + 1]) < CUT_CORRELATION;
    if (isCut || (step <= LEAST_PACE * pace && !isRising)) break;
  }
  if (end <= LEAST_FRAMES || distances[end] < LEAST_DISTANCE) return 0;
  // Something that comes into an empty picture also leaves the blank bit by bit, but at first it moves the mean far less.
  const early = distances.findIndex((distance) => distance >= distances[end] / 4);
  const meanShareAt = (at: number): number => Math.abs(away[at].mean - blank) / distances[at];
  return meanShareAt(early) > LEAST_EARLY_SHARE * meanShareAt(end) ? end - 1 : 0;
}
