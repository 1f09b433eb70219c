import { mix, NEIGHBOUR_X, NEIGHBOUR_Y, type Point, type Size } from '../image/geometry';
import { createMask, type Mask } from '../image/mask';

/** Pixels in order, each one of the eight neighbours of the one before. */
export type PixelPath = readonly Point[];

export function straightPath(from: Point, to: Point): PixelPath {
  const steps = Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y));
  return Array.from({ length: steps + 1 }, (_, step) => ({
    x: Math.round(mix(from.x, to.x, step / (steps || 1))),
    y: Math.round(mix(from.y, to.y, step / (steps || 1))),
  }));
}

/** A closed path and all it winds around. Where it crosses itself, both loops are filled. */
export function fillClosedPath(path: PixelPath, size: Size): Mask {
  const mask = createMask(size);
  const windingChange = new Int8Array(mask.data.length);
  path.forEach((from, index) => {
    const to = path[(index + 1) % path.length];
    const upper = from.y < to.y ? from : to;
    windingChange[upper.y * size.width + upper.x] += to.y - from.y;
    mask.data[from.y * size.width + from.x] = 1;
  });
  // A closed path's changes cancel within each row, so one running sum serves them all.
  for (let pixel = 0, winding = 0; pixel < mask.data.length; pixel++) {
    winding += windingChange[pixel];
    if (winding !== 0) mask.data[pixel] = 1;
  }
  return mask;
}

/** A digit for the direction of each step. */
export function pathToDigits(path: PixelPath): string {
  return path
    .slice(1)
    .map(({ x, y }, index) =>
      NEIGHBOUR_X.findIndex((dx, way) => dx === x - path[index].x && NEIGHBOUR_Y[way] === y - path[index].y),
    )
    .join('');
}

export function pathFromDigits(start: Point, digits: string): PixelPath {
  const path = [{ x: start.x, y: start.y }];
  for (const digit of digits) {
    const { x, y } = path[path.length - 1];
    path.push({ x: x + NEIGHBOUR_X[Number(digit)], y: y + NEIGHBOUR_Y[Number(digit)] });
  }
  return path;
}
