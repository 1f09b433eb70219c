import type { Outline } from '../../contour/outline';
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import type { BitCoder } from '../entropy/range-coder';

/** One region in one frame. */
export type Outlines = readonly Outline[];

/**
 * Codes one region over `count` frames, and yields each frame's outlines in order. A decoder passes no `given`.
 * Bits move only as frames are asked for, so several runs may be interleaved, if the decoder asks as the encoder did.
 */
export type RunCoder = (count: number, given?: readonly Outlines[]) => Generator<Outlines, void>;

export interface ContourMethod {
  /** Its name on the command line. */
  readonly name: string;
  /** Its number in stored data. Never reused. */
  readonly id: number;
  /** Such a method is for cue streams alone, and codes frames in order. */
  readonly readsPicture?: boolean;
  /** What it learns is shared by all the runs of one start. `lumaNow` gives the decoded picture of the frame being coded. */
  start(coder: BitCoder, size: Size, lumaNow?: () => Luma): RunCoder;
}

export function noPicture(): never {
  throw new Error('These outlines cannot be coded without their picture.');
}
