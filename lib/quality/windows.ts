import type { Size } from '../image/geometry';

/** Levels from 0 to 255, or weights. In doubles, as a variance is a small difference of large sums. */
export interface Samples extends Size {
  readonly data: Float64Array;
}

/** A reference and a test of one size, and how much each pixel counts if not all alike. */
export interface Pair {
  readonly reference: Samples;
  readonly test: Samples;
  readonly weights?: Samples;
}

export function mapPair({ reference, test, weights }: Pair, change: (samples: Samples) => Samples): Pair {
  return { reference: change(reference), test: change(test), weights: weights && change(weights) };
}

export function gaussianWindow(taps: number, sigma: number): Float64Array {
  const bell = Float64Array.from({ length: taps }, (_, at) =>
    Math.exp(-((at - (taps - 1) / 2) ** 2) / (2 * sigma * sigma)),
  );
  const total = bell.reduce((sum, value) => sum + value);
  return bell.map((value) => value / total);
}

/** The weighted mean at every `step`th place where the whole window fits. */
export function windowed({ width, height, data }: Samples, window: Float64Array, step = 1): Samples {
  const [columns, rows] = [width, height].map((side) => Math.ceil((side - window.length + 1) / step));
  const means = new Float64Array(columns * rows);
  const line = new Float64Array(width);
  for (let row = 0; row < rows; row++) {
    line.fill(0);
    for (let tap = 0; tap < window.length; tap++) {
      const weight = window[tap];
      const from = (row * step + tap) * width;
      for (let x = 0; x < width; x++) line[x] += weight * data[from + x];
    }
    for (let column = 0; column < columns; column++) {
      let sum = 0;
      for (let tap = 0; tap < window.length; tap++) sum += window[tap] * line[column * step + tap];
      means[row * columns + column] = sum;
    }
  }
  return { width: columns, height: rows, data: means };
}

function product(a: Samples, b: Samples): Samples {
  const data = new Float64Array(a.data.length);
  for (let at = 0; at < data.length; at++) data[at] = a.data[at] * b.data[at];
  return { ...a, data };
}

type MomentVisitor = (
  weight: number,
  meanX: number,
  meanY: number,
  varianceX: number,
  varianceY: number,
  covariance: number,
) => void;

/** Calls `visit` for each window that fits and counts. It counts as much as the pixel at its middle. */
export function forEachWindow(
  { reference: x, test: y, weights }: Pair,
  window: Float64Array,
  visit: MomentVisitor,
): void {
  const [meanX, meanY, xx, yy, xy] = [x, y, product(x, x), product(y, y), product(x, y)].map(
    (samples) => windowed(samples, window).data,
  );
  const columns = x.width - window.length + 1;
  const margin = (window.length - 1) / 2;
  for (let at = 0; at < meanX.length; at++) {
    const weight =
      weights?.data[(Math.floor(at / columns) + margin) * x.width + (at % columns) + margin] ?? 1;
    const a = meanX[at];
    const b = meanY[at];
    if (weight > 0) visit(weight, a, b, xx[at] - a * a, yy[at] - b * b, xy[at] - a * b);
  }
}
