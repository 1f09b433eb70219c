import type { Box, Point } from '../../image/geometry';
import { wordsOf } from '../../image/picture';
import type { Sighting } from '../view';

/** In levels: the most that one point adds to a match's error, so that a part that is covered does not decide it. */
const MOST_ERROR = 40;
/** In levels: what a pixel of distance from the expected place adds. It settles matches in flat sky. */
const STRAY_COST = 0.02;
const LEAST_POINTS = 12;

export interface Match extends Point {
  /** In levels. */
  readonly error: number;
}

/** Points of one surface in one frame, which can be found again in another. Green stands in for brightness. */
export class Landmark {
  /** In levels: how far its points are from their mean. */
  readonly contrast: number;
  private readonly columns: number[] = [];
  private readonly rows: number[] = [];
  private readonly greens: number[] = [];

  constructor(
    private readonly own: Sighting,
    box: Box,
    spacing: number,
    belongs: (x: number, y: number) => boolean,
  ) {
    const { width, data } = own.picture;
    for (let y = box.top, row = 0; y < box.top + box.height; y += spacing, row++) {
      for (let x = box.left + (row % spacing); x < box.left + box.width; x += spacing) {
        if (!belongs(x, y)) continue;
        this.columns.push(x);
        this.rows.push(y);
        this.greens.push(data[4 * (y * width + x) + 1]);
      }
    }
    const mean = this.greens.reduce((sum, green) => sum + green, 0) / this.greens.length;
    this.contrast = this.greens.reduce((sum, green) => sum + Math.abs(green - mean), 0) / this.greens.length;
  }

  get isUsable(): boolean {
    return this.greens.length >= LEAST_POINTS;
  }

  /** Its move to `other`, to a fraction of a pixel. The first guess is the expected one, and all within `reach` of it is tried. */
  findIn({ picture }: Sighting, guesses: readonly Point[], reach = 0): Match {
    const colours = wordsOf(picture);
    const [expected] = guesses;
    let best = { x: 0, y: 0, cost: Infinity };
    const attempt = (x: number, y: number): void => {
      const stray = STRAY_COST * (Math.abs(x - expected.x) + Math.abs(y - expected.y));
      const cost = stray + this.errorAt(colours, x, y, best.cost - stray);
      if (cost < best.cost) best = { x, y, cost };
    };
    for (const { x, y } of guesses) attempt(Math.round(x), Math.round(y));
    const stride = Math.max(2, Math.round(reach / 12));
    for (let y = -(reach >> 1); y < reach >> 1; y += stride)
      for (let x = -reach; x < reach; x += stride)
        attempt(Math.round(expected.x + x), Math.round(expected.y + y));
    for (let step = 4; step >= 1;) {
      const from = best;
      attempt(from.x - step, from.y);
      attempt(from.x + step, from.y);
      attempt(from.x, from.y - step);
      attempt(from.x, from.y + step);
      if (best === from) step >>= 1;
    }
    const { x, y } = best;
    const error = this.errorAt(colours, x, y);
    // Absolute differences rise in a V from the true place.
    const towardsTip = (before: number, after: number): number =>
      Math.min(before, after) < error ? 0 : (before - after) / (2 * (Math.max(before, after) - error) + 1e-9);
    return {
      x: x + towardsTip(this.errorAt(colours, x - 1, y), this.errorAt(colours, x + 1, y)),
      y: y + towardsTip(this.errorAt(colours, x, y - 1), this.errorAt(colours, x, y + 1)),
      error,
    };
  }

  /** How much brighter and how much nearer it is in `other`, as medians. */
  changeIn({ picture, depth }: Sighting, move: Point): { brightness: number; depth: number } {
    const { width, height } = picture;
    const [brightnesses, depths]: number[][] = [[], []];
    for (let at = 0; at < this.greens.length; at += 3) {
      const [x, y] = [Math.round(this.columns[at] + move.x), Math.round(this.rows[at] + move.y)];
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      brightnesses.push(picture.data[4 * (y * width + x) + 1] - this.greens[at]);
      depths.push(depth.data[y * width + x] - this.own.depth.data[this.rows[at] * width + this.columns[at]]);
    }
    const median = (values: number[]): number =>
      Float32Array.from(values)
        .sort()
        .at(values.length >> 1) ?? 0;
    return { brightness: median(brightnesses), depth: median(depths) };
  }

  /** It stops counting once it is past `limit`. */
  private errorAt(colours: Int32Array, moveX: number, moveY: number, limit = Infinity): number {
    const { columns, rows, greens } = this;
    const { width, height } = this.own.picture;
    const most = limit * greens.length;
    let sum = 0;
    for (let at = 0; at < greens.length && sum <= most; at++) {
      const x = columns[at] + moveX;
      const y = rows[at] + moveY;
      sum +=
        x < 0 || y < 0 || x >= width || y >= height
          ? MOST_ERROR
          : Math.min(MOST_ERROR, Math.abs(((colours[y * width + x] >> 8) & 255) - greens[at]));
    }
    return sum / greens.length;
  }
}
