import { mix } from '../image/geometry';
import type { DepthReading } from '../stereo/comfort/reading';
import type { FrameRange } from './document';

/** How a shot's depth goes, at evenly spaced points. */
export interface DepthCourse {
  readonly frames: readonly number[];
  /** The nearest and the farthest that are seen within a second of each point. */
  readonly nearest: readonly number[];
  readonly farthest: readonly number[];
  /** Smoothed, so that a change of subject is a glide. */
  readonly subject: readonly number[];
}

const POINTS_A_SECOND = 8;

function around(values: readonly number[], point: number): number[] {
  return values.slice(Math.max(0, point - POINTS_A_SECOND), point + POINTS_A_SECOND + 1);
}

/** Under a Hann window that reaches a second each way. */
export function smoothedCourse(values: readonly number[]): number[] {
  return values.map((_, point) => {
    const own = Math.min(point, POINTS_A_SECOND);
    let sum = 0;
    let total = 0;
    around(values, point).forEach((value, at) => {
      const weight = 1 + Math.cos((Math.PI * (at - own)) / (POINTS_A_SECOND + 1));
      sum += weight * value;
      total += weight;
    });
    return sum / total;
  });
}

/** `readings` are in frame order, and there is at least one. */
export function depthCourseOf(
  readings: readonly DepthReading[],
  { first, last }: FrameRange,
  framesPerSecond: number,
): DepthCourse {
  const steps = Math.min(last - first, Math.ceil(((last - first) * POINTS_A_SECOND) / framesPerSecond));
  const frames = Array.from(
    { length: steps + 1 },
    (_, at) => first + Math.round((at * (last - first)) / (steps || 1)),
  );
  let from = 0;
  const points = frames.map((frame, at) => {
    while (from + 1 < readings.length && readings[from + 1].frame <= frame) from++;
    // With the readings on each side of the stretch up to the next point, so that none is passed over.
    let to = from;
    while (to + 1 < readings.length && readings[to].frame < (frames.at(at + 1) ?? frame)) to++;
    const seen = readings.slice(from, to + 1);
    const [before, after = before] = seen;
    const share = Math.max(0, frame - before.frame) / (after.frame - before.frame || Infinity);
    return {
      nearest: Math.max(...seen.map(({ nearest }) => nearest)),
      farthest: Math.min(...seen.map(({ farthest }) => farthest)),
      subject: mix(before.subject, after.subject, share),
    };
  });
  const nearest = points.map((point) => point.nearest);
  const farthest = points.map((point) => point.farthest);
  return {
    frames,
    nearest: nearest.map((_, at) => Math.max(...around(nearest, at))),
    farthest: farthest.map((_, at) => Math.min(...around(farthest, at))),
    subject: smoothedCourse(points.map(({ subject }) => subject)),
  };
}
