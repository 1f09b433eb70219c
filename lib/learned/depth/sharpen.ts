import { clamp } from '../../image/geometry';
import { createPlane, type Plane } from '../../image/plane';

/** A network's edges are blurred over about this many of its pixels each way. */
const REACH = 4;
/** A rise over twice that reach, beyond the slope on both sides, that makes an edge. */
const LEAST_STEP = 0.05;
/** Squared: colours this far apart count a quarter as much for each other. */
const COLOUR_SPREAD = 0.002;

/**
 * Puts each pixel on a blurred edge in depth on the side whose colour it has. `colours` are red, green and blue from
 * 0 to 1, pixel by pixel. A slope, however steep, is left alone.
 */
export function sharpened(depth: Plane, colours: Float32Array): Plane {
  const { width, height, data } = depth;
  const sharp = createPlane(depth);
  const pixelAt = (x: number, y: number): number =>
    clamp(Math.round(y), 0, height - 1) * width + clamp(Math.round(x), 0, width - 1);
  function likeness(a: number, b: number): number {
    let squared = 0;
    for (let channel = 0; channel < 3; channel++)
      squared += (colours[3 * a + channel] - colours[3 * b + channel]) ** 2;
    return (COLOUR_SPREAD / (COLOUR_SPREAD + squared)) ** 2;
  }
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      sharp.data[pixel] = data[pixel];
      const across = data[pixelAt(x + REACH / 2, y)] - data[pixelAt(x - REACH / 2, y)];
      const down = data[pixelAt(x, y + REACH / 2)] - data[pixelAt(x, y - REACH / 2)];
      const slope = Math.sqrt(across * across + down * down);
      if (slope < LEAST_STEP / 8) continue;
      const along = (steps: number): number =>
        pixelAt(x + (steps * across) / slope, y + (steps * down) / slope);
      const [farther, far, near, nearer] = [-2, -1, 1, 2].map((reaches) => data[along(reaches * REACH)]);
      const step = near - far - 2 * Math.max(Math.abs(nearer - near), Math.abs(far - farther));
      if (step < LEAST_STEP) continue;
      const [likeFar, likeNear] = [-1, 1].map(
        (side) => likeness(pixel, along(side * REACH)) + likeness(pixel, along(side * (REACH - 1))),
      );
      // Where colour cannot tell, the nearer half of the blur goes to the near side.
      const isNear =
        likeNear * (data[pixel] - far + 0.1 * step) > likeFar * (near - data[pixel] + 0.1 * step);
      sharp.data[pixel] = isNear ? near : far;
    }
  }
  return sharp;
}
