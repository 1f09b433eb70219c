// The inner loops of lib/depth/monocular. Released streams' automatic depth rests on their exact results.

function greenAt(row: usize, offset: i32): i32 {
  return <i32>load<u8>(row + offset, 1);
}

/**
 * Adds three samples of a row of RGBA to each cell's sums: of red, green, blue and the darkest of them, and of the squared
 * changes of green over a fine and a coarse step. The other two rows lie those steps further down. A cell has 8 words.
 */
export function addThumbnailRow(
  row: usize,
  fineRow: usize,
  coarseRow: usize,
  width: i32,
  fine: i32,
  coarse: i32,
  columns: usize,
  cells: usize,
  cellCount: i32,
): void {
  for (let cell = cells; cell < cells + (cellCount << 5); cell += 32) {
    let sums = v128.load(cell);
    let darkest = 0;
    let fineSum = 0;
    let coarseSum = 0;
    for (const end = columns + 12; columns < end; columns += 4) {
      const x = load<i32>(columns);
      const at = x << 2;
      const across = x + coarse < width ? 4 : 0;
      const green = greenAt(row, at);
      const fineX = greenAt(row, at + across * fine) - green;
      const fineY = greenAt(fineRow, at) - green;
      const coarseX = greenAt(row, at + across * coarse) - green;
      const coarseY = greenAt(coarseRow, at) - green;
      sums = i32x4.add(sums, i32x4.extend_low_i16x8_u(v128.load8x8_u(row + at)));
      darkest += min(min(<i32>load<u8>(row + at), green), <i32>load<u8>(row + at, 2));
      fineSum += fineX * fineX + fineY * fineY;
      coarseSum += coarseX * coarseX + coarseY * coarseY;
    }
    v128.store(cell, sums);
    store<i32>(cell, load<i32>(cell, 16) + darkest, 16);
    store<i32>(cell, load<i32>(cell, 20) + fineSum, 20);
    store<i32>(cell, load<i32>(cell, 24) + coarseSum, 24);
  }
}

/** A change of brightness along a track at which an older frame gets half a vote. */
const MISMATCH_SCALE: f64 = 0.08;

/** `sums` and `values` are two floats each, and the product is added in double precision. */
function addedPair(sums: v128, values: v128, weights: v128): v128 {
  const exact = f64x2.add(f64x2.promote_low_f32x4(sums), f64x2.mul(weights, f64x2.promote_low_f32x4(values)));
  return f32x4.demote_f64x2_zero(exact);
}

/**
 * Adds one frame's hints to each cell's sums, from where the cell's track lies in that frame, and moves the tracks on.
 * A cell of `frame` is eight floats: four hints, its move to the frame before, and its brightness. A track is the four
 * sums, its place, its own brightness, and its votes so far. Without `hasMotion` the last hint is passed over.
 */
export function addAlongTracks(tracks: usize, frame: usize, width: i32, height: i32, hasMotion: bool): void {
  const kept = hasMotion ? i32x4.splat(-1) : i32x4(-1, 0, 0, 0);
  const least = i32x4.splat(0);
  const most = i32x4(width - 1, height - 1, 0, 0);
  const halves = f64x2.splat(0.5);
  for (let track = tracks; track < tracks + ((width * height) << 5); track += 32) {
    const place = v128.load64_zero(track, 16);
    const whole = i32x4.trunc_sat_f64x2_s_zero(f64x2.add(f64x2.promote_low_f32x4(place), halves));
    const within = i32x4.min_s(i32x4.max_s(whole, least), most);
    const cell = frame + ((i32x4.extract_lane(within, 1) * width + i32x4.extract_lane(within, 0)) << 5);
    const mismatch = (<f64>load<f32>(cell, 24) - <f64>load<f32>(track, 24)) * (1 / MISMATCH_SCALE);
    const vote = 1 / (1 + mismatch * mismatch * mismatch * mismatch);
    const weights = f64x2.splat(<f64>(<f32>vote));
    store<f32>(track, <f32>(<f64>load<f32>(track, 28) + vote), 28);
    v128.store64_lane(
      track,
      inline.always(addedPair(v128.load64_zero(track), v128.load64_zero(cell), weights)),
      0,
    );
    const others = v128.and(v128.load64_zero(cell, 8), kept);
    v128.store64_lane(track + 8, inline.always(addedPair(v128.load64_zero(track, 8), others, weights)), 0);
    v128.store64_lane(track + 16, f32x4.add(place, v128.load64_zero(cell, 16)), 0);
  }
}
