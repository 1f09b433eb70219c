import { fillOutlines, traceOutlines } from '../../../contour/outline';
import { isOnRim, type Size } from '../../../image/geometry';
import { createMask } from '../../../image/mask';
import type { Outlines } from '../../contours/method';
import { selectEdges } from '../cracks/edge-selection';
import { CrackMap } from '../cracks/crack-map';
import type { DepthMap } from '../map';
import { areasOf, contoursOf, type Regions } from '../regions';

/**
 * A frame's objects, as the outlines of this many masks. A pixel's colour has a bit from each, and an object is a
 * patch of one colour. So an outline that two objects share is mostly coded once.
 */
export const MASKS = 3;
export type Segmentation = readonly Outlines[];

/** An object's outline must close, so far longer gaps are bridged than for open edges. */
const LONGEST_GAP = 120;
const BITS_SET = [0, 1, 1, 2, 1, 2, 2, 3];

/** From the largest down, each takes a colour unlike its neighbours' that adds the least outline. */
function coloursOf(regions: Regions, size: Size): Int8Array {
  const areas = areasOf(regions);
  const contours = contoursOf(regions, size);
  const rims = new Float64Array(regions.count);
  regions.labels.forEach((region, pixel) => isOnRim(size, pixel) && rims[region]++);
  const colours = new Int8Array(regions.count).fill(-1);
  for (const region of [...areas.keys()].sort((a, b) => areas[b] - areas[a])) {
    const costs = BITS_SET.map((bits, colour) => {
      let cost = (bits * rims[region]) / 4 + colour / 100;
      for (const [other, length] of contours[region]) {
        if (colours[other] >= 0)
          cost += length * (colours[other] === colour ? 1e6 : BITS_SET[colour ^ colours[other]]);
      }
      return cost;
    });
    colours[region] = costs.indexOf(Math.min(...costs));
  }
  return colours;
}

/** The objects whose outlines pay where a bit is worth `lambda` of squared error. */
export function segment(map: DepthMap, lambda: number): Segmentation {
  const regions = selectEdges(map, lambda, {}, LONGEST_GAP).regions();
  const colours = coloursOf(regions, map);
  return Array.from({ length: MASKS }, (_, bit) => {
    const mask = createMask(map);
    for (let pixel = 0; pixel < mask.data.length; pixel++)
      mask.data[pixel] = (colours[regions.labels[pixel]] >> bit) & 1;
    return traceOutlines(mask);
  });
}

export function objectsOf(segmentation: Segmentation, size: Size): Regions {
  const colours = new Uint8Array(size.width * size.height);
  segmentation.forEach((outlines, bit) => {
    const { data } = fillOutlines(outlines, size);
    for (let pixel = 0; pixel < data.length; pixel++) colours[pixel] |= data[pixel] << bit;
  });
  return CrackMap.between(colours, size).regions();
}
