// What other frames have shown of unseen pixels, four along a row at a time. lib/stereo/fill/sightings.ts has the layout.
import { channelOf, fourAt, wordsOf } from './lanes';

const QUAD_BYTES = 96;
const WEIGHTS = 16;
const CONFIDENCES = 32;
const SUMS = 48;

// Lengths are in pixels for each 640 of width.
/** Outlines are never exact, so nothing is taken from this close to a nearer surface. */
const CLEARANCE = 2;
/** A frame in which the subject is this far off is much preferred. */
const AMPLE_CLEARANCE = 6;
const CRAMPED_WEIGHT: f32 = 0.01;
/** Once a pixel is sure, a frame that could add no more than this share to its colour is not looked at. */
const NEGLIGIBLE: f32 = 0.15;

function openLanes(quad: usize, mostWeight: f32): v128 {
  return v128.or(
    f32x4.lt(v128.load(quad, CONFIDENCES), f32x4.splat(1)),
    f32x4.le(f32x4.mul(v128.load(quad, WEIGHTS), f32x4.splat(NEGLIGIBLE)), f32x4.splat(mostWeight)),
  );
}

/** Whether a frame of this weight could still add something to any pixel. */
export function isAnyOpen(quads: usize, count: i32, mostWeight: f32): bool {
  for (let quad = quads; quad < quads + count * QUAD_BYTES; quad += QUAD_BYTES)
    if (v128.any_true(inline.always(openLanes(quad, mostWeight)))) return true;
  return false;
}

/** The nearest of nine samples around each of four pixels. */
function nearestAround(depths: usize, width: i32, height: i32, x: i32, y: i32, reach: i32): v128 {
  let nearest = f32x4.splat(-Infinity);
  for (let down = -reach; down <= reach; down += reach) {
    const row = depths + ((max(0, min(y + down, height - 1)) * width) << 2);
    const sides = f32x4.pmax(
      inline.always(fourAt(row, x - reach, width)),
      inline.always(fourAt(row, x + reach, width)),
    );
    nearest = f32x4.pmax(nearest, f32x4.pmax(sides, inline.always(fourAt(row, x, width))));
  }
  return nearest;
}

function addWords(quad: usize, words: v128, weights: v128): void {
  const low = f32x4.mul(f32x4.convert_i32x4_s(inline.always(channelOf(words, 0))), weights);
  const middle = f32x4.mul(f32x4.convert_i32x4_s(inline.always(channelOf(words, 1))), weights);
  const high = f32x4.mul(f32x4.convert_i32x4_s(inline.always(channelOf(words, 2))), weights);
  v128.store(quad, f32x4.add(v128.load(quad, SUMS), low), SUMS);
  v128.store(quad, f32x4.add(v128.load(quad, SUMS + 16), middle), SUMS + 16);
  v128.store(quad, f32x4.add(v128.load(quad, SUMS + 32), high), SUMS + 32);
}

function addRow(quad: usize, row: usize, x: i32, width: i32, across: f32, weights: v128): void {
  inline.always(
    addWords(quad, inline.always(fourAt(row, x, width)), f32x4.mul(weights, f32x4.splat(1 - across))),
  );
  inline.always(
    addWords(quad, inline.always(fourAt(row, x + 1, width)), f32x4.mul(weights, f32x4.splat(across))),
  );
}

/**
 * Adds what one frame shows of the pixels, whose surface lies `moveX` and `moveY` away there, and is `brighter` in
 * 10-bit levels. Anything over `nearer` in front of a pixel's own depth hides it.
 */
export function addSightings(
  quads: usize,
  count: i32,
  colours: usize,
  depths: usize,
  width: i32,
  height: i32,
  scale: i32,
  moveX: f32,
  moveY: f32,
  nearer: f32,
  brighter: f32,
  mostWeight: f32,
  weight: f32,
  confidence: f32,
): void {
  for (let quad = quads; quad < quads + count * QUAD_BYTES; quad += QUAD_BYTES) {
    const column = load<f32>(quad, 8) + moveX;
    const exactRow = <f32>load<i32>(quad, 4) + moveY;
    const columns = f32x4.add(f32x4.splat(column), f32x4(0, 1, 2, 3));
    const isInside = v128.and(
      f32x4.ge(columns, f32x4.splat(0)),
      f32x4.le(columns, f32x4.splat(<f32>(width - 1))),
    );
    let shown = v128.and(inline.always(openLanes(quad, mostWeight)), isInside);
    if (exactRow < -1 || exactRow > <f32>height || !v128.any_true(shown)) continue;
    const row: f32 = exactRow < 0 ? 0 : exactRow > <f32>(height - 1) ? <f32>(height - 1) : exactRow;
    const x = <i32>floor(column + 0.5);
    const y = <i32>(row + 0.5);
    const nearest = f32x4.splat(load<f32>(quad, 12) + nearer);
    shown = v128.and(shown, f32x4.le(nearestAround(depths, width, height, x, y, CLEARANCE * scale), nearest));
    if (!v128.any_true(shown)) continue;
    const isAmple = f32x4.le(nearestAround(depths, width, height, x, y, AMPLE_CLEARANCE * scale), nearest);
    const weights = v128.and(
      shown,
      v128.bitselect(f32x4.splat(weight), f32x4.splat(weight * CRAMPED_WEIGHT), isAmple),
    );

    const left = <i32>floor(column);
    const top = <i32>row;
    const down = row - <f32>top;
    addRow(
      quad,
      colours + ((top * width) << 2),
      left,
      width,
      column - <f32>left,
      f32x4.mul(weights, f32x4.splat(1 - down)),
    );
    addRow(
      quad,
      colours + ((min(top + 1, height - 1) * width) << 2),
      left,
      width,
      column - <f32>left,
      f32x4.mul(weights, f32x4.splat(down)),
    );
    v128.store(
      quad,
      f32x4.sub(v128.load(quad, SUMS + 16), f32x4.mul(weights, f32x4.splat(brighter))),
      SUMS + 16,
    );
    v128.store(quad, f32x4.add(v128.load(quad, WEIGHTS), weights), WEIGHTS);
    v128.store(
      quad,
      f32x4.add(v128.load(quad, CONFIDENCES), v128.and(shown, f32x4.splat(confidence))),
      CONFIDENCES,
    );
  }
}

/** Turns each quad's sums into four colours, which take the place of the first of them. */
export function settleSightings(quads: usize, count: i32): void {
  for (let quad = quads; quad < quads + count * QUAD_BYTES; quad += QUAD_BYTES) {
    const shares = f32x4.div(f32x4.splat(1), v128.load(quad, WEIGHTS));
    const low = f32x4.mul(v128.load(quad, SUMS), shares);
    const middle = f32x4.mul(v128.load(quad, SUMS + 16), shares);
    v128.store(quad, wordsOf(low, middle, f32x4.mul(v128.load(quad, SUMS + 32), shares)), SUMS);
  }
}
