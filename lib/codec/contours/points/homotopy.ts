import { NORTH, SOUTH, STEP_X, STEP_Y } from '../../../contour/outline';
import type { Box } from '../../../image/geometry';
import { UNMARKED, type Trimap } from '../../../segment/trimap';
import { acrossAt } from './segments';

/**
 * Tells whether one path may stand in for another. Each marked pixel has a random word, and a path's signature is
 * the XOR of those to the left of its upright cracks. Two paths between the same corners then have the same
 * signature if no marked pixel lies between them, and otherwise all but never.
 */
export class Homotopy {
  private readonly toTheLeft: Int32Array;
  private readonly stride: number;

  /** `trimap` covers `box`, and paths are in the picture's own coordinates. */
  constructor(
    private readonly trimap: Trimap,
    private readonly box: Box,
  ) {
    const { width, height, data } = trimap;
    this.stride = width + 1;
    this.toTheLeft = new Int32Array(this.stride * height);
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0, sum = 0; x < width; x++, pixel++) {
        if (data[pixel] !== UNMARKED) sum ^= scrambled(pixel + 1);
        this.toTheLeft[y * this.stride + x + 1] = sum;
      }
    }
  }

  holds(x: number, y: number): boolean {
    const { left, top, width, height } = this.box;
    return x >= left && y >= top && x <= left + width && y <= top + height;
  }

  /** Whether any pixel at a corner may take either label. */
  isLooseAt(x: number, y: number): boolean {
    const { left, top, width, height } = this.box;
    for (let row = Math.max(y - top - 1, 0); row <= Math.min(y - top, height - 1); row++) {
      for (let column = Math.max(x - left - 1, 0); column <= Math.min(x - left, width - 1); column++)
        if (this.trimap.data[row * width + column] === UNMARKED) return true;
    }
    return false;
  }

  ofCrack(x: number, y: number, heading: number): number {
    if (heading !== NORTH && heading !== SOUTH) return 0;
    return this.toTheLeft[((heading === SOUTH ? y : y - 1) - this.box.top) * this.stride + x - this.box.left];
  }

  /** Undefined if it leaves the box. */
  ofPath(fromX: number, fromY: number, steps: ArrayLike<number>): number | undefined {
    let signature = 0;
    for (
      let at = 0, x = fromX, y = fromY;
      at < steps.length;
      x += STEP_X[steps[at]], y += STEP_Y[steps[at++]]
    ) {
      if (!this.holds(x + STEP_X[steps[at]], y + STEP_Y[steps[at]])) return undefined;
      signature ^= this.ofCrack(x, y, steps[at]);
    }
    return signature;
  }

  /** The same as `ofPath` gives for `straightSteps`, and quicker. Both ends are in the box. */
  ofStraight(x: number, y: number, dx: number, dy: number): number {
    const rows = Math.abs(dy);
    const step = dy > 0 ? this.stride : -this.stride;
    let signature = 0;
    let at = ((dy > 0 ? y : y - 1) - this.box.top) * this.stride + x - this.box.left;
    for (let row = 0; row < rows; row++, at += step)
      signature ^= this.toTheLeft[at + acrossAt(dx, rows, row)];
    return signature;
  }
}

function scrambled(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const twice = Math.imul(once ^ (once >>> 15), 0x846ca68b);
  return twice ^ (twice >>> 16);
}
