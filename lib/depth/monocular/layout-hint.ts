import { spreadCosts, stepCostsOf } from '../../image/geodesic';
import { mix } from '../../image/geometry';
import { createPlane, type Plane } from '../../image/plane';
import type { Thumbnail } from './thumbnail';

/** A step in colour this small is texture or noise. A cell of plain distance costs far less. */
const SLIGHT_STEP = 0.02;
const DISTANCE_COST = 0.0015;
/** The shares of the height and of the width along the top and the sides that are taken for background. */
const TOP = 0.15;
const SIDES = 0.1;
/** Colours are counted in this many steps a channel. */
const LEVELS = 8;
const FIGURE_SHARE = 0.35;

/** Height in the frame, counted in edges crossed rather than in rows, so that an upright object is all one depth. */
function edgesFromTop({ colours }: Thumbnail): Plane {
  const steps = stepCostsOf(colours, SLIGHT_STEP, DISTANCE_COST);
  const { width, height } = colours[0];
  const [top, bottom] = [0, height - 1].map((row) => {
    const costs = createPlane(colours[0]);
    costs.data.fill(Infinity).fill(0, row * width, (row + 1) * width);
    spreadCosts(costs, steps);
    return costs;
  });
  for (let at = 0; at < top.data.length; at++) top.data[at] /= top.data[at] + bottom.data[at] + 1e-9;
  return top;
}

/** A colour is the more likely a subject's, the rarer it is along the top and the upper sides. */
function figure({ colours: [red, green, blue] }: Thumbnail): Plane {
  const { width, height } = red;
  const bins = new Uint16Array(width * height);
  const [everywhere, atRim] = [0, 1].map(() => new Float32Array((LEVELS + 2) ** 3));
  const binOf = (value: number): number => 1 + Math.min(LEVELS - 1, (value * LEVELS) | 0);
  let rimArea = 1e-9;
  for (let y = 0, at = 0; y < height; y++) {
    const down = (y + 0.5) / height;
    for (let x = 0; x < width; x++, at++) {
      const fromSide = Math.min(x + 0.5, width - x - 0.5) / width;
      const weight = Math.max(0, 1 - down / TOP, (1 - fromSide / SIDES) * (1 - down));
      bins[at] =
        (binOf(red.data[at]) * (LEVELS + 2) + binOf(green.data[at])) * (LEVELS + 2) + binOf(blue.data[at]);
      everywhere[bins[at]]++;
      atRim[bins[at]] += weight;
      rimArea += weight;
    }
  }
  // Blurred, so that a colour near the edge of its bin does not flicker.
  for (const counts of [everywhere, atRim]) {
    for (const step of [1, LEVELS + 2, (LEVELS + 2) ** 2]) {
      const before = counts.slice();
      for (let bin = step; bin + step < counts.length; bin++)
        counts[bin] += (before[bin - step] + before[bin + step]) / 4;
    }
  }
  const shares = createPlane(red);
  for (let at = 0; at < bins.length; at++)
    shares.data[at] =
      everywhere[bins[at]] / (everywhere[bins[at]] + (atRim[bins[at]] * bins.length) / rimArea);
  return shares;
}

/** How pictures are composed: what lies more edges down from the top is near, and so is what stands out in the middle. */
export function layoutHint(thumbnail: Thumbnail): Plane {
  const hint = edgesFromTop(thumbnail);
  const { data: standsOut } = figure(thumbnail);
  const { width, data } = hint;
  for (let at = 0; at < data.length; at++) {
    const offCentre = (2 * ((at % width) + 0.5)) / width - 1;
    data[at] = mix(data[at], standsOut[at] * (1 - (offCentre * offCentre) / 2), FIGURE_SHARE);
  }
  return hint;
}
