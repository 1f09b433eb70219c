import { snapToGrid } from '../../depth/params';
import { stereoParams, type StereoSettings } from '../../depth/scene';
import { clamp } from '../../image/geometry';
import { parallaxAt } from '../synthesis';
import type { DepthReading } from './reading';
import type { Screen } from './screens';
import type { ComfortSample } from './warnings';

/** The most parallax, up to `wanted`'s, that keeps a shot within the budget, and the convergence nearest to `wanted`'s that does. */
export function fittedToBudget(
  readings: readonly DepthReading[],
  wanted: StereoSettings,
  { inFront, behind }: Screen,
): StereoSettings {
  const far = Math.min(...readings.map(({ farthest }) => farthest));
  const near = Math.max(...readings.map(({ nearest }) => nearest));
  const { steps } = stereoParams.parallax;
  const parallax = Math.min(wanted.parallax, Math.floor((steps * (inFront + behind)) / (near - far)) / steps);
  const convergence = clamp(wanted.convergence, near - inFront / parallax, far + behind / parallax);
  return { ...wanted, parallax, convergence: snapToGrid(stereoParams.convergence, convergence) };
}

/** Each edge floats just in front of all that it cuts. */
export function withFloatingWindows(
  samples: readonly ComfortSample[],
  stereo: StereoSettings,
): StereoSettings {
  const [leftWindow, rightWindow] = [0, 1].map((side) =>
    snapToGrid(
      stereoParams.leftWindow,
      Math.max(...samples.map((sample) => -parallaxAt(sample.sides[side], sample.stereo))),
    ),
  );
  return { ...stereo, leftWindow, rightWindow };
}

/** The convergences at which the subjects on both sides of a cut have the same parallax, halfway if there is room. */
export function convergencesToMeet(
  before: ComfortSample,
  after: ComfortSample,
  { behind }: Screen,
): [number, number] {
  const sides = [before, after];
  const halfway = (parallaxAt(before.subject, before.stereo) + parallaxAt(after.subject, after.stereo)) / 2;
  // The side that moves back takes its distance along, which must stay within the budget.
  const furthest = sides.map(({ subject, farthest, stereo }) =>
    Math.min(
      (1 - subject) * stereo.parallax,
      Math.max(parallaxAt(subject, stereo), behind - (subject - farthest) * stereo.parallax),
    ),
  );
  const nearest = sides.map(({ subject, stereo }) => -subject * stereo.parallax);
  const meeting = clamp(halfway, Math.max(...nearest), Math.min(...furthest));
  const [first, second] = sides.map(({ subject, stereo }) =>
    stereo.parallax === 0
      ? stereo.convergence
      : snapToGrid(stereoParams.convergence, subject + meeting / stereo.parallax),
  );
  return [first, second];
}
