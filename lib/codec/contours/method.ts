import type { Outline } from '../../contour/outline';
import type { Size } from '../../image/geometry';
import type { BitCoder } from '../entropy/range-coder';

/**
 * Codes one region's outlines in one frame, learning as it goes. A decoder passes no `given`. `previous`
 * is the same region in the frame before, or empty.
 */
export type OutlineCoder = (previous: readonly Outline[], given?: readonly Outline[]) => Outline[];

export interface ContourMethod {
  /** Its name on the command line. */
  readonly name: string;
  /** Its number in stored data. Never reused. */
  readonly id: number;
  start(coder: BitCoder, size: Size): OutlineCoder;
}
