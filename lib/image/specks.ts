import { growBox, isOnRim } from './geometry';
import { createMask, cropMask, maskArea, maskBounds, placeMask, withoutMask, type Mask } from './mask';
import { hasPixel, partsOf } from './mask-parts';

/** A speck or a pinhole has less than this share of the mask's area, and a mask however small may have some of so many pixels. */
const SPECK_SHARE = 0.002;
const LEAST_SPECK = 6;

/**
 * The mask without stray specks, and with its pinholes filled, or itself if it has none. `isMeant` spares those that hold such a pixel. The
 * largest part always stays, and a gap that is open to the picture's border is no hole.
 */
export function withoutSpecks(mask: Mask, isMeant: (x: number, y: number) => boolean = () => false): Mask {
  const bounds = maskBounds(mask);
  if (!bounds) return mask;
  const box = growBox(bounds, 1, mask);
  const part = cropMask(mask, box);
  const most = Math.max(LEAST_SPECK, SPECK_SHARE * maskArea(mask, bounds));
  const isKept = (pixel: number): boolean =>
    isMeant(box.left + (pixel % box.width), box.top + Math.floor(pixel / box.width));

  const specks = partsOf(part)
    .sort((a, b) => b.area - a.area)
    .filter((piece, rank) => rank > 0 && piece.area <= most && !hasPixel(piece, isKept));
  for (const { runs } of specks) for (const { start, end } of runs) part.data.fill(0, start, end);
  const outside = createMask(part);
  outside.data.fill(1);
  const pinholes = partsOf(withoutMask(outside, part)).filter(
    (hole) => hole.area <= most && !hasPixel(hole, (pixel) => isOnRim(part, pixel) || isKept(pixel)),
  );
  for (const { runs } of pinholes) for (const { start, end } of runs) part.data.fill(1, start, end);
  return specks.length + pinholes.length > 0 ? placeMask(part, box, mask) : mask;
}
