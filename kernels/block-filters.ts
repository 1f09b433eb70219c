// Filters over the samples of kernels/blocks.ts. The source and the target have one stride.

/** A difference counts whole up to `limit`, and then less and less, until at twice that it is an edge and counts for nothing. */
function pullOf(other: usize, own: v128, twiceLimit: v128): v128 {
  const difference = i16x8.sub(v128.load(other), own);
  const room = i16x8.sub_sat_u(twiceLimit, i16x8.abs(difference));
  return i16x8.max_s(i16x8.min_s(difference, room), i16x8.neg(room));
}

/** Each sample moves by a ninth of the pulls of its eight neighbours. `limit` is at most 255. */
export function smoothBlock(source: usize, target: usize, stride: i32, side: i32, limit: i32): void {
  const twiceLimit = i16x8.splat(<i16>(2 * limit));
  for (let y = 0; y < side; y++, source += stride, target += stride) {
    for (let at = 0; at < side << 1; at += 16) {
      const own = v128.load(source + at);
      let sum = i16x8.splat(0);
      for (let row = source + at - stride, rows = 0; rows < 3; rows++, row += stride) {
        sum = i16x8.add(sum, inline.always(pullOf(row - 2, own, twiceLimit)));
        sum = i16x8.add(sum, inline.always(pullOf(row, own, twiceLimit)));
        sum = i16x8.add(sum, inline.always(pullOf(row + 2, own, twiceLimit)));
      }
      v128.store(target + at, i16x8.add(own, i16x8.q15mulr_sat_s(sum, i16x8.splat(3641))));
    }
  }
}

/** Each sample is mixed with the two opposite neighbours that are most alike. Of equals the first counts: across, down, or a diagonal. */
export function straightenBlock(source: usize, target: usize, stride: i32, side: i32): void {
  for (let y = 0; y < side; y++, source += stride, target += stride) {
    for (let at = 0; at < side << 1; at += 16) {
      let least = i16x8.splat(32767);
      let pair = least;
      for (let way = 0; way < 4; way++) {
        const step = way === 0 ? 2 : way === 1 ? stride : way === 2 ? stride + 2 : stride - 2;
        const before = v128.load(source + at - step);
        const after = v128.load(source + at + step);
        const unlike = i16x8.abs(i16x8.sub(before, after));
        pair = v128.bitselect(i16x8.add(before, after), pair, i16x8.lt_s(unlike, least));
        least = i16x8.min_s(least, unlike);
      }
      const sum = i16x8.add(i16x8.add(pair, i16x8.shl(v128.load(source + at), 1)), i16x8.splat(2));
      v128.store(target + at, i16x8.shr_u(sum, 2));
    }
  }
}

/**
 * Adds another frame to the temporal filter of `count` samples. It counts fully where it equals the `original`, and not at
 * all from `limit` away or where its weight is 0. For each four samples, `sums` has three vectors of floats: how much has
 * counted, and by that much each difference and each squared weight.
 */
export function addToFilter(
  original: usize,
  other: usize,
  otherWeights: usize,
  sums: usize,
  count: i32,
  limit: f32,
): void {
  const zero = f32x4.splat(0);
  for (let at = 0; at < count << 1; at += 8, sums += 48) {
    const difference = f32x4.convert_i32x4_s(
      i32x4.sub(v128.load16x4_s(other + at), v128.load16x4_s(original + at)),
    );
    const weight = f32x4.convert_i32x4_s(v128.load16x4_s(otherWeights + at));
    const likeness = f32x4.sub(f32x4.splat(1), f32x4.mul(f32x4.abs(difference), f32x4.splat(1 / limit)));
    const share = f32x4.pmin(f32x4.pmax(likeness, zero), weight);
    v128.store(sums, f32x4.add(v128.load(sums), share));
    v128.store(sums, f32x4.add(v128.load(sums, 16), f32x4.mul(share, difference)), 16);
    v128.store(sums, f32x4.add(v128.load(sums, 32), f32x4.mul(share, f32x4.mul(weight, weight))), 32);
  }
}

/** Replaces samples by their means over the frames that were added, and clears the sums. Weights rise or fall as more or fewer than `usual` counted. */
export function finishFilter(original: usize, weights: usize, sums: usize, count: i32, usual: f32): void {
  const zero = f32x4.splat(0);
  // Adding 1.5 · 2^23 rounds a float to a whole number in its low bits.
  const rounder = f32x4.splat(12582912);
  for (let at = 0; at < count << 1; at += 8, sums += 48) {
    const counted = f32x4.add(v128.load(sums), f32x4.splat(1));
    const own = f32x4.convert_i32x4_s(v128.load16x4_s(weights + at));
    const change = i32x4.sub(f32x4.add(f32x4.div(v128.load(sums, 16), counted), rounder), rounder);
    const level = i32x4.add(v128.load16x4_s(original + at), change);
    const squares = f32x4.add(v128.load(sums, 32), f32x4.mul(own, own));
    const mean = f32x4.sqrt(f32x4.div(squares, f32x4.sqrt(f32x4.mul(counted, f32x4.splat(usual)))));
    const weight = i32x4.sub(f32x4.add(mean, rounder), rounder);
    v128.store64_lane(original + at, i16x8.narrow_i32x4_s(level, level), 0);
    v128.store64_lane(weights + at, i16x8.narrow_i32x4_s(weight, weight), 0);
    v128.store(sums, zero);
    v128.store(sums, zero, 16);
    v128.store(sums, zero, 32);
  }
}

/** The mean squared weight in each 8 × 8 cell of a row of them, as floats. */
export function meanSquaresOfCells(weights: usize, stride: i32, target: usize, cells: i32): void {
  for (let cell = 0; cell < cells; cell++, weights += 16) {
    let sums = f32x4.splat(0);
    for (let y = 0; y < 8; y++) {
      const row = v128.load(weights + y * stride);
      sums = f32x4.add(sums, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(row, row)));
    }
    const pairs = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
    store<f32>(target + (cell << 2), (f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)) / 64);
  }
}
