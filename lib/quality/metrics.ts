import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { meanOf } from './ranks';
import type { Scores } from './scores';
import { structuralSimilarity } from './ssim';
import { informationFidelity } from './vif';
import type { Pair, Samples } from './windows';
import { weightedPowers } from './wsnr';

/** What equal pictures score, as JSON has no infinity. */
const MOST_DECIBELS = 100;

export function decibels(signal: number, noise: number): number {
  return noise > 0 ? Math.min(MOST_DECIBELS, 10 * Math.log10(signal / noise)) : MOST_DECIBELS;
}

/** BT.601 over the full range, as the metrics' authors take it. */
export function lumaOfPixel(rgba: Uint8ClampedArray, pixel: number): number {
  return 0.299 * rgba[4 * pixel] + 0.587 * rgba[4 * pixel + 1] + 0.114 * rgba[4 * pixel + 2];
}

export function lumaSamples({ width, height, data: rgba }: Picture): Samples {
  const data = new Float64Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = lumaOfPixel(rgba, pixel);
  return { width, height, data };
}

/** Scores a sequence. PSNR and WSNR pool the power of all its frames, and the others are means over them. */
export class Scorer {
  private readonly sums = { pixels: 0, error: 0, signal: 0, noise: 0 };
  private readonly frames: { ssim: number; msSsim: number; vif: number }[] = [];

  add(reference: Samples, test: Samples, mask?: Mask): this {
    const pair: Pair = { reference, test, weights: mask && { ...mask, data: new Float64Array(mask.data) } };
    const { sums } = this;
    for (let at = 0; at < reference.data.length; at++) {
      if (mask?.data[at] === 0) continue;
      sums.pixels++;
      sums.error += (reference.data[at] - test.data[at]) ** 2;
    }
    const { signal, noise } = weightedPowers(pair);
    sums.signal += signal;
    sums.noise += noise;
    this.frames.push({ ...structuralSimilarity(pair), vif: informationFidelity(pair) });
    return this;
  }

  scores(): Scores {
    const { pixels, error, signal, noise } = this.sums;
    const defined = (value: number): number | null => (pixels > 0 && Number.isFinite(value) ? value : null);
    const mean = (metric: 'ssim' | 'msSsim' | 'vif'): number | null =>
      defined(meanOf(this.frames.map((frame) => frame[metric]).filter(Number.isFinite)));
    return {
      psnr: defined(decibels(255 * 255 * pixels, error)),
      ssim: mean('ssim'),
      msSsim: mean('msSsim'),
      vif: mean('vif'),
      wsnr: defined(decibels(signal, noise)),
    };
  }
}
