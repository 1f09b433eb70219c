import { wholeBox, type Box, type Point, type Size } from '../image/geometry';
import { forEachRun, maskBounds, type Mask } from '../image/mask';

/** Where a region is in the picture: what Eq. 4 calls w, h and (x_g, y_g). */
export interface Footprint {
  readonly bounds: Box;
  readonly standing: Point;
}

/**
 * The paper stands a region on its outline's lowest point, which jumps from foot to foot as a subject
 * walks. The middle of this lowest share of it stays put.
 */
const FOOT_SHARE = 0.15;

export function footprintOf(mask: Mask): Footprint | undefined {
  const bounds = maskBounds(mask);
  if (!bounds) return undefined;
  const bottom = bounds.top + bounds.height;
  const footHeight = Math.ceil(bounds.height * FOOT_SHARE);
  let area = 0;
  let sumX = 0;
  forEachRun(mask, { ...bounds, top: bottom - footHeight, height: footHeight }, (_, start, end) => {
    area += end - start;
    sumX += ((end - start) * (start + end)) / 2;
  });
  return { bounds, standing: { x: sumX / area, y: bottom } };
}

export function backgroundFootprint(size: Size): Footprint {
  return { bounds: wholeBox(size), standing: { x: size.width / 2, y: size.height } };
}
