import type { Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { Outlines } from '../contours/method';
import type { Leeway } from './leeway';

/** What a region became in the last frame that it was in. */
interface Precedent {
  readonly outlines: Outlines;
  readonly shift: Point;
  /** Those outlines, shifted, over the box of the new leeway. */
  readonly mask: Mask;
}

/** Finds cheap outlines within a leeway, and keeps what it can of the last ones, so that they do not flicker. */
export type Fitter = (leeway: Leeway, precedent?: Precedent) => Outlines;
