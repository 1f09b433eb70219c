import type { Flow } from '../../image/flow';
import { createPlane, type Plane } from '../../image/plane';

/** Flow as `[atCentre, perX, perY]` on each axis, with x and y from -1 to 1: pan, tilt, zoom and roll. */
type Affine = readonly [readonly number[], readonly number[]];

const ROUNDS = 5;
const STRIDE = 3;
/** Flow, in cells, that is this far from the fit gets half a vote. */
const OUTLIER_SCALE = 0.08;

/** Solves a symmetric 3x3 system, given as its upper triangle, by cofactors. */
function solve([a, b, c, d, e, f]: readonly number[], [p, q, r]: readonly number[]): number[] {
  const [A, B, C, D, E, F] = [
    d * f - e * e,
    c * e - b * f,
    b * e - c * d,
    a * f - c * c,
    b * c - a * e,
    a * d - b * b,
  ];
  const determinant = a * A + b * B + c * C;
  return [A * p + B * q + C * r, B * p + D * q + E * r, C * p + E * q + F * r].map(
    (value) => value / determinant,
  );
}

function missOf({ dx, dy }: Flow, [alongX, alongY]: Affine, at: number, x: number, y: number): number {
  const missX = dx.data[at] - alongX[0] - alongX[1] * x - alongX[2] * y;
  const missY = dy.data[at] - alongY[0] - alongY[1] * x - alongY[2] * y;
  return Math.sqrt(missX * missX + missY * missY);
}

function median(values: Float32Array): number {
  const some = values.filter((_, at) => at % 7 === 0).sort();
  return some[some.length >> 1];
}

/** Reweighted least squares from the median flow, so that subjects do not drag the fit along. */
function fitCamera(flow: Flow): Affine {
  const { width, height } = flow.dx;
  // prettier-ignore
  let camera: Affine = [[median(flow.dx.data), 0, 0], [median(flow.dy.data), 0, 0]];
  for (let round = 0; round < ROUNDS; round++) {
    const normal = [1e-6, 0, 0, 1e-6, 0, 1e-6];
    const pullX = [0, 0, 0];
    const pullY = [0, 0, 0];
    for (let row = 0; row < height; row += STRIDE) {
      for (let column = 0; column < width; column += STRIDE) {
        const at = row * width + column;
        const x = (2 * column) / width - 1;
        const y = (2 * row) / height - 1;
        const miss = missOf(flow, camera, at, x, y) / OUTLIER_SCALE;
        const weight = flow.trust.data[at] / (1 + miss * miss);
        for (let term = 0, entry = 0; term < 3; term++) {
          const weighted = weight * (term === 0 ? 1 : term === 1 ? x : y);
          pullX[term] += weighted * flow.dx.data[at];
          pullY[term] += weighted * flow.dy.data[at];
          for (let other = term; other < 3; other++)
            normal[entry++] += weighted * (other === 0 ? 1 : other === 1 ? x : y);
        }
      }
    }
    camera = [solve(normal, pullX), solve(normal, pullY)];
  }
  return camera;
}

/** How far each cell moved, in cells, beyond what the camera's own motion explains. */
export function motionAgainstCamera(flow: Flow): Plane {
  const camera = fitCamera(flow);
  const motion = createPlane(flow.dx);
  const { width, height } = motion;
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at++) {
      motion.data[at] = missOf(flow, camera, at, (2 * column) / width - 1, (2 * row) / height - 1);
    }
  }
  return motion;
}
