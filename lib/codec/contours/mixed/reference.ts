import { STEP_X, STEP_Y, type Outline } from '../../../contour/outline';

const CELL_BITS = 3;
const cellKey = (column: number, row: number, heading: number): number => (row * 4096 + column) * 4 + heading;

/** All the cracks of an earlier frame's outlines, numbered in order. */
export class Reference {
  /** Crack -> the corner where it ends. */
  readonly x: Int32Array;
  readonly y: Int32Array;
  readonly heading: Uint8Array;
  /** Crack -> the one after it on its outline. */
  readonly next: Int32Array;
  private readonly cells = new Map<number, number[]>();

  constructor(outlines: readonly Outline[]) {
    const total = outlines.reduce((sum, { steps }) => sum + steps.length, 0);
    this.x = new Int32Array(total);
    this.y = new Int32Array(total);
    this.next = new Int32Array(total);
    this.heading = new Uint8Array(total);
    let crack = 0;
    for (const { x: startX, y: startY, steps } of outlines) {
      for (let at = 0, x = startX, y = startY; at < steps.length; at++, crack++) {
        this.x[crack] = x += STEP_X[steps[at]];
        this.y[crack] = y += STEP_Y[steps[at]];
        this.heading[crack] = steps[at];
        this.next[crack] = at + 1 < steps.length ? crack + 1 : crack - at;
        const key = cellKey(x >> CELL_BITS, y >> CELL_BITS, steps[at]);
        const cell = this.cells.get(key);
        if (cell) cell.push(crack);
        else this.cells.set(key, [crack]);
      }
    }
  }

  /** Visits the cracks of one heading that end within `radius` of a place, and some a little further, in a fixed order. */
  forEachNear(x: number, y: number, radius: number, heading: number, visit: (crack: number) => void): void {
    for (let row = Math.max(0, y - radius) >> CELL_BITS; row <= (y + radius) >> CELL_BITS; row++) {
      for (let column = Math.max(0, x - radius) >> CELL_BITS; column <= (x + radius) >> CELL_BITS; column++) {
        this.cells.get(cellKey(column, row, heading))?.forEach(visit);
      }
    }
  }

  squaredDistance(crack: number, x: number, y: number): number {
    return (this.x[crack] - x) * (this.x[crack] - x) + (this.y[crack] - y) * (this.y[crack] - y);
  }

  ahead(crack: number, steps: number): number {
    let at = crack;
    for (let step = 0; step < steps; step++) at = this.next[at];
    return at;
  }
}
