import type { Box, Size } from '../../../image/geometry';
import { SMALLEST_BLOCK, type Samples } from './workspace';

export const PAST = 1;
export const FUTURE = 2;
export const BOTH = PAST | FUTURE;

/** Where a block lies in the pictures before and after it, in quarters of a sample. Both vectors are kept, whichever it `uses`. */
export interface Motion {
  readonly uses: number;
  readonly pastX: number;
  readonly pastY: number;
  readonly futureX: number;
  readonly futureY: number;
}

/** It is predicted from other pictures by its `motion`, or without one from its neighbours along a `direction`. */
export interface Block {
  readonly box: Box;
  readonly motion: Motion | undefined;
  /** The place in the list of candidates of the motion that its own is coded against. */
  readonly candidate: number;
  /** It has that candidate's motion. */
  readonly isMerged: boolean;
  readonly direction: number;
  /** The quantized coefficients of what is added to the prediction, in scanning order. The last is not 0. */
  readonly levels: readonly number[] | undefined;
}

/** A network's scale flickers, so a reference's levels are first raised by `gain` 256ths of themselves, and by `offset`. */
export interface Levelling {
  readonly gain: number;
  readonly offset: number;
}

export interface PictureHeader {
  /** In half octaves. */
  readonly quantizer: number;
  readonly levellings: readonly Levelling[];
}

/** One map as it decodes, and the blocks that it is made of. */
export class CodedPicture {
  /** Smallest block -> the block that covers it, once that is coded. */
  private readonly cells: (Block | undefined)[];
  private readonly columns: number;
  /** How many frames away its references are, or 0 for one that it lacks. */
  readonly pastDistance: number;
  readonly futureDistance: number;

  constructor(
    readonly frame: number,
    readonly size: Size,
    readonly samples: Samples,
    past?: CodedPicture,
    future?: CodedPicture,
  ) {
    this.columns = Math.ceil(size.width / SMALLEST_BLOCK);
    this.cells = new Array<Block | undefined>(this.columns * Math.ceil(size.height / SMALLEST_BLOCK)).fill(
      undefined,
    );
    this.pastDistance = past ? frame - past.frame : 0;
    this.futureDistance = future ? future.frame - frame : 0;
  }

  /** Undefined outside the picture, and where nothing is coded yet. */
  blockAt(x: number, y: number): Block | undefined {
    const { width, height } = this.size;
    return x < 0 || y < 0 || x >= width || y >= height
      ? undefined
      : this.cells[(y >> 3) * this.columns + (x >> 3)];
  }

  blocks(): Block[] {
    return [...new Set(this.cells as Block[])];
  }

  cover({ left, top, width, height }: Box, block: Block | undefined): void {
    const { cells, columns, size } = this;
    const end = Math.min(columns, (left + width) >> 3);
    for (let y = top; y < top + height && y < size.height; y += SMALLEST_BLOCK)
      for (let column = left >> 3, row = (y >> 3) * columns; column < end; column++)
        cells[row + column] = block;
  }
}

/** A picture that is being coded, with all that it is predicted from. */
export interface Setting {
  readonly picture: CodedPicture;
  readonly past: CodedPicture | undefined;
  readonly future: CodedPicture | undefined;
  /** Their samples, levelled. The past ones come first. */
  readonly references: readonly Samples[];
  readonly quantizer: number;
}
