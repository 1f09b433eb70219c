import type { Size } from '../../../image/geometry';
import type { Regions } from '../regions';

/** Every `spacing`th column and row, and the last, so that each pixel has four samples around it. */
export class SampleGrid {
  readonly xs: number[];
  readonly ys: number[];
  /** Sample -> its pixel. */
  readonly pixels: Int32Array;

  constructor(
    readonly size: Size,
    readonly spacing: number,
  ) {
    const along = (length: number): number[] =>
      Array.from({ length: Math.floor((length - 1) / spacing) + 2 }, (_, at) =>
        Math.min(at * spacing, length - 1),
      );
    [this.xs, this.ys] = [along(size.width), along(size.height)];
    this.pixels = Int32Array.from(this.ys.flatMap((y) => this.xs.map((x) => y * size.width + x)));
  }
}

/** One object's levels at the four corners of a cell: top left, top right, bottom left, bottom right (Fig. 5). */
export function cornersFor(sampleAt: (dx: number, dy: number) => number | undefined, mean: number): number[] {
  const known = [0, 1, 2, 3].map((corner) => sampleAt(corner & 1, corner >> 1));
  const own = known.filter((level) => level !== undefined);
  return known.map((level, corner) => {
    if (level !== undefined) return level;
    if (own.length < 2) return own[0] ?? mean;
    const beside = known[corner ^ 1];
    const over = known[corner ^ 2];
    const opposite = known[corner ^ 3];
    if (beside !== undefined && over !== undefined)
      return opposite === undefined ? (beside + over) / 2 : beside + over - opposite;
    // Along the line from the sample behind the nearest one, if the object has that.
    const x = corner & 1;
    const y = corner >> 1;
    const [nearest, behind] =
      beside !== undefined ? [beside, sampleAt(2 - 3 * x, y)] : [over as number, sampleAt(x, 2 - 3 * y)];
    return behind === undefined ? nearest : 2 * nearest - behind;
  });
}

/** Each pixel from the samples around it that are its own object's. `samples` are less their objects' means. */
export function predictSurface(
  { size, spacing, xs, ys, pixels }: SampleGrid,
  { labels }: Regions,
  means: Uint16Array,
  samples: Int32Array,
): Float64Array {
  const predicted = new Float64Array(labels.length);
  for (let row = 0; row + 1 < ys.length; row++) {
    for (let column = 0; column + 1 < xs.length; column++) {
      const sampleOf =
        (object: number) =>
        (dx: number, dy: number): number | undefined => {
          const sample = (row + dy) * xs.length + column + dx;
          const isOwn = column + dx >= 0 && column + dx < xs.length && labels[pixels[sample]] === object;
          return isOwn ? means[object] + samples[sample] : undefined;
        };
      let object = -1;
      let corners = [0];
      for (let y = ys[row]; y < Math.min(ys[row] + spacing, size.height); y++) {
        const v = (y - ys[row]) / (ys[row + 1] - ys[row] || 1);
        for (
          let x = xs[column], pixel = y * size.width + x;
          x < Math.min(xs[column] + spacing, size.width);
          x++, pixel++
        ) {
          if (labels[pixel] !== object)
            corners = cornersFor(sampleOf((object = labels[pixel])), means[object]);
          const left = corners[0] + (corners[2] - corners[0]) * v;
          const right = corners[1] + (corners[3] - corners[1]) * v;
          predicted[pixel] = left + ((right - left) * (x - xs[column])) / (xs[column + 1] - xs[column] || 1);
        }
      }
    }
  }
  return predicted;
}
