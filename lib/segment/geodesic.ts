import { boxBlur } from '../image/filters';
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../image/geometry';
import { squaredColourDistance, type Picture } from '../image/picture';
import { createPlane, planeOf, type Plane } from '../image/plane';
import type { Trimap } from './trimap';

const SWEEPS = 3;
/** What crossing the picture costs on even ground, so that plain nearness decides where nothing else does. */
const CROSSING_COST = 0.4;
const COLOUR_COST = 0.0012;
const UNREACHED = 1e6;

/**
 * pixel * 4 + direction -> cost of the step to the neighbour in one of the four forward directions. It is
 * dear to change colour, and dearer to change from what looks like object to what does not.
 */
export function stepCosts({ width, height, data }: Picture, gain: Plane): Float32Array {
  const probability = boxBlur(
    planeOf(gain, (pixel) => 1 / (1 + Math.exp(-gain.data[pixel] / 2))),
    1,
  ).data;
  const step = CROSSING_COST / Math.sqrt(width * height);
  const costs = new Float32Array(width * height * 4).fill(UNREACHED);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      for (let direction = 0; direction < 4; direction++) {
        const nextX = x + NEIGHBOUR_X[direction];
        const nextY = y + NEIGHBOUR_Y[direction];
        if (nextX < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        costs[pixel * 4 + direction] =
          step * (direction & 1 ? Math.SQRT2 : 1) +
          COLOUR_COST * Math.sqrt(squaredColourDistance(data, pixel, next)) +
          Math.abs(probability[pixel] - probability[next]);
      }
    }
  }
  return costs;
}

/** The cheapest way from each pixel to a mark of one kind (Bai and Sapiro, 2007), by raster sweeps. */
export function geodesicDistance(trimap: Trimap, kind: number, costs: Float32Array): Float32Array {
  const { data: distance, width } = createPlane(trimap);
  for (let pixel = 0; pixel < distance.length; pixel++)
    distance[pixel] = trimap.data[pixel] === kind ? 0 : UNREACHED;
  const offsets = Int32Array.of(1, width + 1, width, width - 1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let pixel = 0; pixel < distance.length; pixel++) {
      for (let direction = 0; direction < 4; direction++) {
        const next = pixel + offsets[direction];
        const total = distance[pixel] + costs[pixel * 4 + direction];
        if (next < distance.length && total < distance[next]) distance[next] = total;
      }
    }
    for (let pixel = distance.length - 1; pixel >= 0; pixel--) {
      for (let direction = 0; direction < 4; direction++) {
        const next = pixel + offsets[direction];
        const total = next < distance.length ? distance[next] + costs[pixel * 4 + direction] : UNREACHED;
        if (total < distance[pixel]) distance[pixel] = total;
      }
    }
  }
  return distance;
}
