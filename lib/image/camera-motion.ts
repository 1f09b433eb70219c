import { PATCH_SIDE, PATCH_STRIDE, type PatchFlow } from './flow';
import type { Point } from './geometry';
import { planeOf, type Plane } from './plane';

/** Takes (x, y) to (a x + b y + c, d x + e y + f). It covers pan, tilt, zoom and roll. */
export type Affine = readonly [a: number, b: number, c: number, d: number, e: number, f: number];

export const STILL: Affine = [1, 0, 0, 0, 1, 0];

export function applyAffine([a, b, c, d, e, f]: Affine, { x, y }: Point): Point {
  return { x: a * x + b * y + c, y: d * x + e * y + f };
}

export function invertAffine([a, b, c, d, e, f]: Affine): Affine {
  const determinant = a * e - b * d;
  return [e, -b, b * f - c * e, -d, a, c * d - a * f].map(
    (value) => value / determinant,
  ) as unknown as Affine;
}

/** The same motion in a picture `factor` times the size. */
export function scaleAffine([a, b, c, d, e, f]: Affine, factor: number): Affine {
  return [a, b, c * factor, d, e, f * factor];
}

/** One motion and then another. */
export function chainAffines([a, b, c, d, e, f]: Affine, [p, q, r, s, t, u]: Affine): Affine {
  return [p * a + q * d, p * b + q * e, p * c + q * f + r, s * a + t * d, s * b + t * e, s * c + t * f + u];
}

/** In turn, the miss in pixels at which a patch gets a quarter of a vote. */
const OUTLIER_SCALES = [2, 1, 0.5, 0.3, 0.2, 0.2];

function centreOf({ cost }: PatchFlow, at: number): Point {
  return {
    x: (at % cost.width) * PATCH_STRIDE + PATCH_SIDE / 2,
    y: Math.floor(at / cost.width) * PATCH_STRIDE + PATCH_SIDE / 2,
  };
}

function missOf(flow: PatchFlow, camera: Affine, at: number): number {
  const { x, y } = centreOf(flow, at);
  const missX = x + flow.dx.data[at] - (camera[0] * x + camera[1] * y + camera[2]);
  const missY = y + flow.dy.data[at] - (camera[3] * x + camera[4] * y + camera[5]);
  return Math.sqrt(missX * missX + missY * missY);
}

/** Of the patches that took part. */
export function medianMotion({ dx, dy, cost }: PatchFlow): Point {
  const [x, y] = [dx, dy].map(({ data }) => {
    const values = data.filter((_, at) => cost.data[at] < Infinity).sort();
    return values[values.length >> 1] ?? 0;
  });
  return { x, y };
}

/**
 * The shift, zoom and roll that most of the picture agrees on: reweighted least squares from the median
 * flow, so that subjects do not drag it along. Shear is left out, as near ground would pass for it.
 */
export function fitMotion(flow: PatchFlow): Affine {
  const start = medianMotion(flow);
  let camera: Affine = [1, 0, start.x, 0, 1, start.y];
  for (const scale of OUTLIER_SCALES) {
    let total = 1e-9;
    let sumX = 0;
    let sumY = 0;
    let sumU = 0;
    let sumV = 0;
    let spread = 0;
    let along = 0;
    let around = 0;
    for (let at = 0; at < flow.cost.data.length; at++) {
      if (flow.trust.data[at] === 0) continue;
      const miss = missOf(flow, camera, at) / scale;
      const weight = flow.trust.data[at] / ((1 + miss * miss) * (1 + miss * miss));
      const { x, y } = centreOf(flow, at);
      const u = flow.dx.data[at];
      const v = flow.dy.data[at];
      total += weight;
      sumX += weight * x;
      sumY += weight * y;
      sumU += weight * u;
      sumV += weight * v;
      spread += weight * (x * x + y * y);
      along += weight * (x * u + y * v);
      around += weight * (x * v - y * u);
    }
    // The added term keeps a picture with one spot of texture from seeming to zoom.
    const variance = spread - (sumX * sumX + sumY * sumY) / total + PATCH_SIDE * PATCH_SIDE;
    const zoom = (along - (sumX * sumU + sumY * sumV) / total) / variance;
    const roll = (around - (sumX * sumV - sumY * sumU) / total) / variance;
    camera = [
      1 + zoom,
      -roll,
      (sumU - zoom * sumX + roll * sumY) / total,
      roll,
      1 + zoom,
      (sumV - roll * sumX - zoom * sumY) / total,
    ];
  }
  return camera;
}

/** How far each patch moved, in pixels, beyond what the camera's motion explains. */
export function motionAgainst(flow: PatchFlow, camera: Affine): Plane {
  return planeOf(flow.cost, (at) => missOf(flow, camera, at));
}

/** Each patch's motion beyond what the camera's explains. */
export function residualFlow(flow: PatchFlow, camera: Affine): { dx: Plane; dy: Plane } {
  const along = (axis: 'x' | 'y', { data }: Plane): Plane =>
    planeOf(flow.cost, (at) => {
      const centre = centreOf(flow, at);
      return centre[axis] + data[at] - applyAffine(camera, centre)[axis];
    });
  return { dx: along('x', flow.dx), dy: along('y', flow.dy) };
}
