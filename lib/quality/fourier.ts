import FFT from 'fft.js';
import type { Size } from '../image/geometry';

// Complex numbers lie in pairs, the real part first.

function multiply(a: Float64Array, b: Float64Array, product: Float64Array, length: number): void {
  for (let at = 0; at < length; at += 2) {
    const real = a[at] * b[at] - a[at + 1] * b[at + 1];
    product[at + 1] = a[at] * b[at + 1] + a[at + 1] * b[at];
    product[at] = real;
  }
}

/** A transform of any length, in place, as a convolution whose length is a power of two (Bluestein, 1970). */
function transformOf(length: number): (values: Float64Array) => void {
  const padded = 2 ** Math.max(1, Math.ceil(Math.log2(2 * length - 1)));
  const fft = new FFT(padded);
  const [chirp, kernel, work, spectrum] = [0, 1, 2, 3].map(() => new Float64Array(2 * padded));
  for (let at = 0; at < length; at++) {
    const angle = (Math.PI * ((at * at) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * at);
    for (const place of [at, (padded - at) % padded]) work.set([Math.cos(angle), Math.sin(angle)], 2 * place);
  }
  fft.transform(kernel, work);
  return (values) => {
    multiply(values, chirp, work.fill(0), 2 * length);
    fft.transform(spectrum, work);
    multiply(spectrum, kernel, spectrum, 2 * padded);
    fft.inverseTransform(work, spectrum);
    multiply(work, chirp, values, 2 * length);
  };
}

/** The two-dimensional discrete Fourier transform, in place. */
export function fourierTransform(values: Float64Array, { width, height }: Size): void {
  const across = transformOf(width);
  const down = transformOf(height);
  const column = new Float64Array(2 * height);
  for (let y = 0; y < height; y++) across(values.subarray(2 * y * width, 2 * (y + 1) * width));
  for (let x = 0; x < width; x++) {
    const placeOf = (at: number): number => 2 * ((at >> 1) * width + x) + (at & 1);
    for (let at = 0; at < column.length; at++) column[at] = values[placeOf(at)];
    down(column);
    for (let at = 0; at < column.length; at++) values[placeOf(at)] = column[at];
  }
}
