// Pixels along an edge in depth blend its two sides, so moving them with either leaves a halo or a ghost. They are taken
// apart before the warp: the far side's part stays in the picture, and the near side's is laid on top afterwards.
import type { Kernels } from '../image/kernels';
import { mixWords, wordsOf } from '../image/picture';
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
/** Where the first pixel lands. */
const LANDING = 3;
const DEPTH = 4;
const HEADER = 5;
/** The most words that kernels/mattes.ts writes for a pixel of a row. */
export const MATTE_WORDS_A_PIXEL = 13;

/** The soft edges of near surfaces, row by row. A matte's pixels run from the last solid one outwards. There are thousands in a view, so they are packed. */
export class Mattes {
  private words = new Int32Array(1 << 15);
  private floats = new Float32Array(this.words.buffer);
  private length = 0;
  private latest = 0;

  /** Adds mattes that are packed already. */
  append(packed: Int32Array): void {
    const start = this.extend(packed.length);
    this.words.set(packed, start);
  }

  /** Begins a matte that runs to the right. */
  begin(y: number, landing: number, depth: number): void {
    const start = (this.latest = this.extend(HEADER));
    this.words[start + ROW] = y;
    this.words[start + OUTWARDS] = 1;
    this.words[start + COUNT] = 0;
    this.floats[start + LANDING] = landing;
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
  layOver(view: View): void {
    const { words, floats, length } = this;
    const target = wordsOf(view.picture);
    const starts = new Int32Array(Math.ceil(length / HEADER));
    for (let next = 0; next < length;) {
      const y = words[next + ROW];
      let count = 0;
      for (; next < length && words[next + ROW] === y; next += HEADER + 2 * words[next + COUNT]) {
        let at = count++;
        for (; at > 0 && floats[starts[at - 1] + DEPTH] > floats[next + DEPTH]; at--)
          starts[at] = starts[at - 1];
        starts[at] = next;
      }
      for (let at = 0; at < count; at++) this.lay(starts[at], view, target);
    }
  }

  private lay(start: number, { depth: { width, data: depths }, filled }: View, target: Int32Array): void {
    const { words, floats } = this;
    const row = words[start + ROW] * width;
    const outwards = words[start + OUTWARDS];
    const count = words[start + COUNT];
    const landing = floats[start + LANDING];
    const first = (outwards > 0 ? Math.ceil(landing) : Math.floor(landing)) | 0;
    const fraction = (first - landing) * outwards;
    for (let step = 0, x = first, at = start + HEADER; step < count; step++, x += outwards, at += 2) {
      if (x < 0 || x >= width || depths[row + x] >= floats[start + DEPTH]) continue;
      const isLast = step === count - 1;
      const next = isLast ? 0 : floats[at + 2] * fraction;
      const share = floats[at] * (1 - fraction) + next;
      if (share === 0) continue;
      const colour = isLast
        ? words[at + 1]
        : mixWords(words[at + 1], words[at + 3], ((256 * next) / share + 0.5) | 0);
      target[row + x] = mixWords(target[row + x], colour, (256 * share + 0.5) | 0);
      if (share > 0.5) filled.data[row + x] = 0;
    }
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

/** kernels/mattes.ts does upright edges. At those that run along the rows, the far side's pixels just above and below a near surface give up its part. */
export function liftLevelMattes(
  kernels: Kernels,
  colours: Int32Array,
  source: Int32Array,
  y: number,
  { depth, still, gain }: Displacement,
  mattes: Mattes,
  /** Gives what passes over pixels that are surely on the same surface as in another row. */
  stepsTo: (y: number) => (x: number) => number,
): void {
  const { width, height, data } = depth;
  const tear = tearOf(gain);
  const reach = scaleOf(width);
  if (y < reach || y + reach >= height) return;
  for (const step of [width, -width]) {
    /** Where the next pixel of the open matte would land. */
    let nextLanding = Infinity;
    const nextStep = stepsTo(y + (reach * step) / width);
    for (let x = nextStep(0), last = -1; x < width; last = x, x = nextStep(x + 1)) {
      const pixel = y * width + x;
      if (x > last + 1) nextLanding = Infinity;
      // A steep slope, such as the ground, rises by more than a tear over a few rows too, but not from one to the next.
      let rows = data[pixel + reach * step] - data[pixel] > tear ? 1 : reach + 1;
      while (rows <= reach && data[pixel + rows * step] - data[pixel + (rows - 1) * step] <= tear) rows++;
      if (rows > reach || colours[x] !== source[pixel]) {
        nextLanding = Infinity;
        continue;
      }
      const edge = pixel + rows * step;
      const beyond = pixel - (reach + 1 - rows) * step;
      const near = source[edge];
      const far = source[Math.abs(data[beyond] - data[pixel]) <= tear ? beyond : pixel];
      const share = kernels.shareOf(colours[x], near, far, LEVEL_SHARE * FADE ** ((rows - 1) / reach));
      const landing = x + (data[edge] - still) * gain;
      if (Math.abs(nextLanding - landing) > 0.25) {
        mattes.begin(y, landing - 1, data[edge]);
        mattes.addPixel(0, 0);
        nextLanding = landing;
      }
      nextLanding++;
      mattes.addPixel(share, kernels.unmixed(colours[x], near, far, share));
      colours[x] = kernels.unmixed(colours[x], far, near, 1 - share);
    }
  }
}
