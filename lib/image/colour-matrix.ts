import type { PixelFormat, YuvCoding } from './pixel-formats';

/** Three rows, each with the weights of a word's channels from its low bits up, and then a constant. */
export type ColourMatrix = readonly (readonly number[])[];

export interface ColourSpace extends Pick<PixelFormat, 'bits' | 'model' | 'isBlueFirst'> {
  readonly coding: YuvCoding;
  /** Its 10 bits are 8 times four, so that full range ends at 1020. */
  readonly isWidened?: boolean;
}

/** The shares of red and of blue in luma. */
export const LUMA_SHARES = {
  bt709: { red: 0.2126, blue: 0.0722 },
  bt601: { red: 0.299, blue: 0.114 },
  bt2020: { red: 0.2627, blue: 0.0593 },
};

/** One after the other. */
function chained(first: ColourMatrix, second: ColourMatrix): ColourMatrix {
  return second.map((row) =>
    [0, 1, 2, 3].map((column) =>
      first.reduce(
        (sum, weights, channel) => sum + row[channel] * weights[column],
        column === 3 ? row[3] : 0,
      ),
    ),
  );
}

function diagonal(gains: readonly number[], offsets: readonly number[]): ColourMatrix {
  return gains.map((gain, row) => [...gains.map((_, column) => (column === row ? gain : 0)), offsets[row]]);
}

/** Each channel's level is `zero + range * value` (ITU-T H.273). Values run from 0 to 1, or for chroma from −0.5 to 0.5. */
function levelsOf({ bits, model, coding, isWidened }: ColourSpace): { zeros: number[]; ranges: number[] } {
  const full = isWidened ? 1020 : (1 << bits) - 1;
  const step = 1 << (bits - 8);
  if (model === 'rgb') return { zeros: [0, 0, 0], ranges: [full, full, full] };
  return coding.isFullRange
    ? { zeros: [128 * step, 0, 128 * step], ranges: [full, full, full] }
    : { zeros: [128 * step, 16 * step, 128 * step], ranges: [224 * step, 219 * step, 224 * step] };
}

function toRgb(space: ColourSpace): ColourMatrix {
  const { zeros, ranges } = levelsOf(space);
  const values = diagonal(
    ranges.map((range) => 1 / range),
    zeros.map((zero, channel) => -zero / ranges[channel]),
  );
  if (space.model === 'rgb') return space.isBlueFirst ? values.toReversed() : values;
  const { red, blue } = LUMA_SHARES[space.coding.matrix];
  const green = 1 - red - blue;
  return chained(values, [
    [0, 1, 2 * (1 - red), 0],
    [(-2 * blue * (1 - blue)) / green, 1, (-2 * red * (1 - red)) / green, 0],
    [2 * (1 - blue), 1, 0, 0],
  ]);
}

function fromRgb(space: ColourSpace): ColourMatrix {
  const { zeros, ranges } = levelsOf(space);
  const levels = diagonal(ranges, zeros);
  if (space.model === 'rgb') return space.isBlueFirst ? levels.toReversed() : levels;
  const { red, blue } = LUMA_SHARES[space.coding.matrix];
  const green = 1 - red - blue;
  const values = [
    [-red / (2 * (1 - blue)), -green / (2 * (1 - blue)), 0.5, 0],
    [red, green, blue, 0],
    [0.5, -green / (2 * (1 - red)), -blue / (2 * (1 - red)), 0],
  ];
  return chained(values, levels);
}

export function matrixBetween(from: ColourSpace, to: ColourSpace): ColourMatrix {
  return chained(toRgb(from), fromRgb(to));
}

export const TRANSFORM_BYTES = 4 * 13;

/** A matrix in fixed point, as `transformWords` in kernels/words.ts reads it. */
export function transformBetween(from: ColourSpace, to: ColourSpace): Int32Array {
  const matrix = matrixBetween(from, to);
  const largest = Math.max(...matrix.flatMap((row) => row.slice(0, 3).map(Math.abs)));
  const shift = Math.floor(Math.log2(32767 / largest));
  const middle = 1 << (from.bits - 1);
  const rows = matrix.flatMap((row) => {
    const weights = row.slice(0, 3).map((weight) => Math.round(weight * (1 << shift)));
    // The constant makes up for the rounding of the weights at mid-grey, which halves its worst effect.
    const lost = weights.reduce(
      (sum, weight, channel) => sum + middle * (row[channel] * (1 << shift) - weight),
      0,
    );
    const constant = Math.round((row[3] + 0.5) * (1 << shift) + lost);
    return [(weights[0] & 0xffff) | (weights[1] << 16), weights[2] & 0xffff, constant];
  });
  return Int32Array.of(...rows, shift, from.bits, to.bits, to.bits === 8 ? 0xff << 24 : 0);
}
