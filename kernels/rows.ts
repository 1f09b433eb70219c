/** Moves a row of floats, in place, some share of the way to another. */
export function mixRows(row: usize, other: usize, count: i32, share: f32): void {
  for (let at = 0; at < count << 2; at += 16) {
    const own = v128.load(row + at);
    v128.store(
      row + at,
      f32x4.add(own, f32x4.mul(f32x4.sub(v128.load(other + at), own), f32x4.splat(share))),
    );
  }
}
