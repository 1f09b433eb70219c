// Between planar YUV of 8 or 10 bits and words of 10-bit Cb, Y and Cr. Eight bits become ten by a shift.
import { fourAt, shortsOf, storeBytes, storeWords } from './lanes';

/** The first `count` 16-bit lanes, and then the last of them again. */
export function withLastRepeated(samples: v128, count: i32): v128 {
  const lanes = i16x8.min_u(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>(count - 1)));
  return i8x16.swizzle(samples, i16x8.add(i16x8.mul(lanes, i16x8.splat(0x202)), i16x8.splat(0x100)));
}

function samplesAt(row: usize, x: i32, isDeep: bool): v128 {
  return isDeep ? v128.load(row + (x << 1)) : i16x8.shl(v128.load8x8_u(row + x), 2);
}

/** One for each of the eight pixels from `x` on. */
function chromaAt(row: usize, toFar: i32, x: i32, width: i32, isDeep: bool, isHalved: bool): v128 {
  if (!isHalved) return inline.always(samplesAt(row, x, isDeep));
  const near = inline.always(samplesAt(row, x >> 1, isDeep));
  const far = inline.always(samplesAt(row + toFar, x >> 1, isDeep));
  let samples = i16x8.shr_u(
    i16x8.add(i16x8.add(i16x8.shl(near, 1), near), i16x8.add(far, i16x8.splat(2))),
    2,
  );
  if (width - x <= 8) samples = withLastRepeated(samples, (width - x + 1) >> 1);
  const between = i16x8.avgr_u(samples, i16x8.shuffle(samples, samples, 1, 2, 3, 4, 5, 6, 7, 8));
  return i16x8.shuffle(samples, between, 0, 8, 1, 9, 2, 10, 3, 11);
}

function unpackRow(
  luma: usize,
  blue: usize,
  red: usize,
  toFar: i32,
  target: usize,
  width: i32,
  isDeep: bool,
  isHalved: bool,
): void {
  for (let x = 0; x < width; x += 8) {
    const cb = inline.always(chromaAt(blue, toFar, x, width, isDeep, isHalved));
    const cr = inline.always(chromaAt(red, toFar, x, width, isDeep, isHalved));
    inline.always(
      storeWords(target + (x << 2), cb, inline.always(samplesAt(luma, x, isDeep)), cr, width - x),
    );
  }
}

/** `blue` and `red` are the nearer rows of chroma, and the farther ones are `toFar` bytes on. `isHalved` is of their width. */
export function unpackYuvRow(
  luma: usize,
  blue: usize,
  red: usize,
  toFar: i32,
  target: usize,
  width: i32,
  isDeep: bool,
  isHalved: bool,
): void {
  // The commonest case gets a copy without the branches.
  if (!isDeep && isHalved) inline.always(unpackRow(luma, blue, red, toFar, target, width, false, true));
  else unpackRow(luma, blue, red, toFar, target, width, isDeep, isHalved);
}

/** Eight sums of 10-bit samples, whose weights come to 2 to the power of `weightBits`. */
function storeSamples(row: usize, x: i32, sums: v128, weightBits: i32, count: i32, isDeep: bool): void {
  const shift = isDeep ? weightBits : weightBits + 2;
  const half: i32 = (1 << shift) >> 1;
  const levels = i16x8.shr_u(i16x8.add(sums, i16x8.splat(<i16>half)), shift);
  if (isDeep) inline.always(storeBytes(row + (x << 1), levels, 2 * count));
  else inline.always(storeBytes(row + x, i8x16.narrow_i16x8_u(levels, levels), min(8, count)));
}

/** An odd `width` gets its last pixel twice. */
export function packLumaRow(words: usize, target: usize, width: i32, isDeep: bool): void {
  const even = width + (width & 1);
  for (let x = 0; x < even; x += 8) {
    const first = inline.always(fourAt(words, x, width));
    const second = inline.always(fourAt(words, x + 4, width));
    inline.always(storeSamples(target, x, inline.always(shortsOf(first, second, 1)), 0, even - x, isDeep));
  }
}

/** Cb in the low half of each lane and Cr in the high half, summed over two rows. */
function chromaPairsAt(upper: usize, lower: usize, x: i32, width: i32): v128 {
  const blues = i32x4.splat(1023);
  const reds = i32x4.splat(1023 << 20);
  const above = inline.always(fourAt(upper, x, width));
  const below = inline.always(fourAt(lower, x, width));
  const red = i32x4.add(v128.and(above, reds), v128.and(below, reds));
  return v128.or(i32x4.add(v128.and(above, blues), v128.and(below, blues)), i32x4.shr_u(red, 4));
}

/** From the mean of two rows, which may be the same. Halved chroma is filtered by 1, 2, 1 about the even columns. */
export function packChromaRow(
  upper: usize,
  lower: usize,
  blue: usize,
  red: usize,
  width: i32,
  isDeep: bool,
  isHalved: bool,
): void {
  const count = (width + (width & 1)) >> (isHalved ? 1 : 0);
  let oddsBefore = inline.always(chromaPairsAt(upper, lower, -4, width));
  let first = i32x4.splat(0);
  for (let x = 0; x < ((count + 7) & ~7); x += 4) {
    let sums: v128;
    if (isHalved) {
      const left = inline.always(chromaPairsAt(upper, lower, 2 * x, width));
      const right = inline.always(chromaPairsAt(upper, lower, 2 * x + 4, width));
      const odds = i32x4.shuffle(left, right, 1, 3, 5, 7);
      const sides = i32x4.add(odds, i32x4.shuffle(oddsBefore, odds, 3, 4, 5, 6));
      sums = i32x4.add(sides, i32x4.shl(i32x4.shuffle(left, right, 0, 2, 4, 6), 1));
      oddsBefore = odds;
    } else sums = i32x4.shl(inline.always(chromaPairsAt(upper, lower, x, width)), 2);
    if ((x & 4) === 0) {
      first = sums;
      continue;
    }
    const start = x - 4;
    inline.always(
      storeSamples(
        blue,
        start,
        i16x8.shuffle(first, sums, 0, 2, 4, 6, 8, 10, 12, 14),
        3,
        count - start,
        isDeep,
      ),
    );
    inline.always(
      storeSamples(
        red,
        start,
        i16x8.shuffle(first, sums, 1, 3, 5, 7, 9, 11, 13, 15),
        3,
        count - start,
        isDeep,
      ),
    );
  }
}
