import { roughSignedDistance } from '../../contour/distance';
import type { Mask } from '../../image/mask';
import { hasPixel, maskOfParts, partsOf } from '../../image/mask-parts';

/** A part with at least this share of the largest one's area is a piece of the subject in its own right. */
const MAJOR_SHARE = 0.06;
/** A smaller part must lie within this share of the subject's size, as the root of its area, from a larger one. */
const MAX_GAP = 0.12;

/**
 * The mask without small parts that have come adrift, or itself if it has none. As a rule they are scraps of
 * background that the outline once took in, and being followed faithfully, they would stay for good.
 */
export function withoutIslands(mask: Mask): Mask {
  const parts = partsOf(mask);
  const largest = parts.reduce((most, { area }) => Math.max(most, area), 0);
  const major = parts.filter(({ area }) => area >= MAJOR_SHARE * largest);
  if (major.length === parts.length) return mask;
  const insideBy = roughSignedDistance(maskOfParts(mask, major)).data;
  const gap = MAX_GAP * Math.sqrt(largest);
  const near = parts.filter((part) => hasPixel(part, (pixel) => insideBy[pixel] > -gap));
  return near.length === parts.length ? mask : maskOfParts(mask, near);
}
