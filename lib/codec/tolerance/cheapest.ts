import { cheapestOutline } from '../../contour/cheapest-outline';
import { fillOutlines, moveOutlines, traceOutlines } from '../../contour/outline';
import type { Mask } from '../../image/mask';
import { BACKGROUND, OBJECT, UNMARKED } from '../../segment/trimap';
import type { Fitter } from './fitter';
import { breachesOf, cracksAllowedBy, isWithin, shortestMask, type ToleranceBand } from './tolerance-band';

/** The last outline is given up only within this many pixels of where it no longer fits. */
const REFIT_REACH = 16;

function keepingTo(last: Mask, toleranceBand: ToleranceBand): ToleranceBand {
  const mustMove = isWithin(breachesOf(last, toleranceBand), 1, REFIT_REACH);
  const data = toleranceBand.trimap.data.map((mark, pixel) =>
    mustMove(pixel) ? mark : last.data[pixel] ? OBJECT : BACKGROUND,
  );
  return { ...toleranceBand, trimap: { ...toleranceBand.trimap, data } };
}

/** The outlines with the cheapest turns, found beside the shortest ones. */
export const fitCheapest: Fitter = (given, precedent) => {
  const toleranceBand = precedent ? keepingTo(precedent.mask, given) : given;
  const { box, trimap } = toleranceBand;
  const isAllowed = cracksAllowedBy(trimap);
  const mask = fillOutlines(
    traceOutlines(shortestMask(toleranceBand)).map((outline) => cheapestOutline(outline, isAllowed)),
    box,
  );
  // Paths that cross, or cut off a thin part, can still mislabel a marked pixel.
  trimap.data.forEach((mark, pixel) => {
    if (mark !== UNMARKED) mask.data[pixel] = mark === OBJECT ? 1 : 0;
  });
  return moveOutlines(traceOutlines(mask), box.left, box.top);
};
