// What becomes of the ramps of kernels/ramps.ts. lib/stereo/soft says why.
import { CLARITY, CUT, END, FOOT, levelAt, RAMP_BYTES, START, STEEPEST, STRENGTH, WAY } from './ramps';

/** What is stretched falls by this share of a tear from pixel to pixel, and so never tears. */
const STRETCH = 0.8;
/** Blur lowers a thin ridge. It gets back at most this share of its height. */
const RIDGE_LIFT = 0.25;

function setLevel(row: usize, x: i32, level: f64): void {
  store<f32>(row + (x << 2), <f32>level);
}

function sharpen(ramp: usize, row: usize, out: usize): void {
  const start = load<i32>(ramp, START);
  const end = load<i32>(ramp, END);
  const cut = load<i32>(ramp, CUT);
  const strength = load<f64>(ramp, STRENGTH);
  for (let x = start + 1; x < end; x++)
    setLevel(
      out,
      x,
      levelAt(out, x) + strength * (levelAt(row, select(start, end, x <= cut)) - levelAt(row, x)),
    );
}

/** A ridge whose top is as curved as a bell's is narrower than the blur, and was nearer than it seems. */
function liftRidge(rise: usize, fall: usize, row: usize, out: usize): void {
  const top = (load<i32>(rise, END) + load<i32>(fall, START)) >> 1;
  const height = min(
    levelAt(row, load<i32>(rise, END)) - levelAt(row, load<i32>(rise, START)),
    levelAt(row, load<i32>(fall, START)) - levelAt(row, load<i32>(fall, END)),
  );
  const radius = <f64>(load<i32>(fall, STEEPEST) - load<i32>(rise, STEEPEST)) / 2;
  const bend = abs(levelAt(row, top - 1) + levelAt(row, top + 1) - 2 * levelAt(row, top)) * (radius * radius);
  const roundness = min(1.0, bend / height);
  const lift =
    min(load<f64>(rise, STRENGTH), load<f64>(fall, STRENGTH)) * RIDGE_LIFT * (roundness * roundness) * height;
  for (let x = load<i32>(rise, CUT) + 1; x <= load<i32>(fall, CUT); x++)
    setLevel(out, x, levelAt(out, x) + lift);
}

/** As far as an edge is unclear, its near side slopes away over the far one. */
function stretch(ramp: usize, fall: f64, out: usize, width: i32): void {
  const way = load<i32>(ramp, WAY);
  let x = load<i32>(ramp, CUT) + <i32>(way > 0);
  let level = levelAt(out, x) - load<f64>(ramp, CLARITY) * (levelAt(out, x) - levelAt(out, x - way));
  while (<u32>(x - way) < <u32>width && (level -= fall) > levelAt(out, x - way))
    setLevel(out, (x -= way), level);
  store<i32>(ramp, x, FOOT);
}

/**
 * Writes a row with its ramps made steps or slopes. For each step it writes four floats to `edges`: the pixel left of it,
 * `y`, and the depths on its left and right. It returns how many there are.
 */
export function settleRow(
  row: usize,
  out: usize,
  width: i32,
  ramps: usize,
  count: i32,
  tear: f64,
  y: i32,
  edges: usize,
): i32 {
  const end = ramps + count * RAMP_BYTES;
  memory.copy(out, row, width << 2);
  for (let ramp = ramps; ramp < end; ramp += RAMP_BYTES) {
    const before = ramp - RAMP_BYTES;
    sharpen(ramp, row, out);
    const isRidge = ramp > ramps && load<i32>(before, WAY) > load<i32>(ramp, WAY);
    if (isRidge && load<i32>(ramp, START) - load<i32>(before, END) <= 2) liftRidge(before, ramp, row, out);
  }
  let edgeCount = 0;
  for (let ramp = ramps; ramp < end; ramp += RAMP_BYTES) {
    stretch(ramp, STRETCH * tear, out, width);
    const cut = load<i32>(ramp, CUT);
    const left = levelAt(out, cut);
    const right = levelAt(out, cut + 1);
    if (abs(right - left) > tear)
      v128.store(edges + (edgeCount++ << 4), f32x4(<f32>cut, <f32>y, <f32>left, <f32>right));
  }
  return edgeCount;
}

/** Each row is settled alone, so one may stray from its neighbours. Over its ramps it becomes the median of the three, up to `nearest`. */
export function evenRow(
  above: usize,
  row: usize,
  below: usize,
  out: usize,
  width: i32,
  ramps: usize,
  count: i32,
  nearest: f32,
): void {
  memory.copy(out, row, width << 2);
  for (let ramp = ramps; ramp < ramps + count * RAMP_BYTES; ramp += RAMP_BYTES) {
    const foot = load<i32>(ramp, FOOT);
    const last = max(load<i32>(ramp, END), foot) << 2;
    for (let at = min(load<i32>(ramp, START), foot) << 2; at <= last; at += 4) {
      const up = v128.load32_zero(above + at);
      const own = v128.load32_zero(row + at);
      const median = f32x4.pmax(
        f32x4.pmin(up, own),
        f32x4.pmin(f32x4.pmax(up, own), v128.load32_zero(below + at)),
      );
      v128.store32_lane(out + at, f32x4.pmin(median, f32x4.splat(nearest)), 0);
    }
  }
}

/** Of each of the three channels, rounded up. */
function meanOf(a: v128, b: v128): v128 {
  return i32x4.sub(v128.or(a, b), i32x4.shr_u(v128.and(v128.xor(a, b), i32x4.splat(0x3feffbfe)), 1));
}

/** Blends each row with those above and below it, for `margin` pixels around where each edge has landed. `work` holds two rows. */
export function blendSeams(
  colours: usize,
  width: i32,
  height: i32,
  edges: usize,
  count: i32,
  still: f64,
  gain: f64,
  margin: f64,
  work: usize,
): void {
  const rowBytes = width << 2;
  let above: usize = 0;
  let own: usize = 0;
  let heldY = -2;
  for (let edge = edges; edge < edges + (count << 4); edge += 16) {
    const y = <i32>load<f32>(edge, 4);
    if (y === 0 || y === height - 1) continue;
    const row = colours + y * rowBytes;
    // Rows are read as they were before any was blended.
    if (y !== heldY) {
      above = y === heldY + 1 ? own : row - rowBytes;
      own = work + (y & 1) * rowBytes;
      memory.copy(own, row, rowBytes);
      heldY = y;
    }
    const left = levelAt(edge, 2);
    const right = levelAt(edge, 3);
    const leftLands = levelAt(edge, 0) + (left - still) * gain;
    const rightLands = levelAt(edge, 0) + 1 + (right - still) * gain;
    // The two sides part and leave a disocclusion, or else the nearer covers the other.
    const nearLands = left > right ? leftLands : rightLands;
    const first = max(0, <i32>floor((leftLands < rightLands ? leftLands : nearLands) - margin + 0.5));
    const last = min(width - 1, <i32>floor((leftLands < rightLands ? rightLands : nearLands) + margin + 0.5));
    for (let x = first; x <= last; x += 4) {
      const at = x << 2;
      const around = inline.always(meanOf(v128.load(above + at), v128.load(row + rowBytes + at)));
      const blend = v128.and(inline.always(meanOf(v128.load(own + at), around)), i32x4.splat(0x3fffffff));
      const isWithin = i32x4.le_s(i32x4(0, 1, 2, 3), i32x4.splat(last - x));
      v128.store(row + at, v128.bitselect(blend, v128.load(row + at), isWithin));
    }
  }
}
