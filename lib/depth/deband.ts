import { clamp } from '../image/geometry';
import { createPlane, type Plane } from '../image/plane';

const RADIUS = 6;

/** Averages along each row or each column, over the neighbours that are on the same surface. */
function smoothAlong({ width, height, data }: Plane, step: number, isAcross: boolean): Plane {
  const smooth = createPlane({ width, height });
  const [stride, length] = isAcross ? [1, width] : [width, height];
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const room = Math.min(RADIUS, isAcross ? x : y, length - 1 - (isAcross ? x : y));
      let sum = data[pixel];
      let reach = 0;
      // Pairs on both sides leave a slope as it is.
      for (; reach < room; reach++) {
        const pair = data[pixel - (reach + 1) * stride] + data[pixel + (reach + 1) * stride];
        if (Math.abs(pair - 2 * data[pixel]) > 1.5 * step) break;
        sum += pair;
      }
      smooth.data[pixel] = sum / (2 * reach + 1);
    }
  }
  return smooth;
}

/** Turns the terraces of depth that was rounded to `step` back into slopes. Every pixel still rounds to what it was. */
export function deband(depth: Plane, step: number): Plane {
  const smooth = smoothAlong(smoothAlong(depth, step, true), step, false);
  for (let pixel = 0; pixel < smooth.data.length; pixel++)
    smooth.data[pixel] = clamp(
      smooth.data[pixel],
      depth.data[pixel] - 0.49 * step,
      depth.data[pixel] + 0.49 * step,
    );
  return smooth;
}
