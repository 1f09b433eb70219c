import { squaredColourDistance, type Picture } from '../../image/picture';
import type { Plane } from '../../image/plane';
import type { Carried } from './carrier';

/** Pixels are mended more and more from this trust down. */
const DOUBTFUL = 0.001;
/** So many neighbours are looked at each way. */
const TAPS = 3;
const WIDTH_TO_SPACING = 240;
/** Squared: colours this far apart count a quarter as much for each other. */
const COLOUR_SPREAD = 300;

/** What no key has seen takes its depth from trusted pixels nearby that have its colour. */
export function mended({ depth, trust }: Carried, { width, height, data: colours }: Picture): Plane {
  const data = depth.data.slice();
  const spacing = Math.max(1, Math.round(width / WIDTH_TO_SPACING));
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const own = trust.data[pixel];
      if (own >= DOUBTFUL) continue;
      let total = 0;
      let sum = 0;
      for (let row = y - TAPS * spacing; row <= y + TAPS * spacing; row += spacing) {
        for (let column = x - TAPS * spacing; column <= x + TAPS * spacing; column += spacing) {
          if (row < 0 || column < 0 || row >= height || column >= width) continue;
          const other = row * width + column;
          const likeness = COLOUR_SPREAD / (COLOUR_SPREAD + squaredColourDistance(colours, pixel, other));
          const weight = likeness * likeness * Math.sqrt(Math.min(trust.data[other], DOUBTFUL));
          total += weight;
          sum += weight * depth.data[other];
        }
      }
      data[pixel] += (1 - own / DOUBTFUL) * (sum / total - data[pixel]);
    }
  }
  return { width, height, data };
}
