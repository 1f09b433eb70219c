import type { Mask } from '../../image/mask';
import { wordsOf, type Picture } from '../../image/picture';

const LEVELS = 32;
const BINS = LEVELS * LEVELS * LEVELS;

/** Finer near grey, where most colours are. */
const HUE_BIN = Uint8Array.from({ length: 511 }, (_, at) => 16 + 15.9 * Math.tanh((at - 255) / 70));
/** The share that a colour never seen is taken to have. */
const FLOOR = 1e-5;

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

function spread(counts: Float32Array): void {
  const copy = new Float32Array(BINS);
  for (const step of [1, LEVELS, LEVELS * LEVELS]) {
    copy.set(counts);
    for (let bin = step; bin < BINS - step; bin++)
      counts[bin] = 0.5 * copy[bin] + 0.25 * (copy[bin - step] + copy[bin + step]);
  }
}

/** The share of pixels with one label that fall in each colour bin, smoothed. */
export function paletteOf(picture: Picture, mask: Mask, label: number): Float32Array {
  const counts = new Float32Array(BINS);
  const words = wordsOf(picture);
  let total = 0;
  for (let pixel = 0; pixel < words.length; pixel++) {
    if (mask.data[pixel] !== label) continue;
    counts[binOf(words[pixel])]++;
    total++;
  }
  spread(counts);
  for (let bin = 0; bin < BINS; bin++) counts[bin] /= total || 1;
  return counts;
}

export function mixPalettes(a: Float32Array, b: Float32Array, amount: number): Float32Array {
  const mixed = new Float32Array(BINS);
  for (let bin = 0; bin < BINS; bin++) mixed[bin] = a[bin] + (b[bin] - a[bin]) * amount;
  return mixed;
}

export function paletteGain({ subject, background }: Palettes, word: number): number {
  const bin = binOf(word);
  return Math.log((subject[bin] + FLOOR) / (background[bin] + FLOOR));
}
