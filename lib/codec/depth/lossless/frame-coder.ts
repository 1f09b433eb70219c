import type { Size } from '../../../image/geometry';
import { inRange, RareBitModel } from '../../entropy/models';
import type { BitCoder } from '../../entropy/range-coder';
import { Canvas } from './canvas';
import { MatchModel, type Runs } from './match-model';
import { ResidualModel } from './residual-model';

/** A pixel is on a plateau when the rows above are level for this far to each side. */
const PLATEAU = 6;
/** The pixels whose levels are tried, in order. */
const NEIGHBOUR_X = [-1, 0, 1, -1, 2, -2, 0, 3];
const NEIGHBOUR_Y = [0, -1, -1, -1, -1, 0, -2, -1];

/** Codes frames of levels exactly, pixel by pixel. In stepped depth a pixel is first matched against its neighbours' levels. */
export class FrameCoder {
  private canvas: Canvas;
  private before: Canvas;
  private readonly staysLevel = new RareBitModel(2 * 2 * 16);
  private readonly matches: MatchModel;
  private readonly residuals: ResidualModel;
  private readonly neighbours: Int32Array;
  private readonly refused = new Int32Array(32);
  private hasBefore = false;
  private refusedCount = 0;

  constructor(
    private readonly coder: BitCoder,
    private readonly size: Size,
    private readonly levelCount: number,
    private readonly isStepped: boolean,
  ) {
    this.canvas = new Canvas(size);
    this.before = new Canvas(size);
    const { stride } = this.canvas;
    this.matches = new MatchModel(coder, stride);
    this.residuals = new ResidualModel(coder, stride);
    this.neighbours = Int32Array.from(NEIGHBOUR_X, (x, at) => x + NEIGHBOUR_Y[at] * stride);
  }

  code(given?: ArrayLike<number>): Uint16Array {
    const { width, height } = this.size;
    [this.canvas, this.before] = [this.before, this.canvas];
    const { canvas } = this;
    const { data, stride } = canvas;
    const out = new Uint16Array(width * height);
    const above = new Int32Array(width);
    const aboveBefore = new Int32Array(width);
    const runs: Runs = { left: 0, leftBefore: 0, above: 0, aboveBefore: 0 };
    for (let y = 0, pixel = 0; y < height; y++) {
      canvas.openRow(y);
      runs.left = runs.leftBefore = 0;
      for (let x = 0, at = canvas.rowAt(y), plateau = 0; x < width; x++, at++, pixel++) {
        const ahead = data[at - stride + PLATEAU];
        plateau =
          ahead === data[at - 1] &&
          ahead === data[at - 2 * stride + PLATEAU] &&
          ahead === data[at - 3 * stride + PLATEAU]
            ? plateau + 1
            : 0;
        runs.above = above[x];
        runs.aboveBefore = aboveBefore[x];
        const level = inRange(
          this.codePixel(at, plateau > 2 * PLATEAU, runs, given?.[pixel] ?? 0),
          0,
          this.levelCount - 1,
          'a level',
        );
        out[pixel] = data[at] = level;
        if (level !== data[at - 1]) {
          runs.leftBefore = runs.left;
          runs.left = 0;
        }
        if (level !== data[at - stride]) {
          aboveBefore[x] = above[x];
          above[x] = 0;
        }
        runs.left++;
        above[x]++;
      }
      canvas.closeRow(y);
    }
    this.hasBefore = true;
    return out;
  }

  private codePixel(at: number, isOnPlateau: boolean, runs: Runs, given: number): number {
    const { neighbours, refused } = this;
    const { data: levels, stride } = this.canvas;
    const before = this.before.data;
    this.refusedCount = 0;
    if (!this.isStepped) return this.residuals.code(levels, before, at, refused, 0, given);
    const left = levels[at - 1];
    if (isOnPlateau) {
      const context =
        (2 * Number(before[at] === before[at - 1]) + Number(before[at] === left)) * 16 +
        32 -
        Math.clz32(runs.above);
      if (!this.staysLevel.code(this.coder, given !== left, context)) return left;
      refused[this.refusedCount++] = left;
    }
    for (let index = 0; index < neighbours.length; index++) {
      const level = levels[at + neighbours[index]];
      if (this.isLevel(at, level, Math.min(this.refusedCount, index < 4 ? 2 : 3), runs, given)) return level;
    }
    if (this.hasBefore && this.isLevel(at, before[at], 6, runs, given)) return before[at];
    // Then the levels next to the left one, and next to the one above.
    for (let index = 0; index < 4; index++) {
      const level = (index < 2 ? left : levels[at - stride]) + (index & 1 ? -1 : 1);
      if (this.isLevel(at, level, 4 + (index >> 1), runs, given)) return level;
    }
    return this.residuals.code(levels, before, at, refused, this.refusedCount, given);
  }

  /** Asks only about a level that is possible and has not been refused. */
  private isLevel(at: number, level: number, kind: number, runs: Runs, given: number): boolean {
    if (level < 0 || level >= this.levelCount) return false;
    for (let index = 0; index < this.refusedCount; index++) if (this.refused[index] === level) return false;
    this.refused[this.refusedCount++] = level;
    return (
      this.matches.code(this.canvas.data, this.before.data, at, level, kind, runs, given === level) === 1
    );
  }
}
