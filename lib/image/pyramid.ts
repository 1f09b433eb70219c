import { halfSize, type Picture } from './picture';
import { createPlane, type Plane } from './plane';

/** Brightness from 0 to 1. */
export function lumaOf(picture: Picture): Plane {
  const luma = createPlane(picture);
  const { data } = picture;
  for (let at = 0; at < luma.data.length; at++)
    luma.data[at] = (77 * data[at * 4] + 150 * data[at * 4 + 1] + 29 * data[at * 4 + 2]) / 65280;
  return luma;
}

/** Averages blocks of four. An odd last row or column stands alone. */
function halvePlane({ width, height, data }: Plane): Plane {
  const half = createPlane(halfSize({ width, height }));
  for (let y = 0, at = 0; y < height; y += 2) {
    const upper = y * width;
    const lower = y + 1 < height ? upper + width : upper;
    for (let x = 0; x < width; x += 2) {
      const next = x + 1 < width ? x + 1 : x;
      half.data[at++] = (data[upper + x] + data[upper + next] + data[lower + x] + data[lower + next]) / 4;
    }
  }
  return half;
}

/** The plane, then `halvings` ever smaller copies. */
export function pyramidOf(plane: Plane, halvings: number): Plane[] {
  const levels = [plane];
  while (levels.length <= halvings) levels.push(halvePlane(levels[levels.length - 1]));
  return levels;
}
