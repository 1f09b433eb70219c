// A network blurs each edge in depth into a ramp some pixels wide. The warp runs along rows, so ramps are found row by row.
import { nextApart } from './warp';

/** In pixels of shift from one pixel to the next. Gentler slopes render well as they are. */
const LEAST_SLOPE = 0.15;
/** A ramp ends where its slope falls to this share of its steepest and to so many pixels of shift, or so many pixels from there for each 640 of width. */
const TAIL = 0.12;
const TAIL_SHIFT = 0.5;
const REACH = 8;
/** A slope that still has this share of its steepest beyond an end is a surface, such as a wall seen from the side. */
const LASTING = 0.9;
/** A step is sharp already if the slopes on both sides of it, or on either, are under this share of it. Blur spreads both ways, and a rounded rim only one. */
const SHARP_BOTH = 0.25;
const SHARP_EITHER = 0.04;
/** The difference in colour that grain gives, and that at which an edge is surely there. */
const GRAIN = 10.0;
const CLEAR_CONTRAST = 12.0;
/** Across a true edge, the colour changes for good by at least this share of all its ups and downs. Across hair it does not. */
const CLEAR_CHANGE = 0.15;

// A ramp's fields, by their offsets. Its depth runs one way from column START to END, and STEEPEST and CUT each name the gap to their right.
export const START = 0;
export const END = 4;
export const STEEPEST = 8;
/** 1 if its right side is the nearer, or else −1. */
export const WAY = 12;
/** Where the picture has the edge. */
export const CUT = 16;
/** The last column that settling it has changed on its far side. */
export const FOOT = 20;
/** A double from 0 to 1: how far it counts as a blurred edge and not as a slope. It fades, so that nothing jumps from frame to frame. */
export const STRENGTH = 24;
/** The same: how surely the picture has an edge there. */
export const CLARITY = 32;
export const RAMP_BYTES = 40;

export function levelAt(row: usize, x: i32): f64 {
  return <f64>load<f32>(row + (x << 2));
}

function slopeAt(row: usize, width: i32, way: f64, x: i32): f64 {
  return <u32>x < <u32>(width - 1) ? way * (levelAt(row, x + 1) - levelAt(row, x)) : 0;
}

/** A slope that grows again belongs to the next edge. */
function goesOn(slope: f64, inner: f64, peak: f64, tail: f64): bool {
  return slope > tail && slope < 1.2 * inner + 0.1 * peak;
}

// The ramps of the row above that have not been passed yet.
let nextAbove: usize = 0;
let endOfAbove: usize = 0;

/** A narrow blur looks like a sharp step on some rows, so an edge that was soft on the row above stays so. */
function isBelowRamp(x: i32): bool {
  while (nextAbove < endOfAbove && load<i32>(nextAbove, END) + 1 < x) nextAbove += RAMP_BYTES;
  return nextAbove < endOfAbove && load<i32>(nextAbove, START) - 2 <= x;
}

/** Measures the ramp that includes the gap right of `x`. It starts no earlier than `limit`. */
function measure(ramp: usize, row: usize, width: i32, x: i32, limit: i32, gain: f64, reach: i32): void {
  const way: f64 = levelAt(row, x + 1) > levelAt(row, x) ? 1 : -1;
  let steepest = x;
  let peak = inline.always(slopeAt(row, width, way, x));
  let after = inline.always(slopeAt(row, width, way, x + 1));
  while (after > peak) {
    peak = after;
    after = inline.always(slopeAt(row, width, way, ++steepest + 1));
  }
  let before = inline.always(slopeAt(row, width, way, steepest - 1));
  let start = steepest;
  let end = steepest + 1;
  if (
    isBelowRamp(steepest) ||
    (max(before, after) >= SHARP_BOTH * peak && min(before, after) >= SHARP_EITHER * peak)
  ) {
    const tail = min(TAIL * peak, TAIL_SHIFT / gain);
    for (let inner = peak; start > limit && steepest - start < reach && goesOn(before, inner, peak, tail);) {
      inner = before;
      before = inline.always(slopeAt(row, width, way, --start - 1));
    }
    for (let inner = peak; end - steepest <= reach && goesOn(after, inner, peak, tail);) {
      inner = after;
      after = inline.always(slopeAt(row, width, way, ++end));
    }
  }
  const steepness = 2 * ((peak * gain) / LEAST_SLOPE - 1);
  v128.store(ramp, i32x4(start, end, steepest, <i32>way));
  store<f64>(ramp, min(min(1.0, steepness), (LASTING - max(before, after) / peak) / (LASTING / 3)), STRENGTH);
}

