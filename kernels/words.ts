// Packed pixels: three channels of 8 or of 10 bits in a word.
import { fourAt, storeBytes } from './lanes';

/** `row` has a pair of 16-bit weights for the first two channels, the third's weight, and a constant. */
function weighted(pairs: v128, thirds: v128, row: usize, shift: i32, most: v128): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(pairs, v128.load32_splat(row)),
    i32x4.dot_i16x8_s(thirds, v128.load32_splat(row, 4)),
  );
  const level = i32x4.shr_s(i32x4.add(sum, v128.load32_splat(row, 8)), shift);
  return i32x4.min_s(i32x4.max_s(level, i32x4.splat(0)), most);
}

function transformRow(
  source: usize,
  target: usize,
  count: i32,
  transform: usize,
  fromBits: i32,
  toBits: i32,
): void {
  const shift = load<i32>(transform, 36);
  const spare = v128.load32_splat(transform, 48);
  const mask = i32x4.splat((1 << fromBits) - 1);
  const highMask = i32x4.shl(mask, 16);
  const most = i32x4.splat((1 << toBits) - 1);
  for (let x = 0; x < count; x += 4) {
    const words = v128.load(source + (x << 2));
    const pairs = v128.or(v128.and(words, mask), v128.and(i32x4.shl(words, 16 - fromBits), highMask));
    const thirds = v128.and(i32x4.shr_u(words, 2 * fromBits), mask);
    const low = inline.always(weighted(pairs, thirds, transform, shift, most));
    const middle = i32x4.shl(inline.always(weighted(pairs, thirds, transform + 12, shift, most)), toBits);
    const high = i32x4.shl(inline.always(weighted(pairs, thirds, transform + 24, shift, most)), 2 * toBits);
    inline.always(
      storeBytes(target + (x << 2), v128.or(v128.or(low, middle), v128.or(high, spare)), 4 * (count - x)),
    );
  }
}

/**
 * Through a colour matrix, perhaps in place. After its three rows, `transform` has their fractional bits, the bits of a
 * channel read and of one written, and the rest of a written word.
 */
export function transformWords(source: usize, target: usize, count: i32, transform: usize): void {
  const fromBits = load<i32>(transform, 40);
  const toBits = load<i32>(transform, 44);
  // Shifts by a constant are quicker.
  if (fromBits === 8) inline.always(transformRow(source, target, count, transform, 8, toBits));
  else if (toBits === 8) inline.always(transformRow(source, target, count, transform, 10, 8));
  else inline.always(transformRow(source, target, count, transform, 10, 10));
}

/** Of each channel, rounded up. `lowBits` has the lowest bit of each. */
function meanOf(a: v128, b: v128, lowBits: v128): v128 {
  return i32x4.sub(v128.or(a, b), i32x4.shr_u(v128.andnot(v128.xor(a, b), lowBits), 1));
}

function meansOfPairs(left: v128, right: v128, lowBits: v128): v128 {
  return inline.always(
    meanOf(i32x4.shuffle(left, right, 0, 2, 4, 6), i32x4.shuffle(left, right, 1, 3, 5, 7), lowBits),
  );
}

function pairsAt(row: usize, x: i32, width: i32, lowBits: v128): v128 {
  const left = inline.always(fourAt(row, 2 * x, width));
  const right = inline.always(fourAt(row, 2 * x + 4, width));
  return inline.always(meansOfPairs(left, right, lowBits));
}

/** The mean of two rows, which may be the same, and if `isAlong` that of each pair of pixels along them too. */
export function halveRows(
  upper: usize,
  lower: usize,
  target: usize,
  width: i32,
  isAlong: bool,
  bits: i32,
): void {
  const lowBits = i32x4.splat(bits === 8 ? 0x01010101 : 0x40100401);
  const count = isAlong ? (width + 1) >> 1 : width;
  let x = 0;
  // Half side by side comes this way, and is quicker with no call in its loop.
  for (; isAlong && lower === upper && 2 * x + 8 <= width; x += 4) {
    const left = v128.load(upper + (x << 3));
    const right = v128.load(upper + (x << 3), 16);
    v128.store(target + (x << 2), inline.always(meansOfPairs(left, right, lowBits)));
  }
  for (; x < count; x += 4) {
    let means = isAlong ? inline.always(pairsAt(upper, x, width, lowBits)) : v128.load(upper + (x << 2));
    if (lower !== upper) {
      const below = isAlong ? inline.always(pairsAt(lower, x, width, lowBits)) : v128.load(lower + (x << 2));
      means = inline.always(meanOf(means, below, lowBits));
    }
    inline.always(storeBytes(target + (x << 2), means, 4 * (count - x)));
  }
}
