import type { Box, Point } from '../../image/geometry';
import { wordsIn } from '../../image/kernels';
import type { RgbdFrame } from '../view';
import { MOST_STRIPS, STRIP_BYTES, type LumaCache } from './luma-cache';

/** In levels: the most that one point adds to a match's error, so that a part that is covered does not decide it. */
const MOST_ERROR = 40;
/** In levels: what a pixel of distance from the expected place adds. It settles matches in flat sky. */
const STRAY_COST = 0.02;
/** Its points lie in level strips of 16, and belong to it or not in runs of 4. */
const STRIP = 16;
const RUN = 4;
const LEAST_RUNS = 8;
/** A change is the median over so many runs. */
const SAMPLES = 15;

export interface Match extends Point {
  /** In levels. */
  readonly error: number;
}

/** Puts a value among the first `count`, which are in order. */
function insert(sorted: Float32Array, count: number, value: number): void {
  let at = count;
  for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
  sorted[at] = value;
}

const brightnesses = new Float32Array(SAMPLES);
const depths = new Float32Array(SAMPLES);

/**
 * Points of one surface in one frame, which can be found again in another. Green stands in for brightness.
 * It is valid until the next is made on the same `lumas`.
 */
export class BlockTemplate {
  /** In levels: how far its points are from their mean. */
  readonly contrast: number;
  /** The first pixel of each run. */
  private readonly runs: number[] = [];
  private stripCount = 0;

  constructor(
    private readonly own: RgbdFrame,
    private readonly lumas: LumaCache,
    box: Box,
    spacing: number,
    belongs: (x: number, y: number) => boolean,
  ) {
    const { width, data } = own.picture;
    const { strips } = lumas;
    const places = wordsIn(strips, strips.length / 4);
    const right = box.left + box.width;
    const { runs } = this;
    for (let y = box.top; y < box.top + box.height; y += spacing) {
      for (
        let left = box.left;
        left < right && this.stripCount < MOST_STRIPS;
        left += Math.max(STRIP, spacing)
      ) {
        const strip = this.stripCount * STRIP_BYTES;
        const before = runs.length;
        for (let along = 0; along < STRIP; along += RUN) {
          const isPart = left + along + RUN <= right && belongs(left + along + RUN / 2, y);
          places[(strip + 2 * STRIP + along) / 4] = isPart ? MOST_ERROR * 0x01010101 : 0;
          if (!isPart) continue;
          const pixel = y * width + left + along;
          runs.push(pixel);
          for (let step = 0; step < RUN; step++)
            strips[strip + STRIP + along + step] = data[4 * (pixel + step) + 1];
        }
        places[strip / 4] = left;
        places[strip / 4 + 1] = y;
        if (runs.length > before) this.stripCount++;
      }
    }
    const mean = runs.reduce((sum, pixel) => sum + data[4 * pixel + 1], 0) / runs.length;
    this.contrast = runs.reduce((sum, pixel) => sum + Math.abs(data[4 * pixel + 1] - mean), 0) / runs.length;
  }

  get isUsable(): boolean {
    return this.runs.length >= LEAST_RUNS;
  }

  /** Its move to `other`, to a fraction of a pixel. The first guess is the expected one, and all within `reach` of it is tried. */
  findIn({ picture }: RgbdFrame, guesses: readonly Point[], reach = 0): Match {
    const { kernels, strips } = this.lumas;
    const plane = this.lumas.planeOf(picture);
    const count = this.stripCount;
    const points = RUN * this.runs.length || 1;
    const { width, height } = picture;
    const first = strips.byteOffset;
    const [expected] = guesses;
    const errorAt = (x: number, y: number): number =>
      kernels.mismatchAt(first, count, plane, width, height, x, y) / points;
    const best = { x: 0, y: 0, cost: Infinity };
    function attempt(x: number, y: number): void {
      const cost = STRAY_COST * (Math.abs(x - expected.x) + Math.abs(y - expected.y)) + errorAt(x, y);
      if (cost >= best.cost) return;
      best.x = x;
      best.y = y;
      best.cost = cost;
    }
    for (const { x, y } of guesses) attempt(Math.round(x) | 0, Math.round(y) | 0);
    const stride = Math.max(2, Math.round(reach / 12));
    for (let y = -(reach >> 1); y < reach >> 1; y += stride)
      for (let x = -reach; x < reach; x += stride)
        attempt(Math.round(expected.x + x) | 0, Math.round(expected.y + y) | 0);
    for (let step = 4; step >= 1;) {
      const { x, y, cost } = best;
      attempt(x - step, y);
      attempt(x + step, y);
      attempt(x, y - step);
      attempt(x, y + step);
      if (best.cost === cost) step >>= 1;
    }
    const { x, y } = best;
    const error = errorAt(x, y);
    // Absolute differences rise in a V from the true place.
    const towardsTip = (before: number, after: number): number =>
      Math.min(before, after) < error ? 0 : (before - after) / (2 * (Math.max(before, after) - error) + 1e-9);
    return {
      x: x + towardsTip(errorAt(x - 1, y), errorAt(x + 1, y)),
      y: y + towardsTip(errorAt(x, y - 1), errorAt(x, y + 1)),
      error,
    };
  }

  /** How much brighter and how much nearer it is in `other`, as medians. */
  changeIn({ picture, depth }: RgbdFrame, move: Point): { brightness: number; depth: number } {
    const { width, height } = picture;
    const { runs, own } = this;
    let count = 0;
    for (let sample = 0; sample < SAMPLES; sample++) {
      const pixel = runs[Math.floor(((sample + 0.5) * runs.length) / SAMPLES)];
      const x = Math.round((pixel % width) + move.x);
      const y = Math.round(Math.floor(pixel / width) + move.y);
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      insert(brightnesses, count, picture.data[4 * (y * width + x) + 1] - own.picture.data[4 * pixel + 1]);
      insert(depths, count++, depth.data[y * width + x] - own.depth.data[pixel]);
    }
    return count > 0
      ? { brightness: brightnesses[count >> 1], depth: depths[count >> 1] }
      : { brightness: 0, depth: 0 };
  }
}
