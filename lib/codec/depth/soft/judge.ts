import type { Box } from '../../../image/geometry';
import { UNIT_WEIGHT, type Planes } from './target';
import { SMALLEST_BLOCK, type Samples, type Workspace } from './workspace';

/** Measures blocks against the map that is being coded. */
export class Judge {
  /** The mean squared weight of each smallest block. */
  private readonly cells: Float32Array;
  private readonly columns: number;

  constructor(
    private readonly workspace: Workspace,
    readonly planes: Planes,
    private readonly knee: number,
    /** The error that a bit is worth. */
    readonly lambda: number,
  ) {
    const { kernels, size, stride } = workspace;
    const columns = (this.columns = Math.ceil(size.width / SMALLEST_BLOCK));
    const rows = Math.ceil(size.height / SMALLEST_BLOCK);
    const cells = workspace.zeros('cell weights', 4 * columns * rows);
    for (let row = 0; row < rows; row++)
      kernels.meanSquaresOfCells(
        planes.weights.address + row * SMALLEST_BLOCK * stride,
        stride,
        cells + 4 * row * columns,
        columns,
      );
    this.cells = new Float32Array(workspace.words.buffer, cells, columns * rows).slice();
  }

  errorOf({ left, top, width, height }: Box, address: number, stride: number): number {
    const { planes, workspace } = this;
    const at = top * workspace.stride + 2 * left;
    const rows = Math.min(height, workspace.size.height - top);
    return workspace.kernels.blockError(
      planes.levels.address + at,
      planes.weights.address + at,
      workspace.stride,
      address,
      stride,
      width,
      rows,
      this.knee,
    );
  }

  /** About the same, from eight of its rows. */
  roughErrorOf({ left, top, width, height }: Box, address: number, stride: number): number {
    const { planes, workspace } = this;
    const spacing = height >> 3;
    const at = (top + (spacing >> 1)) * workspace.stride + 2 * left;
    return (
      spacing *
      workspace.kernels.blockError(
        planes.levels.address + at,
        planes.weights.address + at,
        spacing * workspace.stride,
        address + (spacing >> 1) * stride,
        spacing * stride,
        width,
        SMALLEST_BLOCK,
        this.knee,
      )
    );
  }

  /** Writes what a prediction lacks to the words at `residual`. */
  subtract({ left, top, width, height }: Box, prediction: Samples, residual: number): void {
    const { planes, workspace } = this;
    const at = top * workspace.stride + 2 * left;
    workspace.kernels.subtractBlock(
      planes.levels.address + at,
      planes.weights.address + at,
      workspace.stride,
      prediction.address,
      prediction.stride,
      residual,
      width,
      height,
    );
  }

  /** What a squared level of error costs there, on average. */
  priceIn({ left, top, width, height }: Box): number {
    const { size } = this.workspace;
    let sum = 0;
    let count = 0;
    for (let y = top; y < top + height && y < size.height; y += SMALLEST_BLOCK)
      for (let x = left; x < left + width && x < size.width; x += SMALLEST_BLOCK, count++)
        sum += this.cells[(y >> 3) * this.columns + (x >> 3)];
    return (sum / count + 1) / (UNIT_WEIGHT * UNIT_WEIGHT);
  }

  /** The same for the usual block of those that matter. */
  usualPrice(): number {
    let sum = 0;
    let count = 0;
    for (const square of this.cells) {
      sum += Math.sqrt(square);
      count += Number(square > 0);
    }
    const weight = (count > 0 ? sum / count : UNIT_WEIGHT) / UNIT_WEIGHT;
    return weight * weight;
  }
}
