import { clamp, type Box } from '../image/geometry';
import { createPlane, samplePlane, type Plane } from '../image/plane';
import type { Surface } from './model';

/** Square cells over a box, with a ring of cells around it. Smooth shapes are worked out on it, and then enlarged. */
export class Grid {
  /** In pixels. */
  readonly cell: number;
  readonly plane: Plane;

  constructor(
    private readonly box: Box,
    mostCells: number,
  ) {
    this.cell = Math.max(1, Math.max(box.width, box.height) / mostCells);
    const [width, height] = [box.width, box.height].map((side) => Math.ceil(side / this.cell - 1e-6) + 2);
    this.plane = createPlane({ width, height });
  }

  /** `valueAt` is given the middle of each cell, in pixels. */
  fill(valueAt: (x: number, y: number) => number): this {
    const { box, cell, plane } = this;
    for (let row = 0, at = 0; row < plane.height; row++)
      for (let column = 0; column < plane.width; column++)
        plane.data[at++] = valueAt(box.left + (column - 0.5) * cell, box.top + (row - 0.5) * cell);
    return this;
  }

  /** Its values, kept from 0 to 1, for the pixels in the box. */
  surface(): Surface {
    const { box, cell, plane } = this;
    const line = new Float32Array(plane.width + 1);
    let lineY = -1;
    return (row, y, start, end) => {
      if (y !== lineY)
        for (let column = 0; column < line.length; column++)
          line[column] = clamp(samplePlane(plane, column, (y + 0.5 - box.top) / cell + 0.5), 0, 1);
      lineY = y;
      for (let x = start; x < end; x++) {
        const along = (x + 0.5 - box.left) / cell + 0.5;
        const column = along | 0;
        row[x] = line[column] + (line[column + 1] - line[column]) * (along - column);
      }
    };
  }
}
