import { fourierTransform } from './fourier';
import type { Pair } from './windows';

/** Cycles a degree at half a cycle a pixel. It is the Halftoning Toolbox's, as most published figures are. */
const NYQUIST = 60;
/** Below its peak the curve is held level. */
const PEAK = 7.8909;
/** Of sensitivity along the diagonals. */
const SYMMETRY = 0.7;

/** Mannos and Sakrison's contrast sensitivity, as Mitsa and Varkur (1993) use it. Frequencies are in cycles a pixel. */
function sensitivity(across: number, down: number): number {
  const squared = across * across + down * down;
  const diagonality = squared > 0 ? ((2 * across * down) / squared) ** 2 : 0;
  const frequency = (2 * NYQUIST * Math.sqrt(squared)) / (1 - (1 - SYMMETRY) * diagonality);
  const scaled = 0.114 * Math.max(PEAK, frequency);
  return 2.6 * (0.0192 + scaled) * Math.exp(-(scaled ** 1.1));
}

/** The two sums of WSNR: the reference's power, and that of the error as the eye filters it. */
export function weightedPowers({ reference, test, weights }: Pair): { signal: number; noise: number } {
  const { width, height, data } = reference;
  const error = new Float64Array(2 * data.length);
  for (let at = 0; at < data.length; at++) error[2 * at] = test.data[at] - data[at];
  fourierTransform(error, reference);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 2) {
      const gain =
        sensitivity(Math.min(x, width - x) / width, Math.min(y, height - y) / height) / data.length;
      error[at] *= gain;
      // Transforming the conjugate undoes the transform.
      error[at + 1] *= -gain;
    }
  }
  // Over the whole frame the spectrum has the same power, by Parseval's theorem.
  if (weights) fourierTransform(error, reference);
  let signal = 0;
  let noise = 0;
  for (let at = 0; at < data.length; at++) {
    const weight = weights?.data[at] ?? 1;
    signal += weight * data[at] ** 2;
    noise += (weights ? weight : data.length) * (error[2 * at] ** 2 + error[2 * at + 1] ** 2);
  }
  return { signal, noise };
}
