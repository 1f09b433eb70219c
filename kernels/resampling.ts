// Depth maps of 16-bit levels, enlarged and shrunk.

/** Unsigned lanes, with `shares` 32,768ths of `to`, rounded half up. */
function mixedLevels(from: v128, to: v128, shares: v128): v128 {
  const rest = i16x8.sub(i16x8.splat(-32768), shares);
  const half = i32x4.splat(16384);
  const low = i32x4.add(i32x4.extmul_low_i16x8_u(from, rest), i32x4.extmul_low_i16x8_u(to, shares));
  const high = i32x4.add(i32x4.extmul_high_i16x8_u(from, rest), i32x4.extmul_high_i16x8_u(to, shares));
  return i16x8.narrow_i32x4_u(i32x4.shr_u(i32x4.add(low, half), 15), i32x4.shr_u(i32x4.add(high, half), 15));
}

/**
 * Each of `count` levels is mixed from the one in `source` that `cells` names and the next, by its `shares`. Both tables
 * are of 16 bits, and the cells must rise by no more than 1 at a time.
 */
export function widenLevels(source: usize, cells: usize, shares: usize, target: usize, count: i32): void {
  for (let at = 0; at < count << 1; at += 16) {
    const first = load<u16>(cells + at);
    const steps = i16x8.sub(v128.load(cells + at), i16x8.splat(first));
    const bytes = i16x8.add(i16x8.mul(steps, i16x8.splat(0x0202)), i16x8.splat(0x0100));
    const from = source + ((<i32>first) << 1);
    const left = i8x16.swizzle(v128.load(from), bytes);
    const right = i8x16.swizzle(v128.load(from, 2), bytes);
    v128.store(target + at, inline.always(mixedLevels(left, right, v128.load(shares + at))));
  }
}

export function mixLevels(upper: usize, lower: usize, target: usize, count: i32, share: i32): void {
  const shares = i16x8.splat(<i16>share);
  for (let at = 0; at < count << 1; at += 16)
    v128.store(target + at, inline.always(mixedLevels(v128.load(upper + at), v128.load(lower + at), shares)));
}

/** From 12 bits to 16, by repeating the top four. */
export function deepenLevels(source: usize, target: usize, count: i32): void {
  for (let at = 0; at < count << 1; at += 16) {
    const own = v128.load(source + at);
    v128.store(target + at, v128.or(i16x8.shl(own, 4), i16x8.shr_u(own, 8)));
  }
}

/** The sum down each column of `count` rows, in words. */
export function sumLevelRows(rows: usize, stride: i32, count: i32, sums: usize, width: i32): void {
  for (let x = 0; x < width; x += 4) {
    let sum = i32x4.splat(0);
    for (let y = 0; y < count; y++) sum = i32x4.add(sum, v128.load16x4_u(rows + y * stride + (x << 1)));
    v128.store(sums + (x << 2), sum);
  }
}

/** The same for rows of bytes, of the squared steps to each one's left and right. A row's ends have none beyond them. */
export function sumSquaredSteps(rows: usize, stride: i32, count: i32, sums: usize, width: i32): void {
  for (let x = 0; x < width; x += 8) {
    const columns = i16x8.add(i16x8.splat(<i16>x), i16x8(0, 1, 2, 3, 4, 5, 6, 7));
    const hasLeft = i16x8.gt_s(columns, i16x8.splat(0));
    const hasRight = i16x8.lt_s(columns, i16x8.splat(<i16>(width - 1)));
    let low = i32x4.splat(0);
    let high = low;
    for (let y = 0, at = rows + x; y < count; y++, at += stride) {
      const own = v128.load8x8_u(at);
      const left = v128.and(i16x8.sub(own, v128.load8x8_u(at - 1)), hasLeft);
      const right = v128.and(i16x8.sub(own, v128.load8x8_u(at + 1)), hasRight);
      const first = i16x8.shuffle(left, right, 0, 8, 1, 9, 2, 10, 3, 11);
      const second = i16x8.shuffle(left, right, 4, 12, 5, 13, 6, 14, 7, 15);
      low = i32x4.add(low, i32x4.dot_i16x8_s(first, first));
      high = i32x4.add(high, i32x4.dot_i16x8_s(second, second));
    }
    v128.store(sums + (x << 2), low);
    v128.store(sums + (x << 2), high, 16);
  }
}

/** The mean of each `divisor` of a row's words, or of those that are left, times `scale`, as floats. */
export function poolColumns(sums: usize, target: usize, width: i32, divisor: i32, scale: f32): void {
  const whole = scale / <f32>divisor;
  let x = 0;
  for (; divisor <= 2 && x + 4 * divisor <= width; x += 4 * divisor, target += 16) {
    const first = v128.load(sums + (x << 2));
    const second = v128.load(sums + (x << 2), 16);
    const pairs = i32x4.add(
      i32x4.shuffle(first, second, 0, 2, 4, 6),
      i32x4.shuffle(first, second, 1, 3, 5, 7),
    );
    v128.store(target, f32x4.mul(f32x4.convert_i32x4_s(divisor === 1 ? first : pairs), f32x4.splat(whole)));
  }
  for (; x < width; x += divisor, target += 4) {
    const count = min(divisor, width - x);
    let sum = 0;
    for (let at = x; at < x + count; at++) sum += load<i32>(sums + (at << 2));
    store<f32>(target, <f32>sum * (count === divisor ? whole : scale / <f32>count));
  }
}

/** Floats times `gain`, rounded and clipped to 16 bits. */
export function levelsOfFloats(floats: usize, target: usize, count: i32, gain: f32): void {
  for (let at = 0; at < count; at += 4) {
    const scaled = f32x4.add(f32x4.mul(v128.load(floats + (at << 2)), f32x4.splat(gain)), f32x4.splat(0.5));
    const words = i32x4.trunc_sat_f32x4_s(scaled);
    v128.store64_lane(target + (at << 1), i16x8.narrow_i32x4_u(words, words), 0);
  }
}

/** Each becomes `offset + gain * level`, worked out in doubles. */
export function floatsOfLevels(levels: usize, target: usize, count: i32, gain: f64, offset: f64): void {
  const gains = f64x2.splat(gain);
  const offsets = f64x2.splat(offset);
  for (let at = 0; at < count; at += 4) {
    const words = v128.load16x4_u(levels + (at << 1));
    const first = f64x2.add(offsets, f64x2.mul(gains, f64x2.convert_low_i32x4_s(words)));
    const second = f64x2.add(
      offsets,
      f64x2.mul(gains, f64x2.convert_low_i32x4_s(i32x4.shuffle(words, words, 2, 3, 0, 1))),
    );
    v128.store(
      target + (at << 2),
      f32x4.shuffle(f32x4.demote_f64x2_zero(first), f32x4.demote_f64x2_zero(second), 0, 1, 4, 5),
    );
  }
}
