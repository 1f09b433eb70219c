// lib/depth/deband.ts says what this does.

const RADIUS = 6;

/**
 * Averages each of a plane's floats with the pairs on its two sides, along its row or its column, as far as they are within
 * `limit` of a straight line through it.
 */
export function smoothAlong(
  plane: usize,
  target: usize,
  width: i32,
  height: i32,
  isAcross: bool,
  limit: f32,
): void {
  const step = isAcross ? 4 : width << 2;
  const limits = f32x4.splat(limit);
  const ones = f32x4.splat(1);
  for (let y = 0; y < height; y++) {
    const reach = isAcross ? RADIUS : min(RADIUS, min(y, height - 1 - y));
    for (let x = 0, at = (y * width) << 2; x < width; x += 4, at += 16) {
      const columns = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
      const room = isAcross
        ? i32x4.min_s(columns, i32x4.sub(i32x4.splat(width - 1), columns))
        : i32x4.splat(RADIUS);
      const own = v128.load(plane + at);
      const twice = f32x4.add(own, own);
      let sum = own;
      let pairs = f32x4.splat(0);
      let goesOn = i32x4.splat(-1);
      for (let away = 1; away <= reach; away++) {
        const pair = f32x4.add(v128.load(plane + at - away * step), v128.load(plane + at + away * step));
        const fits = v128.and(
          f32x4.le(f32x4.abs(f32x4.sub(pair, twice)), limits),
          i32x4.ge_s(room, i32x4.splat(away)),
        );
        goesOn = v128.and(goesOn, fits);
        sum = f32x4.add(sum, v128.and(pair, goesOn));
        pairs = f32x4.add(pairs, v128.and(ones, goesOn));
      }
      v128.store(target + at, f32x4.div(sum, f32x4.add(f32x4.add(pairs, pairs), ones)));
    }
  }
}

/** In place: each float is brought within `limit` of its `given` one. */
export function keepNear(floats: usize, given: usize, count: i32, limit: f32): void {
  const limits = f32x4.splat(limit);
  for (let at = 0; at < count << 2; at += 16) {
    const own = v128.load(given + at);
    v128.store(
      floats + at,
      f32x4.pmin(f32x4.pmax(v128.load(floats + at), f32x4.sub(own, limits)), f32x4.add(own, limits)),
    );
  }
}
