import { colourDistance, wordsOf, type Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { NEIGHBOUR_X, NEIGHBOUR_Y } from '../image/geometry';

/** In pixels of disparity: what a level of colour costs, and a pixel of distance along a row. */
const COLOUR_COST = 0.2;
const DISTANCE_COST = 0.2;

/** Gives each pixel of unknown disparity, 0, that of a known one in line with it: a far one, and like it in colour. */
export function completeDisparity({ width, height, data: known }: Plane, picture: Picture): Plane {
  const data = known.slice();
  const colours = wordsOf(picture);
  // Direction by direction: pixel -> the nearest known one that way.
  const nearest = new Int32Array(data.length);
  const costs = new Float32Array(data.length).fill(Infinity);
  for (let way = 0; way < 8; way++) {
    const step = NEIGHBOUR_Y[way] * width + NEIGHBOUR_X[way];
    for (let count = 0; count < data.length; count++) {
      const pixel = step < 0 ? count : data.length - 1 - count;
      const x = (pixel % width) + NEIGHBOUR_X[way];
      const y = Math.floor(pixel / width) + NEIGHBOUR_Y[way];
      const found = (nearest[pixel] =
        known[pixel] > 0 ? pixel : x >= 0 && y >= 0 && x < width && y < height ? nearest[pixel + step] : -1);
      if (found < 0 || found === pixel) continue;
      const cost =
        known[found] +
        COLOUR_COST * colourDistance(colours[pixel], colours[found]) +
        (way & 3 ? 2 : 1) * DISTANCE_COST * ((found - pixel) / step);
      if (cost < costs[pixel]) {
        costs[pixel] = cost;
        data[pixel] = known[found];
      }
    }
  }
  return { width, height, data };
}
