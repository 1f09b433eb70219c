import { boxBlur, gradients } from './filters';
import { clamp } from './geometry';
import { createPlane, multiplyPlanes, resizePlane, samplePlane, type Plane } from './plane';

/** Pixel (x, y) of one picture lies at (x + dx, y + dy) in the other. */
export interface Flow {
  readonly dx: Plane;
  readonly dy: Plane;
  /** Near 1 where there was texture to follow, near 0 where the flow is only its neighbours'. */
  readonly trust: Plane;
}

const WINDOW_RADIUS = 2;
const COARSEST_SIDE = 12;
const ROUNDS = 2;
/** Squared gradient, for values in 0..1, below which a window counts as flat. */
const FLATNESS = 4e-5;

/** Dense pyramidal Lucas-Kanade flow between two planes of values in 0..1. */
export function estimateFlow(from: Plane, to: Plane): Flow {
  if (Math.min(from.width, from.height) < 2 * COARSEST_SIDE) {
    return refine(from, to, createPlane(from), createPlane(from));
  }
  const half = { width: from.width >> 1, height: from.height >> 1 };
  const coarse = estimateFlow(resizePlane(from, half), resizePlane(to, half));
  const [dx, dy] = [coarse.dx, coarse.dy].map((component) => {
    const enlarged = resizePlane(boxBlur(component, 1), from);
    for (let at = 0; at < enlarged.data.length; at++) enlarged.data[at] *= 2;
    return enlarged;
  });
  return refine(from, to, dx, dy);
}

function refine(from: Plane, to: Plane, dx: Plane, dy: Plane): Flow {
  const slope = gradients(from);
  const windowMean = (a: Plane, b: Plane): Float32Array => boxBlur(multiplyPlanes(a, b), WINDOW_RADIUS).data;
  const xx = windowMean(slope.dx, slope.dx);
  const xy = windowMean(slope.dx, slope.dy);
  const yy = windowMean(slope.dy, slope.dy);
  const change = createPlane(from);
  for (let round = 0; round < ROUNDS; round++) {
    for (let y = 0, at = 0; y < from.height; y++) {
      for (let x = 0; x < from.width; x++, at++) {
        // The change that each pixel's whole motion explains, so that a window solves for motion, not for a step.
        const explained = slope.dx.data[at] * dx.data[at] + slope.dy.data[at] * dy.data[at];
        change.data[at] = explained + from.data[at] - samplePlane(to, x + dx.data[at], y + dy.data[at]);
      }
    }
    const xt = windowMean(slope.dx, change);
    const yt = windowMean(slope.dy, change);
    for (let at = 0; at < xx.length; at++) {
      const a = xx[at] + FLATNESS;
      const d = yy[at] + FLATNESS;
      const pullX = xt[at] + FLATNESS * dx.data[at];
      const pullY = yt[at] + FLATNESS * dy.data[at];
      const determinant = a * d - xy[at] * xy[at];
      dx.data[at] += clamp((d * pullX - xy[at] * pullY) / determinant - dx.data[at], -1.5, 1.5);
      dy.data[at] += clamp((a * pullY - xy[at] * pullX) / determinant - dy.data[at], -1.5, 1.5);
    }
  }
  const trust = createPlane(from);
  for (let at = 0; at < xx.length; at++)
    trust.data[at] = (xx[at] + yy[at]) / (xx[at] + yy[at] + 4 * FLATNESS);
  return { dx, dy, trust };
}
