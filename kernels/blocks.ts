// Blocks of 12-bit samples in 16-bit lanes, for lib/codec/depth/soft. Their widths are multiples of 8, and strides are in bytes.

const PEAK: i16 = 4095;

function clipped(samples: v128): v128 {
  return i16x8.min_s(i16x8.max_s(samples, i16x8.splat(0)), i16x8.splat(PEAK));
}

/** `share` is in 32,768ths, and the step is rounded half up. */
function mixed(from: v128, to: v128, share: v128): v128 {
  return i16x8.add(from, i16x8.q15mulr_sat_s(i16x8.sub(to, from), share));
}

export function copyBlock(
  source: usize,
  sourceStride: i32,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, source += sourceStride, target += stride)
    for (let at = 0; at < width << 1; at += 16) v128.store(target + at, v128.load(source + at));
}

/** Catmull and Rom's cubic between `b` and `c`, kept within the two so that an edge never rings. The shares are from `cubicShare`. */
function between(a: v128, b: v128, c: v128, d: v128, toA: v128, toC: v128, toD: v128): v128 {
  const outer = i16x8.add(
    i16x8.q15mulr_sat_s(i16x8.sub(a, b), toA),
    i16x8.q15mulr_sat_s(i16x8.sub(d, b), toD),
  );
  const cubic = i16x8.add(mixed(b, c, toC), outer);
  return i16x8.min_s(i16x8.max_s(cubic, i16x8.min_s(b, c)), i16x8.max_s(b, c));
}

/** Interpolates so many quarters of the way to the samples that lie `step` bytes on. */
export function shiftBlock(
  source: usize,
  sourceStride: i32,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
  step: i32,
  quarters: i32,
): void {
  const rest = 4 - quarters;
  const toA = i16x8.splat(<i16>(-256 * quarters * rest * rest));
  const toC = i16x8.splat(<i16>(256 * quarters * (16 + 16 * quarters - 3 * quarters * quarters)));
  const toD = i16x8.splat(<i16>(-256 * quarters * quarters * rest));
  for (let y = 0; y < height; y++, source += sourceStride, target += stride) {
    for (let at = 0; at < width << 1; at += 16) {
      const own = source + at;
      const a = v128.load(own - step);
      const d = v128.load(own + 2 * step);
      v128.store(
        target + at,
        inline.always(between(a, v128.load(own), v128.load(own + step), d, toA, toC, toD)),
      );
    }
  }
}

/** Mixes two blocks, with `share` 32,768ths of the second. */
export function blendBlocks(
  first: usize,
  firstStride: i32,
  second: usize,
  secondStride: i32,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
  share: i32,
): void {
  const shares = i16x8.splat(<i16>share);
  for (let y = 0; y < height; y++, first += firstStride, second += secondStride, target += stride)
    for (let at = 0; at < width << 1; at += 16)
      v128.store(target + at, inline.always(mixed(v128.load(first + at), v128.load(second + at), shares)));
}

/** To each of `count` samples it adds `gain` 256ths of itself, and `offset`. */
export function levelSamples(source: usize, target: usize, count: i32, gain: i32, offset: i32): void {
  const gains = i16x8.splat(<i16>(gain << 7));
  const offsets = i16x8.splat(<i16>offset);
  for (let at = 0; at < count << 1; at += 16) {
    const own = v128.load(source + at);
    const levelled = i16x8.add(i16x8.add(own, i16x8.q15mulr_sat_s(own, gains)), offsets);
    v128.store(target + at, inline.always(clipped(levelled)));
  }
}

/**
 * Each difference is multiplied by 8 and by its weight in 32,768ths. Up to `knee` it then counts squared, and beyond that in
 * proportion. `weights` has the stride of `original`.
 */
export function blockError(
  original: usize,
  weights: usize,
  originalStride: i32,
  block: usize,
  stride: i32,
  width: i32,
  height: i32,
  knee: i32,
): f32 {
  const knees = i16x8.splat(<i16>knee);
  const toWeights = weights - original;
  let sums = f32x4.splat(0);
  // Column by column, as most blocks are narrow.
  for (let at = 0; at < width << 1; at += 16) {
    let wanted = original + at;
    for (let y = 0, got = block + at; y < height; y++, wanted += originalStride, got += stride) {
      const apart = i16x8.shl(i16x8.abs(i16x8.sub(v128.load(wanted), v128.load(got))), 3);
      const error = i16x8.q15mulr_sat_s(apart, v128.load(wanted + toWeights));
      sums = f32x4.add(sums, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(error, i16x8.min_s(error, knees))));
    }
  }
  const pairs = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** What a block lacks of the original, in 32-bit words with no gap between rows. It lacks nothing where the weight is 0. */
