/** Writes the dot product of `query` with each of `count` vectors. All have `length` 16-bit numbers, a multiple of 16. */
export function dotProducts(query: usize, vectors: usize, target: usize, count: i32, length: i32): void {
  const bytes = <usize>length * 2;
  for (let index = 0; index < count; index++) {
    const vector = vectors + <usize>index * bytes;
    let even = i32x4.splat(0);
    let odd = i32x4.splat(0);
    for (let at: usize = 0; at < bytes; at += 32) {
      even = i32x4.add(even, i32x4.dot_i16x8_s(v128.load(query + at), v128.load(vector + at)));
      odd = i32x4.add(odd, i32x4.dot_i16x8_s(v128.load(query + at, 16), v128.load(vector + at, 16)));
    }
    const sums = i32x4.add(even, odd);
    const total =
      i32x4.extract_lane(sums, 0) +
      i32x4.extract_lane(sums, 1) +
      i32x4.extract_lane(sums, 2) +
      i32x4.extract_lane(sums, 3);
    store<i32>(target + <usize>index * 4, total);
  }
}
