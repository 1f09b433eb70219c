import { STEP_X, STEP_Y, type Outline } from '../../../contour/outline';

/** Each outline is continued this far before its first crack and after its last. Shorter ones are left out. */
const OVERLAP = 20;
const CELL_BITS = 4;

/** An earlier frame's cracks, laid out so that those near one along its outline are found by adding to its number. */
export class UnrolledOutlines {
  /** Crack -> the corner where it ends. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly heading: Uint8Array;
  /** Crack -> its own number outside the overlaps. */
  readonly original: Int32Array;
  /** The cracks by heading, then cell row, then cell column. `cellStarts` says where each cell's begin. */
  readonly byCell: Int32Array;
  private readonly cellStarts: Int32Array;
  private readonly columns: number;
  private readonly rows: number;

  constructor(outlines: readonly Outline[], width: number, height: number) {
    const kept = outlines.filter(({ steps }) => steps.length >= OVERLAP);
    const crackCount = kept.reduce((sum, { steps }) => sum + steps.length, 0);
    const length = crackCount + 2 * OVERLAP * kept.length;
    this.x = new Int32Array(length);
    this.y = new Int32Array(length);
    this.heading = new Uint8Array(length);
    this.original = new Int32Array(length);
    let first = OVERLAP;
    for (const outline of kept) {
      this.unroll(outline, first);
      first += outline.steps.length + 2 * OVERLAP;
    }
    this.columns = (width >> CELL_BITS) + 1;
    this.rows = (height >> CELL_BITS) + 1;
    this.byCell = new Int32Array(crackCount);
    this.cellStarts = new Int32Array(4 * this.rows * this.columns + 1);
    this.sortByCell();
  }

  /** The cell's row or column. */
  cellOf(coordinate: number, isRow: boolean): number {
    return Math.max(0, Math.min((isRow ? this.rows : this.columns) - 1, coordinate >> CELL_BITS));
  }

  /** Where in `byCell` a cell begins. The cells of a row follow each other. */
  startOf(heading: number, row: number, column: number): number {
    return this.cellStarts[(heading * this.rows + row) * this.columns + column];
  }

  private unroll({ x: startX, y: startY, steps }: Outline, first: number): void {
    const { x, y, heading, original } = this;
    const end = first + steps.length;
    for (let crack = first, cornerX = startX, cornerY = startY; crack < end; crack++) {
      const step = steps[crack - first];
      x[crack] = cornerX += STEP_X[step];
      y[crack] = cornerY += STEP_Y[step];
      heading[crack] = step;
      original[crack] = crack;
    }
    for (const values of [x, y, heading, original]) {
      values.copyWithin(first - OVERLAP, end - OVERLAP, end);
      values.copyWithin(end, first, first + OVERLAP);
    }
  }

  /** A counting sort, which keeps each cell's cracks in order. */
  private sortByCell(): void {
    const { x, y, heading, original, byCell, cellStarts, rows, columns } = this;
    const keyOf = (crack: number): number =>
      (heading[crack] * rows + (y[crack] >> CELL_BITS)) * columns + (x[crack] >> CELL_BITS);
    for (let crack = 0; crack < x.length; crack++) if (original[crack] === crack) cellStarts[keyOf(crack)]++;
    for (let key = 1; key < cellStarts.length; key++) cellStarts[key] += cellStarts[key - 1];
    for (let crack = x.length - 1; crack >= 0; crack--)
      if (original[crack] === crack) byCell[--cellStarts[keyOf(crack)]] = crack;
  }
}
