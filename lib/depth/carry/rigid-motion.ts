import { median } from '../../image/geometry';
import type { Plane } from '../../image/plane';
import { LeastSquares } from '../fit/least-squares';
import type { DenseFlow } from './dense-flow';

/** About so many pixels are fitted. */
const SAMPLES = 1200;
/** In turn, the miss at which a pixel gets half a vote, in thousandths of the width. */
const OUTLIER_SCALES = [16, 8, 4, 2, 1, 0.5, 0.5];
/** Trust falls steeply, and a pixel that matches roughly still tells the motion. */
const TRUST_POWER = 1 / 2;
/** Depth that varies by less than this says nothing of parallax. Over a floor, where it goes with height, any amount would fit. */
const DEPTH_NOISE = 0.02;

/**
 * How a still scene moves as the camera does: an affine motion, and a parallax in step with depth. Each side is
 * the factors of 1, x, y, depth, and depth times that side's own coordinate, with x and y as shares of the width.
 */
export interface RigidMotion {
  readonly across: readonly number[];
  readonly down: readonly number[];
}

export function motionAt(
  factors: readonly number[],
  x: number,
  y: number,
  depth: number,
  own: number,
): number {
  return factors[0] + factors[1] * x + factors[2] * y + (factors[3] + factors[4] * own) * depth;
}

/** By reweighted least squares from the median motion, so that what moves by itself does not drag it along. */
export function fitRigidMotion({ dx, dy }: DenseFlow, depth: Plane, trust: Plane): RigidMotion {
  const { width, height } = depth;
  const step = Math.max(1, Math.round(Math.sqrt((width * height) / SAMPLES)));
  const pixels: number[] = [];
  for (let y = Math.min(step >> 1, height - 1); y < height; y += step)
    for (let x = Math.min(step >> 1, width - 1); x < width; x += step) pixels.push(y * width + x);
  let [across, down] = [dx, dy].map(({ data }) => [median(pixels.map((pixel) => data[pixel])), 0, 0, 0, 0]);
  for (const scale of OUTLIER_SCALES) {
    const acrossFit = new LeastSquares(across.length);
    const downFit = new LeastSquares(down.length);
    let total = 0;
    for (const pixel of pixels) {
      const x = (pixel % width) / width;
      const y = Math.floor(pixel / width) / width;
      const near = depth.data[pixel];
      const missX = dx.data[pixel] - motionAt(across, x, y, near, x);
      const missY = dy.data[pixel] - motionAt(down, x, y, near, y);
      const weight =
        trust.data[pixel] ** TRUST_POWER /
        (1 + (missX * missX + missY * missY) / ((scale * width) / 1000) ** 2);
      const termsOf = (own: number): [number, number][] =>
        [1, x, y, near, near * own].map((factor, unknown) => [unknown, weight * factor]);
      total += weight * weight;
      acrossFit.add(termsOf(x), weight * dx.data[pixel]);
      downFit.add(termsOf(y), weight * dy.data[pixel]);
    }
    for (const fit of [acrossFit, downFit])
      for (const unknown of [3, 4]) fit.add([[unknown, DEPTH_NOISE * Math.sqrt(total)]], 0);
    across = acrossFit.solve();
    down = downFit.solve();
  }
  return { across, down };
}
