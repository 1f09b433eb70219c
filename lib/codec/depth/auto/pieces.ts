import { EAST, SOUTH } from '../../../contour/outline';
import type { Point, Size } from '../../../image/geometry';
import type { CrackMap } from '../cracks/crack-map';
import type { Allocator } from '../allocator';

/** Pairs of pieces that touch across a side of their cells: the left or upper one, then the other. */
export interface Links {
  readonly sideways: Int32Array;
  readonly downward: Int32Array;
}

/** The finest cells of a grid, cut into pieces by the edges. Pieces are numbered cell by cell, in raster order. */
export class Pieces {
  readonly side: number;
  readonly columns: number;
  readonly rows: number;
  /** The picture's place in its first cell. */
  readonly inset: Point;
  /** Cell -> its first piece, with their count after the last. */
  readonly firsts: Int32Array;
  /** Cell -> where its pixels' pieces are in `local`, or -1 if it is one whole square. */
  private readonly tables: Int32Array;
  private readonly local: Uint8Array;

  /** A cell's side is 2^shift, up to 16. */
  constructor(
    private readonly cracks: CrackMap,
    readonly shift: number,
    origin: Point,
    private readonly memory: Allocator,
  ) {
    const { width, height } = cracks.size;
    const side = (this.side = 1 << shift);
    this.inset = { x: origin.x & (side - 1), y: origin.y & (side - 1) };
    this.columns = (width + this.inset.x + side - 1) >> shift;
    this.rows = (height + this.inset.y + side - 1) >> shift;
    this.tables = memory.ints(this.columns * this.rows).fill(-1);
    this.firsts = memory.ints(this.tables.length + 1);
    let used = 0;
    const mark = (x: number, y: number): void => {
      if (x < width && y < height && this.tables[this.cellAt(x, y)] < 0)
        this.tables[this.cellAt(x, y)] = side * side * used++;
    };
    for (const corner of cracks.corners)
      if (cracks.data[corner] & 3) mark(cracks.xOf(corner), cracks.yOf(corner));
    for (let x = 0; x < width + side; x += side)
      for (const y of [0, height - 1]) mark(Math.min(x, width - 1), y);
    for (let y = 0; y < height + side; y += side)
      for (const x of [0, width - 1]) mark(x, Math.min(y, height - 1));
    this.local = memory.bytes(side * side * used);
    for (let cell = 0; cell < this.tables.length; cell++)
      this.firsts[cell + 1] = this.firsts[cell] + (this.isWhole(cell) ? 1 : this.cut(cell));
  }

  get size(): Size {
    return this.cracks.size;
  }

  get count(): number {
    return this.firsts[this.tables.length];
  }

  isWhole(cell: number): boolean {
    return this.tables[cell] < 0;
  }

  leftOf(cell: number): number {
    return ((cell % this.columns) << this.shift) - this.inset.x;
  }

  topOf(cell: number): number {
    return (((cell / this.columns) | 0) << this.shift) - this.inset.y;
  }

  cellAt(x: number, y: number): number {
    return ((y + this.inset.y) >> this.shift) * this.columns + ((x + this.inset.x) >> this.shift);
  }

  pieceAt(x: number, y: number): number {
    const { side, inset } = this;
    return this.pieceIn(this.cellAt(x, y), (x + inset.x) & (side - 1), (y + inset.y) & (side - 1));
  }

  /** Here and below, `x` and `y` count from the cell's corner. */
  pieceIn(cell: number, x: number, y: number): number {
    const table = this.tables[cell];
    return this.firsts[cell] + (table < 0 ? 0 : this.local[table + (y << this.shift) + x]);
  }

  /** Where the pixels of one piece end in a row, up to `limit`. */
  runEnd(cell: number, x: number, y: number, limit: number): number {
    if (this.isWhole(cell)) return limit;
    const { local } = this;
    const row = this.tables[cell] + (y << this.shift);
    let end = x + 1;
    while (end < limit && local[row + end] === local[row + x]) end++;
    return end;
  }

  /** Visits each run of one piece's pixels. `first` is the pixel at `x` = 0 of its row. */
  forEachRun(
    cell: number,
    visit: (piece: number, first: number, y: number, start: number, end: number) => void,
  ): void {
    const { side } = this;
    const { width, height } = this.size;
    const left = this.leftOf(cell);
    const top = this.topOf(cell);
    const limit = Math.min(side, width - left);
    for (let y = Math.max(0, -top); y < side && top + y < height; y++) {
      for (let x = Math.max(0, -left); x < limit;)
        visit(this.pieceIn(cell, x, y), (top + y) * width + left, y, x, (x = this.runEnd(cell, x, y, limit)));
    }
  }

  links(): Links {
    return { sideways: this.linksAcross(1, 0), downward: this.linksAcross(0, 1) };
  }

  private linksAcross(dx: number, dy: number): Int32Array {
    const { cracks, columns, rows, side, firsts } = this;
    const { width, height } = this.size;
    const pairs = this.memory.ints(2 * this.tables.length + (4 * this.local.length) / side);
    let count = 0;
    for (let row = dy; row < rows; row++) {
      for (let cell = row * columns + dx; cell < (row + 1) * columns; cell++) {
        const before = cell - dx - dy * columns;
        if (this.isWhole(cell) && this.isWhole(before)) {
          pairs[count++] = firsts[before];
          pairs[count++] = firsts[cell];
          continue;
        }
        for (let at = 0, x = this.leftOf(cell), y = this.topOf(cell); at < side; at++, x += dy, y += dx) {
          if (
            x < 0 ||
            y < 0 ||
            x >= width ||
            y >= height ||
            cracks.has(cracks.cornerAt(x, y), dx ? SOUTH : EAST)
          )
            continue;
          const a = this.pieceAt(x - dx, y - dy);
          const b = this.pieceAt(x, y);
          if (count > 0 && pairs[count - 2] === a && pairs[count - 1] === b) continue;
          pairs[count++] = a;
          pairs[count++] = b;
        }
      }
    }
    return pairs.subarray(0, count);
  }

  /** Numbers a cell's pieces by their first pixels, and returns how many there are. */
  private cut(cell: number): number {
    const { cracks, side, local } = this;
    const { width, height } = this.size;
    const left = this.leftOf(cell);
    const top = this.topOf(cell);
    const table = this.tables[cell];
    const startX = Math.max(0, -left);
    const startY = Math.max(0, -top);
    const endX = Math.min(side, width - left);
    const endY = Math.min(side, height - top);
    // Each pixel points to an earlier one of its piece, or to itself.
    const rootOf = (at: number): number => (local[table + at] === at ? at : rootOf(local[table + at]));
    for (let y = startY; y < endY; y++) {
      for (let x = startX, corner = cracks.cornerAt(left + x, top + y); x < endX; x++, corner++) {
        const at = y * side + x;
        const beside = x > startX && !cracks.has(corner, SOUTH) ? rootOf(at - 1) : at;
        const above = y > startY && !cracks.has(corner, EAST) ? rootOf(at - side) : at;
        local[table + at] = local[table + beside] = local[table + above] = Math.min(beside, above);
      }
    }
    let count = 0;
    for (let y = startY; y < endY; y++) {
      for (let at = y * side + startX; at < y * side + endX; at++)
        local[table + at] = local[table + at] === at ? count++ : local[table + local[table + at]];
    }
    return count;
  }
}
