function greenAt(pixels: usize): v128 {
  return v128.and(i32x4.shr_u(v128.load(pixels), 8), i32x4.splat(255));
}

export function greenChannelRow(pixels: usize, target: usize, width: i32): void {
  for (let x = 0; x < width; x += 16) {
    const at = pixels + (x << 2);
    const first = i16x8.narrow_i32x4_s(greenAt(at), greenAt(at + 16));
    v128.store(
      target + x,
      i8x16.narrow_i16x8_u(first, i16x8.narrow_i32x4_s(greenAt(at + 32), greenAt(at + 48))),
    );
  }
}

/** A strip's x and y as 32 bits each, 8 bytes unused, its 16 levels, and the most that each may add. */
const STRIP_BYTES = 48;

/** The sum of the capped differences between some strips, moved, and a plane of bytes. What falls off the plane adds its most. */
export function mismatchAt(
  strips: usize,
  count: i32,
  plane: usize,
  width: i32,
  height: i32,
  moveX: i32,
  moveY: i32,
): i32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let sums = i32x4.splat(0);
  for (let strip = strips; strip < strips + count * STRIP_BYTES; strip += STRIP_BYTES) {
    const x = load<i32>(strip) + moveX;
    const y = load<i32>(strip, 4) + moveY;
    let errors = v128.load(strip, 32);
    if (<u32>y < <u32>height && x > -16 && x < width) {
      const own = v128.load(strip, 16);
      const there = v128.load(plane + y * width + x);
      let apart = v128.or(i8x16.sub_sat_u(own, there), i8x16.sub_sat_u(there, own));
      if (x < 0) apart = v128.or(apart, i8x16.lt_s(lanes, i8x16.splat(<i8>-x)));
      if (x + 16 > width) apart = v128.or(apart, i8x16.ge_s(lanes, i8x16.splat(<i8>(width - x))));
      errors = i8x16.min_u(errors, apart);
    }
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(errors)));
  }
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}
