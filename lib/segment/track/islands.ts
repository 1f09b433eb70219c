import { roughSignedDistance } from '../../contour/distance';
import { createMask, labelParts, type Mask } from '../../image/mask';

/** A part with at least this share of the largest one's area is a piece of the subject in its own right. */
const MAJOR_SHARE = 0.06;
/** A smaller part must lie within this share of the subject's size, as the root of its area, from a larger one. */
const MAX_GAP = 0.12;

/**
 * Small parts that have come adrift. As a rule they are scraps of background that the outline once took in,
 * and being followed faithfully, they would stay for good.
 */
export function islandsOf(mask: Mask): Mask | undefined {
  const { labels, areas } = labelParts(mask);
  const largest = areas.reduce((most, area) => Math.max(most, area), 0);
  if (areas.every((area, label) => label === 0 || area >= MAJOR_SHARE * largest)) return undefined;
  const major = createMask(mask);
  for (let pixel = 0; pixel < labels.length; pixel++)
    major.data[pixel] = areas[labels[pixel]] >= MAJOR_SHARE * largest ? 1 : 0;
  const insideBy = roughSignedDistance(major).data;
  const isNear = new Uint8Array(areas.length).fill(1, 0, 1);
  const gap = MAX_GAP * Math.sqrt(largest);
  for (let pixel = 0; pixel < labels.length; pixel++) if (insideBy[pixel] > -gap) isNear[labels[pixel]] = 1;
  return isNear.includes(0)
    ? { ...mask, data: mask.data.map((_, pixel) => 1 - isNear[labels[pixel]]) }
    : undefined;
}