export function subtractBlock(
  original: usize,
  weights: usize,
  originalStride: i32,
  block: usize,
  stride: i32,
  residual: usize,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, original += originalStride, weights += originalStride, block += stride) {
    for (let at = 0; at < width << 1; at += 16, residual += 32) {
      const isFree = i16x8.eq(v128.load(weights + at), i16x8.splat(0));
      const lack = v128.andnot(i16x8.sub(v128.load(original + at), v128.load(block + at)), isFree);
      v128.store(residual, i32x4.extend_low_i16x8_s(lack));
      v128.store(residual, i32x4.extend_high_i16x8_s(lack), 16);
    }
  }
}

/** Adds such words to a block. */
export function addToBlock(
  block: usize,
  blockStride: i32,
  residual: usize,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, block += blockStride, target += stride) {
    for (let at = 0; at < width << 1; at += 16, residual += 32) {
      const words = i16x8.narrow_i32x4_s(v128.load(residual), v128.load(residual, 16));
      v128.store(target + at, inline.always(clipped(i16x8.add_sat_s(v128.load(block + at), words))));
    }
  }
}

/**
 * The product of two matrices of 32-bit words, each entry rounded half up and shifted right. Sums wrap around. The left one
 * has `inner` columns of its `leftColumns` in use, and the right one `columns`, a multiple of 8.
 */
export function multiplyMatrices(
  left: usize,
  leftColumns: i32,
  right: usize,
  product: usize,
  rows: i32,
  inner: i32,
  columns: i32,
  shift: i32,
): void {
  const half = i32x4.splat(1 << (shift - 1));
  const rowBytes = columns << 2;
  for (let row = 0; row < rows; row++, left += leftColumns << 2) {
    for (let at = 0; at < rowBytes; at += 32, product += 32) {
      let low = half;
      let high = half;
      for (let term = 0, from = right + at; term < inner << 2; term += 4, from += rowBytes) {
        const factor = v128.load32_splat(left + term);
        low = i32x4.add(low, i32x4.mul(factor, v128.load(from)));
        high = i32x4.add(high, i32x4.mul(factor, v128.load(from, 16)));
      }
      v128.store(product, i32x4.shr_s(low, shift));
      v128.store(product, i32x4.shr_s(high, shift), 16);
    }
  }
}

/** Row y is the `line` of samples, read from (y + 1) · `slope` 32nds of a sample on. */
export function extendLine(
  line: usize,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
  slope: i32,
): void {
  for (let y = 0; y < height; y++, target += stride) {
    const place = (y + 1) * slope;
    const from = line + ((place >> 5) << 1);
    const share = i16x8.splat(<i16>((place & 31) << 10));
    for (let at = 0; at < width << 1; at += 16)
      v128.store(target + at, inline.always(mixed(v128.load(from + at), v128.load(from + at, 2), share)));
  }
}

/** `width` and `height` are the source's, and both are multiples of 8. */
export function transposeBlock(
  source: usize,
  sourceStride: i32,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y += 4) {
    for (let x = 0; x < width; x += 8) {
      const from = source + y * sourceStride + (x << 1);
      const a = v128.load(from);
      const b = v128.load(from + sourceStride);
      const c = v128.load(from + 2 * sourceStride);
      const d = v128.load(from + 3 * sourceStride);
      const to = target + x * stride + (y << 1);
      const upperLeft = i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
      const lowerLeft = i16x8.shuffle(c, d, 0, 8, 1, 9, 2, 10, 3, 11);
      const upperRight = i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
      const lowerRight = i16x8.shuffle(c, d, 4, 12, 5, 13, 6, 14, 7, 15);
      inline.always(storeColumns(upperLeft, lowerLeft, to, stride));
      inline.always(storeColumns(upperRight, lowerRight, to + 4 * stride, stride));
    }
  }
}

function storeColumns(upper: v128, lower: v128, target: usize, stride: i32): void {
  const first = i32x4.shuffle(upper, lower, 0, 4, 1, 5);
  const second = i32x4.shuffle(upper, lower, 2, 6, 3, 7);
  v128.store64_lane(target, first, 0);
  v128.store64_lane(target + stride, first, 1);
  v128.store64_lane(target + 2 * stride, second, 0);
  v128.store64_lane(target + 3 * stride, second, 1);
}

/** Each sample is that above its column plus that left of its row, less the `corner`. This carries any plane on. */
export function extendPlane(
  above: usize,
  left: usize,
  corner: i32,
  target: usize,
  stride: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 0; y < height; y++, target += stride) {
    const rise = i16x8.splat(<i16>(load<i16>(left + (y << 1)) - corner));
    for (let at = 0; at < width << 1; at += 16)
      v128.store(target + at, inline.always(clipped(i16x8.add(v128.load(above + at), rise))));
  }
}
