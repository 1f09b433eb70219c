import type { Size } from '../../../image/geometry';

/** How far the contexts look. */
const REACH = 8;

/** A frame's levels with a margin. Above the picture it is 0. Beside a row it repeats that row's ends, once they are known. */
export class Canvas {
  readonly stride: number;
  readonly data: Int32Array;

  constructor(readonly size: Size) {
    this.stride = size.width + 2 * REACH;
    this.data = new Int32Array(this.stride * (size.height + 2 * REACH));
  }

  rowAt(y: number): number {
    return (y + REACH) * this.stride + REACH;
  }

  /** Until a row is known, its left margin is the first level of the row above. */
  openRow(y: number): void {
    const start = this.rowAt(y);
    this.data.fill(this.data[start - this.stride], start - REACH, start);
  }

  closeRow(y: number): void {
    const start = this.rowAt(y);
    const end = this.rowAt(y) + this.size.width;
    this.data.fill(this.data[start], start - REACH, start).fill(this.data[end - 1], end, end + REACH);
  }
}
