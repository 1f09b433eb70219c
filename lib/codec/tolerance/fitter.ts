import type { Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { Outlines } from '../contours/method';
import type { ToleranceBand } from './tolerance-band';

/** What a region became in the last frame that it was in. */
interface Precedent {
  readonly outlines: Outlines;
  readonly shift: Point;
  /** Those outlines, shifted, over the box of the new tolerance band. */
  readonly mask: Mask;
}

/** Finds cheap outlines within a tolerance band, and keeps what it can of the last ones, so that they do not flicker. */
export type Fitter = (toleranceBand: ToleranceBand, precedent?: Precedent) => Outlines;
