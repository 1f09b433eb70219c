import type { Box, Point } from '../../image/geometry';
import type { OtherFrame, RgbdFrame } from '../view';

/** kernels/template.ts needs this much for its header and the most strips that it makes. */
export const TEMPLATE_BYTES = 448 + 48 * 1030;
const LEAST_RUNS = 8;

export interface Match extends Point {
  /** In 8-bit levels of luma. */
  readonly error: number;
}

/** Which points are a surface's: those no farther than `farthest`, with nothing nearer than `nearest` within `clearance` of them. */
export interface SurfaceBounds {
  readonly farthest: number;
  readonly nearest: number;
  readonly clearance: number;
}

/** Points of one surface in one frame, which can be found again in another. kernels/template.ts does the work. */
export class BlockTemplate {
  private readonly header: Float32Array;
  private readonly runCount: Int32Array;

  /** `address` is of a block of `TEMPLATE_BYTES`. No frame may be allocated while it is in use. */
  constructor(
    private readonly own: RgbdFrame,
    private readonly address: number,
  ) {
    this.header = new Float32Array(own.depth.pool.buffer, address, 7);
    this.runCount = new Int32Array(own.depth.pool.buffer, address, 1);
  }

  get isUsable(): boolean {
    return this.runCount[0] >= LEAST_RUNS;
  }

  /** In levels: how far its points are from their mean. */
  get contrast(): number {
    return this.header[1];
  }

  /** Becomes the surface in every `spacing` rows of a box. */
  take(
    { left, top, width, height }: Box,
    spacing: number,
    { farthest, nearest, clearance }: SurfaceBounds,
  ): void {
    const { colours, depth } = this.own;
    depth.pool.kernels.makeTemplate(
      this.address,
      colours.address,
      depth.address,
      depth.width,
      depth.height,
      left,
      top,
      left + width,
      top + height,
      spacing,
      farthest,
      nearest,
      clearance,
    );
  }

  /** Its move to `other`, to a fraction of a pixel. All within `reach` of the `expected` one is tried, and so is a `second` guess. */
  findIn({ luma }: OtherFrame, expected: Point, second: Point, reach: number): Match {
    const { header } = this;
    luma.pool.kernels.findTemplate(
      this.address,
      luma.address,
      luma.width,
      luma.height,
      expected.x,
      expected.y,
      second.x,
      second.y,
      reach,
    );
    return { x: header[2], y: header[3], error: header[4] };
  }

  /** How much brighter and how much nearer it is where it was last found, as medians. */
  changeIn({ luma, depth }: OtherFrame): { brightness: number; depth: number } {
    luma.pool.kernels.measureChange(this.address, luma.address, depth.address, luma.width, luma.height);
    return { brightness: this.header[5], depth: this.header[6] };
  }
}
