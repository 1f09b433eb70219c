import type { Mask } from '../../image/mask';
import { wordsOf, type Picture } from '../../image/picture';

const LEVELS = 32;
const BINS = LEVELS * LEVELS * LEVELS;

/** Finer near grey, where most colours are. */
const HUE_BIN = Uint8Array.from({ length: 511 }, (_, at) => 16 + 15.9 * Math.tanh((at - 255) / 70));
/** The share that a colour never seen is taken to have. */
const FLOOR = 1e-5;

const unsmoothed = new Float32Array(BINS);

/** Colour histograms of the whole subject and of the background around it. */
export interface Palettes {
  readonly subject: Float32Array;
  readonly background: Float32Array;
}

/** Brightness is binned more coarsely than hue, as light and shade change it most. */
function binOf(word: number): number {
  const red = word & 255;
  const green = (word >> 8) & 255;
  const blue = (word >> 16) & 255;
  const warm = red - green;
  const cool = blue - ((red + green) >> 1);
  return (((red + 2 * green + blue) >> 5) * LEVELS + HUE_BIN[warm + 255]) * LEVELS + HUE_BIN[cool + 255];
}

/** Smooths counts along each of the three axes, and makes them shares of their total. */
function toShares(counts: Float32Array, total: number): Float32Array {
  for (const step of [1, LEVELS, LEVELS * LEVELS]) {
    unsmoothed.set(counts);
    for (let bin = step; bin < BINS - step; bin++)
      counts[bin] = 0.5 * unsmoothed[bin] + 0.25 * (unsmoothed[bin - step] + unsmoothed[bin + step]);
  }
  for (let bin = 0; bin < BINS; bin++) counts[bin] /= total || 1;
  return counts;
}

/** The shares of the pixels inside the mask, and of those outside it, that fall in each colour bin. */
export function palettesOf(picture: Picture, { data: labels }: Mask): Palettes {
  const counts = new Float32Array(2 * BINS);
  const words = wordsOf(picture);
  let inside = 0;
  for (let pixel = 0; pixel < words.length; pixel++) {
    const label = labels[pixel] & 1;
    counts[label * BINS + binOf(words[pixel])]++;
    inside += label;
  }
  return {
    subject: toShares(counts.subarray(BINS), inside),
    background: toShares(counts.subarray(0, BINS), words.length - inside),
  };
}

export function mixPalettes(a: Float32Array, b: Float32Array, amount: number): Float32Array {
  const mixed = new Float32Array(BINS);
  for (let bin = 0; bin < BINS; bin++) mixed[bin] = a[bin] + (b[bin] - a[bin]) * amount;
  return mixed;
}

/** How much likelier a colour is in the subject than in its background. */
export function paletteRatio({ subject, background }: Palettes, word: number): number {
  const bin = binOf(word);
  return (subject[bin] + FLOOR) / (background[bin] + FLOOR);
}