/** In three lanes, a pixel of this row and those above and below it. */
function columnAt(above: usize, own: usize, below: usize, x: i32): v128 {
  const words = v128.load32_zero(own + (x << 2));
  return v128.load32_lane(below + (x << 2), v128.load32_lane(above + (x << 2), words, 1), 2);
}

function apartIn(left: v128, right: v128, mask: i32): v128 {
  return i32x4.abs(i32x4.sub(v128.and(left, i32x4.splat(mask)), v128.and(right, i32x4.splat(mask))));
}

/** As `colourDistance` in lib/stereo/colours.ts, over three rows of which the middle counts double. */
function contrastOf(left: v128, right: v128): f64 {
  const chroma = i32x4.add(
    inline.always(apartIn(left, right, 1023)),
    i32x4.shr_u(inline.always(apartIn(left, right, 1023 << 20)), 20),
  );
  const luma = i32x4.shr_u(inline.always(apartIn(left, right, 1023 << 10)), 10);
  const eighths = i32x4.add(i32x4.sub(i32x4.shl(luma, 3), luma), i32x4.shl(chroma, 2));
  return (
    <f64>(
      (2 * i32x4.extract_lane(eighths, 0) + i32x4.extract_lane(eighths, 1) + i32x4.extract_lane(eighths, 2))
    ) * 0.03125
  );
}

/** The edge is a mean over the ramp, so that it glides and does not jump as the picture changes. */
function place(ramp: usize, row: usize, above: usize, own: usize, below: usize): void {
  const start = load<i32>(ramp, START);
  const end = load<i32>(ramp, END);
  const steepest = load<i32>(ramp, STEEPEST);
  const peak = levelAt(row, steepest + 1) - levelAt(row, steepest);
  const first = inline.always(columnAt(above, own, below, start));
  let left = first;
  let total = 0.0;
  let sum = 0.0;
  let variation = 0.0;
  for (let x = start; x < end; x++) {
    const right = inline.always(columnAt(above, own, below, x + 1));
    const contrast = inline.always(contrastOf(left, right));
    const steepness = (levelAt(row, x + 1) - levelAt(row, x)) / peak;
    const weight = steepness * steepness * steepness * (contrast + GRAIN) * sqrt(contrast + GRAIN);
    total += weight;
    sum += weight * <f64>x;
    variation += contrast;
    left = right;
  }
  const change = inline.always(contrastOf(first, left)) / (CLEAR_CHANGE * variation + 1e-6);
  store<i32>(ramp, <i32>floor(sum / total + 0.5), CUT);
  store<f64>(ramp, min(min(1.0, variation / CLEAR_CONTRAST), change), CLARITY);
}

/**
 * Writes the ramps of a row of depths from left to right, and returns how many there are. `own` is its row of colours.
 * `gain` is pixels of shift to a unit of depth, and `scale` how many pixels stand for one at 640 wide.
 */
export function findRamps(
  row: usize,
  above: usize,
  own: usize,
  below: usize,
  width: i32,
  gain: f64,
  scale: i32,
  rampsAbove: usize,
  countAbove: i32,
  ramps: usize,
): i32 {
  nextAbove = rampsAbove;
  endOfAbove = rampsAbove + countAbove * RAMP_BYTES;
  const least = <f32>(LEAST_SLOPE / gain);
  let count = 0;
  for (let limit = 0, x: i32; (x = nextApart(row, row + 4, limit, width - 1, least)) < width - 1;) {
    const ramp = ramps + count * RAMP_BYTES;
    measure(ramp, row, width, x, limit, gain, REACH * scale);
    limit = load<i32>(ramp, END);
    if (limit - load<i32>(ramp, START) <= 1 || !(load<f64>(ramp, STRENGTH) > 0)) continue;
    place(ramp, row, above, own, below);
    count++;
  }
  return count;
}
