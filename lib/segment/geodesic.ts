import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../image/geometry';
import type { Picture } from '../image/picture';
import { planeOf, type Plane } from '../image/plane';
import type { Marks } from './marks';

const SWEEPS = 3;
/** What a step costs on even ground, so that plain nearness decides where nothing else does. */
const STEP_COST = 0.004;
const COLOUR_COST = 0.0012;

/** pixel * 4 + direction -> cost of the step to the neighbour in one of the four forward directions. */
export function stepCosts({ width, height, data }: Picture, objectChance: Plane): Float32Array {
  const costs = new Float32Array(width * height * 4).fill(Infinity);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      for (let direction = 0; direction < 4; direction++) {
        const nextX = x + NEIGHBOUR_X[direction];
        const nextY = y + NEIGHBOUR_Y[direction];
        if (nextX < 0 || nextX >= width || nextY >= height) continue;
        const next = nextY * width + nextX;
        costs[pixel * 4 + direction] =
          STEP_COST * (direction & 1 ? Math.SQRT2 : 1) +
          COLOUR_COST * Math.sqrt(squaredColourDistance(data, pixel, next)) +
          Math.abs(objectChance.data[pixel] - objectChance.data[next]);
      }
    }
  }
  return costs;
}

export function squaredColourDistance(data: Uint8ClampedArray, a: number, b: number): number {
  const red = data[a * 4] - data[b * 4];
  const green = data[a * 4 + 1] - data[b * 4 + 1];
  const blue = data[a * 4 + 2] - data[b * 4 + 2];
  return red * red + green * green + blue * blue;
}

/** The cheapest way from each pixel to a mark of one kind (Bai and Sapiro, 2007), by raster sweeps. */
export function geodesicDistance(marks: Marks, kind: number, costs: Float32Array): Plane {
  const plane = planeOf(marks, (pixel) => (marks.data[pixel] === kind ? 0 : 1e6));
  const { data, width } = plane;
  const offsets = Int32Array.of(1, width + 1, width, width - 1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let pixel = 0; pixel < data.length; pixel++) {
      for (let direction = 0; direction < 4; direction++) {
        const next = pixel + offsets[direction];
        const total = data[pixel] + costs[pixel * 4 + direction];
        if (next < data.length && total < data[next]) data[next] = total;
      }
    }
    for (let pixel = data.length - 1; pixel >= 0; pixel--) {
      for (let direction = 0; direction < 4; direction++) {
        const next = pixel + offsets[direction];
        if (next < data.length)
          data[pixel] = Math.min(data[pixel], data[next] + costs[pixel * 4 + direction]);
      }
    }
  }
  return plane;
}
