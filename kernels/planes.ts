// Filters on whole planes.

function widened(floats: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(floats));
}

function pairOf(upper: usize, lower: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load32_lane(lower, v128.load32_zero(upper), 1));
}

/** The mean along each row, over a window that is cut at the borders. The running sums are doubles. */
export function blurRows(plane: usize, target: usize, width: i32, height: i32, radius: i32): void {
  for (let y = 0; y < height; y += 2) {
    const upper = (y * width) << 2;
    const lower = (min(y + 1, height - 1) * width) << 2;
    let count = min(radius, width);
    let sums = f64x2.splat(0);
    for (let x = 0; x < count << 2; x += 4)
      sums = f64x2.add(sums, pairOf(plane + upper + x, plane + lower + x));
    for (let x = 0; x < width; x++) {
      if (x + radius < width) {
        const entering = plane + ((x + radius) << 2);
        sums = f64x2.add(sums, pairOf(entering + upper, entering + lower));
        count++;
      }
      if (x > radius) {
        const leaving = plane + ((x - radius - 1) << 2);
        sums = f64x2.sub(sums, pairOf(leaving + upper, leaving + lower));
        count--;
      }
      const means = f32x4.demote_f64x2_zero(f64x2.div(sums, f64x2.splat(count)));
      v128.store32_lane(target + upper + (x << 2), means, 0);
      v128.store32_lane(target + lower + (x << 2), means, 1);
    }
  }
}

/** The same along each column. `sums` has room for a row of doubles. */
export function blurColumns(
  plane: usize,
  target: usize,
  sums: usize,
  width: i32,
  height: i32,
  radius: i32,
): void {
  memory.fill(sums, 0, (width + 1) << 3);
  for (let y = -radius, count = 0; y < height; y++) {
    const enters = y + radius < height;
    const leaves = y > radius;
    count += i32(enters) - i32(leaves);
    const counts = f64x2.splat(count);
    const entering = plane + (((y + radius) * width) << 2);
    const leaving = plane + (((y - radius - 1) * width) << 2);
    for (let x = 0; x < width; x += 2) {
      let pair = v128.load(sums + (x << 3));
      if (enters) pair = f64x2.add(pair, widened(entering + (x << 2)));
      if (leaves) pair = f64x2.sub(pair, widened(leaving + (x << 2)));
      v128.store(sums + (x << 3), pair);
      if (y >= 0)
        v128.store64_lane(
          target + ((y * width + x) << 2),
          f32x4.demote_f64x2_zero(f64x2.div(pair, counts)),
          0,
        );
    }
  }
}

function labelsAt(labels: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(labels)));
}

/** Lowers a row to what the row before it offers, and then runs along it. `way` is 4 or -4. */
function sweepRow(row: usize, before: usize, width: i32, way: i32): void {
  const straight = f32x4.splat(1);
  const diagonal = f32x4.splat(<f32>Math.SQRT2);
  for (let x = 0; x < width << 2; x += 16) {
    const beside = f32x4.pmin(v128.load(before + x - 4), v128.load(before + x + 4));
    const offered = f32x4.pmin(f32x4.add(v128.load(before + x), straight), f32x4.add(beside, diagonal));
    v128.store(row + x, f32x4.pmin(v128.load(row + x), offered));
  }
  let last = f32x4.splat(Infinity);
  for (let x = 0, at = way > 0 ? row : row + ((width - 1) << 2); x < width; x++, at += way) {
    last = f32x4.pmin(v128.load32_zero(at), f32x4.add(last, straight));
    v128.store32_lane(at, last, 0);
  }
  v128.store(row + (width << 2), f32x4.splat(Infinity));
}

/** Two sweeps of straight and diagonal steps from the outline, positive inside. `work` has room for height + 2 rows of width + 8 floats. */
export function chamferDistance(labels: usize, target: usize, work: usize, width: i32, height: i32): void {
  const rowBytes = (width + 8) << 2;
  const first = work + rowBytes + 16;
  for (let at = work; at < work + (height + 2) * rowBytes; at += 16) v128.store(at, f32x4.splat(Infinity));
  for (let y = 0; y < height; y++) {
    const own = labels + y * width;
    const above = y > 0 ? own - width : own;
    const below = y + 1 < height ? own + width : own;
    const row = first + y * rowBytes;
    for (let x = 0; x < width; x += 4) {
      const here = labelsAt(own + x);
      const columns = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
      const isLeftOther = v128.and(
        i32x4.ne(here, labelsAt(own + x - 1)),
        i32x4.gt_s(columns, i32x4.splat(0)),
      );
      const isRightOther = v128.and(
        i32x4.ne(here, labelsAt(own + x + 1)),
        i32x4.lt_s(columns, i32x4.splat(width - 1)),
      );
      const isRowOther = v128.or(i32x4.ne(here, labelsAt(above + x)), i32x4.ne(here, labelsAt(below + x)));
      const isAtOutline = v128.or(v128.or(isLeftOther, isRightOther), isRowOther);
      v128.store(
        row + (x << 2),
        v128.bitselect(f32x4.splat(0.5), f32x4.splat(<f32>(width + height)), isAtOutline),
      );
    }
    sweepRow(row, row - rowBytes, width, 4);
  }
  for (let y = height - 1; y >= 0; y--) sweepRow(first + y * rowBytes, first + (y + 1) * rowBytes, width, -4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += 4) {
      const sign = i32x4.shl(i32x4.eq(labelsAt(labels + y * width + x), i32x4.splat(0)), 31);
      v128.store(target + ((y * width + x) << 2), v128.xor(v128.load(first + y * rowBytes + (x << 2)), sign));
    }
  }
}

/** The sums of `count` rows of bytes, column by column, in 16 bits. */
export function sumByteRows(rows: usize, stride: i32, count: i32, sums: usize, width: i32): void {
  for (let x = 0; x < width; x += 8) {
    let sum = i16x8.splat(0);
    for (let row = 0; row < count; row++) sum = i16x8.add(sum, v128.load8x8_u(rows + row * stride + x));
    v128.store(sums + (x << 1), sum);
  }
}
