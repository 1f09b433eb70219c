// Loads and stores that keep within a row, so that a kernel can work on a window of a frame.

function storeFewBytes(target: usize, bytes: v128, count: i32): void {
  for (let at = 0; at < count; at++)
    store<u8>(target + at, i8x16.extract_lane_u(i8x16.swizzle(bytes, i8x16.splat(<i8>at)), 0));
}

/** Stores the first `count` bytes, or all 16 if it is more. */
export function storeBytes(target: usize, bytes: v128, count: i32): void {
  if (count >= 16) v128.store(target, bytes);
  else if (count === 8) v128.store64_lane(target, bytes, 0);
  else storeFewBytes(target, bytes, count);
}

function wordAt(row: usize, x: i32, width: i32): i32 {
  return load<i32>(row + (max(0, min(x, width - 1)) << 2));
}

function fourAtSide(row: usize, x: i32, width: i32): v128 {
  return i32x4(
    wordAt(row, x, width),
    wordAt(row, x + 1, width),
    wordAt(row, x + 2, width),
    wordAt(row, x + 3, width),
  );
}

/** Four words or floats of a row from `x` on. Beyond each end, the last is repeated. */
export function fourAt(row: usize, x: i32, width: i32): v128 {
  return x >= 0 && x + 4 <= width ? v128.load(row + (x << 2)) : fourAtSide(row, x, width);
}

/** One of the three 10-bit channels of four words, counted from the low bits. */
export function channelOf(words: v128, channel: i32): v128 {
  return v128.and(i32x4.shr_u(words, 10 * channel), i32x4.splat(1023));
}

/** The same of eight words, in 16-bit lanes. */
export function shortsOf(first: v128, second: v128, channel: i32): v128 {
  return i16x8.narrow_i32x4_u(
    inline.always(channelOf(first, channel)),
    inline.always(channelOf(second, channel)),
  );
}

/** The reverse: stores `count` words, or eight if it is more. */
export function storeWords(target: usize, low: v128, middle: v128, high: v128, count: i32): void {
  const lower = v128.or(low, i16x8.shl(middle, 10));
  const upper = v128.or(i16x8.shr_u(middle, 6), i16x8.shl(high, 4));
  const first = i16x8.shuffle(lower, upper, 0, 8, 1, 9, 2, 10, 3, 11);
  const second = i16x8.shuffle(lower, upper, 4, 12, 5, 13, 6, 14, 7, 15);
  if (count >= 8) {
    v128.store(target, first);
    v128.store(target, second, 16);
  } else {
    storeBytes(target, first, 4 * count);
    storeBytes(target + 16, second, 4 * count - 16);
  }
}

function levelsOf(floats: v128): v128 {
  const levels = i32x4.trunc_sat_f32x4_s(f32x4.add(floats, f32x4.splat(0.5)));
  return i32x4.min_s(i32x4.max_s(levels, i32x4.splat(0)), i32x4.splat(1023));
}

/** Four words from their channels as floats, rounded and clipped. */
export function wordsOf(low: v128, middle: v128, high: v128): v128 {
  return v128.or(v128.or(levelsOf(low), i32x4.shl(levelsOf(middle), 10)), i32x4.shl(levelsOf(high), 20));
}
