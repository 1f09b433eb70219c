import { areSameOutlines, moveOutlines, outlineBounds } from '../../contour/outline';
import { growBox, overlaps, type Box, type Size } from '../../image/geometry';
import { createMask, type Mask } from '../../image/mask';
import type { Outlines } from '../contours/method';
import type { Fitter } from './fitter';
import { breachesOf, fillWithin, toleranceBandOf, type ToleranceBand } from './tolerance-band';
import { likeliestShift } from './motion';

interface SimplifiedFrame {
  readonly label: number;
  readonly outlines: Outlines;
}

function unionWithin(regions: readonly SimplifiedFrame[], box: Box): Mask {
  const union = createMask(box);
  for (const { outlines } of regions) {
    if (overlaps(outlineBounds(outlines), box))
      fillWithin(outlines, box).data.forEach((inside, pixel) => (union.data[pixel] |= inside));
  }
  return union;
}

/** Trades the exact outlines of a run of frames for cheaper ones within a tolerance. */
export class ContourSimplifier {
  /** So far: the pixels given a wrong label, and those whose label changed though their true one did not. */
  wrongPixels = 0;
  flickeringPixels = 0;
  private readonly last = new Map<number, { exact: Outlines; loose: Outlines }>();

  constructor(
    private readonly size: Size,
    private readonly tolerance: number,
    private readonly fit: Fitter,
  ) {}

  /** The regions of the next frame, from back to front. */
  simplify<Region extends SimplifiedFrame>(regions: readonly Region[]): Region[] {
    const settled: Region[] = [];
    for (let index = regions.length - 1; index >= 0; index--) {
      const { label, outlines: exact } = regions[index];
      const toleranceBand = this.toleranceBandOf(exact, regions.slice(index + 1), settled);
      const loose = this.refit(label, exact, toleranceBand);
      this.last.set(label, { exact, loose });
      settled.unshift({ ...regions[index], outlines: loose });
    }
    return settled;
  }

  private toleranceBandOf(
    exact: Outlines,
    inFront: readonly SimplifiedFrame[],
    settled: readonly SimplifiedFrame[],
  ): ToleranceBand {
    const { size, tolerance } = this;
    const margin = 2 * Math.ceil(tolerance) + 1;
    const box = growBox(outlineBounds(exact), margin, size);
    const isAlone = !inFront.some(({ outlines }) => overlaps(outlineBounds(outlines), box));
    const neighbours = isAlone
      ? undefined
      : { hidden: unionWithin(inFront, box), covered: unionWithin(settled, box) };
    return toleranceBandOf(fillWithin(exact, box), box, tolerance, neighbours);
  }

  private refit(label: number, exact: Outlines, toleranceBand: ToleranceBand): Outlines {
    const { box, truth } = toleranceBand;
    const last = this.last.get(label);
    const shift = last && likeliestShift(last.loose, exact, toleranceBand);
    const moved = (outlines: Outlines): Mask =>
      fillWithin(moveOutlines(outlines, shift?.x ?? 0, shift?.y ?? 0), box);
    const precedent = last && shift && { outlines: last.loose, shift, mask: moved(last.loose) };
    const staysPut =
      precedent &&
      shift.x === 0 &&
      shift.y === 0 &&
      isInside(outlineBounds(last.loose), box) &&
      !breachesOf(precedent.mask, toleranceBand).data.includes(1);
    const fitted = staysPut ? last.loose : this.fit(toleranceBand, precedent);
    // A decoder goes on from the outlines that it was last sent, with their control points.
    const loose = last && areSameOutlines(fitted, last.loose) ? last.loose : fitted;

    const given = fillWithin(loose, box);
    const truthBefore = last && moved(last.exact);
    for (let pixel = 0; pixel < given.data.length; pixel++) {
      this.wrongPixels += given.data[pixel] ^ truth.data[pixel];
      if (precedent && truthBefore?.data[pixel] === truth.data[pixel])
        this.flickeringPixels += given.data[pixel] ^ precedent.mask.data[pixel];
    }
    return loose;
  }
}

function isInside(inner: Box, outer: Box): boolean {
  return (
    inner.left >= outer.left &&
    inner.top >= outer.top &&
    inner.left + inner.width <= outer.left + outer.width &&
    inner.top + inner.height <= outer.top + outer.height
  );
}
