// Pixels along an edge in depth blend its two sides, so moving them with either leaves a halo or a ghost. They are taken
// apart before the warp: the far side's part stays in the picture, and the near side's is laid on top afterwards.
import type { Frame } from '../image/frame';
import { scaleOf, tearOf, type Displacement, type View } from './view';

/** A soft edge reaches this far into the near side and the far side, for each 640 pixels of width. */
export const INNER = 1;
export const OUTER = 2;
/** How far apart two colours must be, squared, before a pixel's own colour says more of its share than its place does. */
export const DOUBT = 1000;
/** The share to expect just beyond an upright edge, and what is left of it each pixel further out. */
export const UPRIGHT_SHARE = 0.8;
export const FADE = 0.3;
/** The same just beyond a level edge. */
const LEVEL_SHARE = 0.45;

/** Within its outline, a surface covers at least this much of a pixel. */
export const LEAST_INNER_SHARE = 0.5;

/** The words of a matte's header. After it come two for each pixel: the near surface's share, and its own colour. */
const ROW = 0;
/** 1 if its other pixels lie to the right of the first, or else −1. */
const OUTWARDS = 1;
const COUNT = 2;
/** Of the first pixel, in its own frame. */
const COLUMN = 3;
const DEPTH = 4;
const HEADER = 5;
/** The most words that kernels/mattes.ts writes for a pixel of a row. */
export const MATTE_WORDS_A_PIXEL = 13;

/** The soft edges of near surfaces, row by row. A matte's pixels run from the last solid one outwards. There are thousands in a view, so they are packed. */
export class Mattes {
  /** Views in a row have about as many, so each starts with room for the last one's and some more. */
  private static lastLength = 0;
  private words = new Int32Array((1 << 12) + Math.ceil(1.25 * Mattes.lastLength));
  private floats = new Float32Array(this.words.buffer);
  private length = 0;
  private latest = 0;

  /** Adds mattes that are packed already. */
  append(packed: Int32Array): void {
    const start = this.extend(packed.length);
    this.words.set(packed, start);
  }

  /** Begins a matte that runs to the right. */
  begin(y: number, x: number, depth: number): void {
    const start = (this.latest = this.extend(HEADER));
    this.words[start + ROW] = y;
    this.words[start + OUTWARDS] = 1;
    this.words[start + COUNT] = 0;
    this.words[start + COLUMN] = x;
    this.floats[start + DEPTH] = depth;
  }

  /** To the matte that was last begun. */
  addPixel(share: number, colour: number): void {
    const start = this.extend(2);
    this.floats[start] = share;
    this.words[start + 1] = colour;
    this.words[this.latest + COUNT]++;
  }

  /** Lays them over what is now behind them, from far to near. */
  layOver({ colours, depth, filled }: View, { still, gain }: Displacement): void {
    const { pool, width } = colours;
    Mattes.lastLength = this.length;
    // Each pixel of a row may begin a matte at an upright edge, and at a level one above and below.
    pool.withBlocks([4 * this.length, 12 * width], ([mattes, order]) => {
      pool.write(mattes, this.words.subarray(0, this.length));
      pool.kernels.layMattes(
        mattes,
        this.length,
        order,
        colours.address,
        depth.address,
        filled.address,
        width,
        still,
        gain,
      );
    });
  }

  /** Returns where the new words begin. */
  private extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.words.length) {
      const words = new Int32Array(2 * this.length);
      words.set(this.words);
      this.words = words;
      this.floats = new Float32Array(words.buffer);
    }
    return start;
  }
}

/**
 * kernels/mattes.ts does upright edges. At those that run along the rows, the far side's pixels just above and below a
 * near surface give up its part. Returns what does that for row `y`, whose copy is in `colours` and at `rowDepths`.
 */
export function levelMatteLifter(
  frame: Frame,
  { depth, gain }: Displacement,
  colours: Int32Array,
  mattes: Mattes,
): (y: number, rowDepths: number) => void {
  const { width, height, address } = depth;
  const { kernels } = frame.pool;
  const source = frame.words();
  const data = depth.floats();
  const tear = tearOf(gain);
  const reach = scaleOf(width);
  const shares = Array.from({ length: reach + 1 }, (_, rows) => LEVEL_SHARE * FADE ** ((rows - 1) / reach));

  /** `step` is to the row above or below. */
  function liftTowards(step: number, y: number, rowDepths: number): void {
    /** Of the open matte, if the next pixel may join it. */
    let openDepth = Infinity;
    const otherRow = address + 4 * (y * width + reach * step);
    // The kernel rounds to single precision, so it is asked for a little more than is wanted.
    for (
      let x = 0, last = -1;
      (x = kernels.nextApart(rowDepths, otherRow, x, width, 0.99 * tear)) < width;
      last = x++
    ) {
      const pixel = y * width + x;
      if (x > last + 1) openDepth = Infinity;
      // A steep slope, such as the ground, rises by more than a tear over a few rows too, but not from one to the next.
      let rows = data[pixel + reach * step] - data[pixel] > tear ? 1 : reach + 1;
      while (rows <= reach && data[pixel + rows * step] - data[pixel + (rows - 1) * step] <= tear) rows++;
      if (rows > reach || colours[x] !== source[pixel]) {
        openDepth = Infinity;
        continue;
      }
      const edge = pixel + rows * step;
      const beyond = pixel - (reach + 1 - rows) * step;
      const near = source[edge];
      const far = source[Math.abs(data[beyond] - data[pixel]) <= tear ? beyond : pixel];
      const share = kernels.shareOf(colours[x], near, far, shares[rows]);
      if (Math.abs((openDepth - data[edge]) * gain) > 0.25) {
        mattes.begin(y, x - 1, data[edge]);
        mattes.addPixel(0, 0);
        openDepth = data[edge];
      }
      mattes.addPixel(share, kernels.unmixed(colours[x], near, far, share));
      colours[x] = kernels.unmixed(colours[x], far, near, 1 - share);
    }
  }

  return (y, rowDepths) => {
    if (y < reach || y + reach >= height) return;
    liftTowards(width, y, rowDepths);
    liftTowards(-width, y, rowDepths);
  };
}
