import type { Plane } from './plane';

export const PATCH_SIDE = 8;

/** How much a change of overall brightness counts against a match, beside a change of pattern. */
const BRIGHTNESS_SHARE = 0.1;
/** Squared gradient, for values in 0..1, below which a patch counts as flat and hardly moves. */
const FLATNESS = 2e-5;
/** The cost of a patch that has wholly left the picture. */
const OUT_OF_SIGHT = 0.004;
const MIN_PIXELS = 5;

/**
 * One square of a picture, to be found in another of the same size by inverse search (Kroeger, Timofte,
 * Dai and Van Gool, 2016). It is loaded again for each square, so it allocates nothing.
 */
export class Patch {
  /** The best motion found so far, and its mean squared error. */
  dx = 0;
  dy = 0;
  cost = Infinity;
  /** Near 1 if the patch has texture to follow, near 0 if it is flat. */
  trust = 0;

  private readonly offsets = new Int32Array(PATCH_SIDE * PATCH_SIDE);
  private readonly values = new Float32Array(this.offsets.length);
  private readonly slopesX = new Float32Array(this.offsets.length);
  private readonly slopesY = new Float32Array(this.offsets.length);
  private count = 0;
  private left = 0;
  private top = 0;
  private xx = 0;
  private xy = 0;
  private yy = 0;
  /** The Gauss-Newton step from the best motion. */
  private stepX = 0;
  private stepY = 0;

  /** Only pixels where `member` is over a half take part. */
  constructor(
    private readonly from: Plane,
    private readonly to: Plane,
    private readonly member?: Plane,
  ) {}

  /** False if too few of the square's pixels take part. */
  load(left: number, top: number): boolean {
    const { width, height, data } = this.from;
    const { offsets, values, slopesX, slopesY } = this;
    const member = this.member?.data;
    const right = Math.min(left + PATCH_SIDE, width);
    const bottom = Math.min(top + PATCH_SIDE, height);
    let count = 0;
    let sumX = 0;
    let sumY = 0;
    for (let y = top; y < bottom; y++) {
      const up = y > 0 ? width : 0;
      const down = y < height - 1 ? width : 0;
      for (let x = left, at = y * width + left; x < right; x++, at++) {
        if (member !== undefined && member[at] <= 0.5) continue;
        offsets[count] = at;
        values[count] = data[at];
        sumX += slopesX[count] = (data[x < width - 1 ? at + 1 : at] - data[x > 0 ? at - 1 : at]) / 2;
        sumY += slopesY[count++] = (data[at + down] - data[at - up]) / 2;
      }
    }
    if (count < MIN_PIXELS) return false;
    let xx = 0;
    let xy = 0;
    let yy = 0;
    for (let at = 0; at < count; at++) {
      const x = (slopesX[at] -= ((1 - BRIGHTNESS_SHARE) * sumX) / count);
      const y = (slopesY[at] -= ((1 - BRIGHTNESS_SHARE) * sumY) / count);
      xx += x * x;
      xy += x * y;
      yy += y * y;
    }
    this.count = count;
    this.left = left;
    this.top = top;
    this.xx = xx + FLATNESS * count;
    this.xy = xy;
    this.yy = yy + FLATNESS * count;
    this.trust = (xx + yy) / (xx + yy + 8 * FLATNESS * count);
    this.cost = Infinity;
    return true;
  }

  /** Takes this motion if it costs less than `share` of the best so far. */
  consider(dx: number, dy: number, share = 1): boolean {
    const { width, height, data } = this.to;
    const { offsets, values, slopesX, slopesY, count } = this;
    const wholeX = Math.floor(dx);
    const wholeY = Math.floor(dy);
    const partX = dx - wholeX;
    const partY = dy - wholeY;
    const shift = wholeY * width + wholeX;
    const isInside =
      this.left + wholeX >= 0 &&
      this.top + wholeY >= 0 &&
      this.left + wholeX + PATCH_SIDE < width &&
      this.top + wholeY + PATCH_SIDE < height;
    let seen = count;
    let sum = 0;
    let squares = 0;
    let pullX = 0;
    let pullY = 0;
    for (let pixel = 0; pixel < count; pixel++) {
      const at = offsets[pixel] + shift;
      if (!isInside) {
        const x = (offsets[pixel] % width) + wholeX;
        if (x < 0 || x >= width - 1 || at < 0 || at + width >= data.length) {
          seen--;
          continue;
        }
      }
      const upper = data[at] + (data[at + 1] - data[at]) * partX;
      const lower = data[at + width] + (data[at + width + 1] - data[at + width]) * partX;
      const difference = upper + (lower - upper) * partY - values[pixel];
      sum += difference;
      squares += difference * difference;
      pullX += difference * slopesX[pixel];
      pullY += difference * slopesY[pixel];
    }
    const mismatch = seen > 0 ? (squares - ((1 - BRIGHTNESS_SHARE) * sum * sum) / seen) / seen : 0;
    const lost = 1 - seen / count;
    const cost = mismatch + lost * lost * OUT_OF_SIGHT;
    if (cost >= this.cost * share) return false;
    const determinant = this.xx * this.yy - this.xy * this.xy;
    this.stepX = (this.xy * pullY - this.yy * pullX) / determinant;
    this.stepY = (this.xy * pullX - this.xx * pullY) / determinant;
    this.dx = dx;
    this.dy = dy;
    this.cost = cost;
    return true;
  }

  /** Slides downhill from the best motion so far. */
  refine(rounds: number): void {
    for (let round = 0; round < rounds; round++) {
      const length = Math.abs(this.stepX) + Math.abs(this.stepY);
      const scale = length > 2 ? 2 / length : 1;
      if (length < 0.04 || !this.consider(this.dx + this.stepX * scale, this.dy + this.stepY * scale)) return;
    }
  }
}
