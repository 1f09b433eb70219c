// Colours are words of three 10-bit channels. Places along a row are fixed-point, in 64ths of a pixel.
import { storeWords } from './lanes';

export const UNSEEN: f32 = -1e9;
/** Adding 1.5 × 2^23 to a float leaves its nearest whole number in the low bits, which is quicker than converting. */
const ROUNDER: f32 = 12582912;
const ROUNDER_BITS: i32 = 0x4b400000;
/** Where shifts change by no more than this from pixel to pixel, the stretch between two is taken to be one pixel long. */
const GENTLE: i16 = 4;
// Filters, as lib/stereo/warp.ts numbers them.
const LINEAR = 0;
const CUBIC_LUMA = 1;
const CUBIC = 2;

function rowAt(row: usize, x: i32): usize {
  return row + (x << 2);
}

/** The first place from `x` on where two rows of floats differ by more than `least`, or else `end`. */
export function nextApart(a: usize, b: usize, x: i32, end: i32, least: f32): i32 {
  const leasts = f32x4.splat(least);
  for (; x < end; x += 8) {
    const first = f32x4.gt(f32x4.abs(f32x4.sub(v128.load(rowAt(a, x)), v128.load(rowAt(b, x)))), leasts);
    const second = f32x4.gt(
      f32x4.abs(f32x4.sub(v128.load(rowAt(a, x), 16), v128.load(rowAt(b, x), 16))),
      leasts,
    );
    if (v128.any_true(v128.or(first, second)))
      return min(x + ctz(i16x8.bitmask(i16x8.narrow_i32x4_s(first, second))), end);
  }
  return end;
}

export function nextUnseen(depths: usize, x: i32, end: i32): i32 {
  const unseen = f32x4.splat(UNSEEN);
  for (; x < end; x += 8) {
    const first = i32x4.eq(v128.load(rowAt(depths, x)), unseen);
    const second = i32x4.eq(v128.load(rowAt(depths, x), 16), unseen);
    if (v128.any_true(v128.or(first, second)))
      return min(x + ctz(i16x8.bitmask(i16x8.narrow_i32x4_s(first, second))), end);
  }
  return end;
}

// The row in hand.
let colours: usize = 0;
let depths: usize = 0;
let width: i32 = 0;
let still: f32 = 0;
let gain: f32 = 0;
/** Four rows of 16-bit numbers, `pitch` bytes apart: the three channels, and the low bits of each pixel's shift. */
let parts: usize = 0;
let pitch: usize = 0;
/** A bit for each pixel, set unless it is on a gentle slope and covers just one column, whichever way it is shifted. */
let irregulars: usize = 0;
/** A word for each pixel: its surface's colour at the first column that it covers. */
let resampled: usize = 0;
/** The target is drawn or marked unseen up to here. */
let frontier: i32 = 0;

function shiftsAt(at: usize, stills: v128, gains: v128): v128 {
  return f32x4.add(f32x4.mul(f32x4.sub(v128.load(at), stills), gains), f32x4.splat(ROUNDER));
}

/** Takes a row apart, ready to be drawn with this `shiftGain` or its opposite. `work` needs 13 bytes a pixel and 256 more. */
export function takeRow(
  rowColours: usize,
  rowDepths: usize,
  work: usize,
  count: i32,
  stillDepth: f32,
  shiftGain: f32,
): void {
  const step: usize = ((2 * count + 15) & ~15) + 16;
  const first = work + 16;
  const bits = first + 6 * step + 32;
  colours = rowColours;
  depths = rowDepths;
  width = count;
  still = stillDepth;
  gain = 64 * shiftGain;
  parts = first;
  pitch = step;
  resampled = first + 4 * step;
  irregulars = bits;
  const stills = f32x4.splat(stillDepth);
  const gains = f32x4.splat(64 * shiftGain);
  let left = inline.always(shiftsAt(rowDepths, stills, gains));
  for (let x = 0; x < count; x += 8) {
    const at = first + (x << 1);
    const a = v128.load(rowAt(rowColours, x));
    const b = v128.load(rowAt(rowColours, x), 16);
    const lower = i16x8.shuffle(a, b, 0, 2, 4, 6, 8, 10, 12, 14);
    const upper = i16x8.narrow_i32x4_u(i32x4.shr_u(a, 16), i32x4.shr_u(b, 16));
    v128.store(at, i16x8.shr_u(i16x8.shl(lower, 6), 6));
    v128.store(at + step, v128.or(i16x8.shr_u(lower, 10), i16x8.shr_u(i16x8.shl(upper, 12), 6)));
    v128.store(at + 2 * step, i16x8.shr_u(upper, 4));

    const right = inline.always(shiftsAt(rowAt(rowDepths, x) + 16, stills, gains));
    const next = inline.always(shiftsAt(rowAt(rowDepths, x) + 32, stills, gains));
    const slopes = i16x8.narrow_i32x4_s(
      i32x4.sub(i32x4.shuffle(left, right, 1, 2, 3, 4), left),
      i32x4.sub(i32x4.shuffle(right, next, 1, 2, 3, 4), right),
    );
    const shifts = i16x8.shuffle(left, right, 0, 2, 4, 6, 8, 10, 12, 14);
    left = next;
    v128.store(at + 3 * step, shifts);
    // The next shift lies in another pixel if its whole part differs, and the same goes for the opposite shift.
    const onward = i16x8.add(shifts, slopes);
    const changes = v128.or(v128.xor(shifts, onward), v128.xor(i16x8.neg(shifts), i16x8.neg(onward)));
    const faults = v128.or(i16x8.shr_u(changes, 6), i16x8.sub_sat_u(i16x8.abs(slopes), i16x8.splat(GENTLE)));
    store<u8>(bits + (x >> 3), ~i16x8.bitmask(i16x8.eq(faults, i16x8.splat(0))));
  }
  const last = bits + ((count - 1) >> 3);
  const lastBit: i32 = 1 << ((count - 1) & 7);
  store<u8>(last, (<i32>load<u8>(last)) | lastBit);
}

/** In 64ths of a level. `shares` are 64ths of the way to the next pixel, and `rests` what they leave. */
function mixedAt(at: usize, shares: v128, rests: v128): v128 {
  return i16x8.add(i16x8.mul(v128.load(at), rests), i16x8.mul(v128.load(at, 2), shares));
}

/**
 * In eighths of a level: what Keys's cubic adds to the straight line, f (1 − f) times a bend that runs from one pixel's
 * to the next's. Its `a` is −21/32, a little sharper than his own.
 */
function bendAt(at: usize, shares: v128, rests: v128): v128 {
  const own = v128.load(at);
  const next = v128.load(at, 2);
  const rise = i16x8.shl(i16x8.sub(next, own), 3);
  const before = i16x8.sub(next, v128.load(at - 2));
  const after = i16x8.sub(own, v128.load(at, 4));
  const first = i16x8.sub(i16x8.shr_s(i16x8.mul(before, i16x8.splat(21)), 2), rise);
  const second = i16x8.add(i16x8.shr_s(i16x8.mul(after, i16x8.splat(21)), 2), rise);
  const bend = i16x8.add(first, i16x8.q15mulr_sat_s(i16x8.sub(second, first), i16x8.shl(shares, 9)));
  return i16x8.q15mulr_sat_s(bend, i16x8.shl(i16x8.mul(shares, rests), 3));
}

function levelsAt(at: usize, shares: v128, rests: v128, isCubic: bool): v128 {
  const straight = i16x8.add(inline.always(mixedAt(at, shares, rests)), i16x8.splat(32));
  if (!isCubic) return i16x8.shr_u(straight, 6);
  const levels = i16x8.shr_s(
    i16x8.add(i16x8.shr_u(straight, 3), inline.always(bendAt(at, shares, rests))),
    3,
  );
  return i16x8.min_s(i16x8.max_s(levels, i16x8.splat(0)), i16x8.splat(1023));
}

/** Eight pixels from `at` in the parts, each some 64ths of the way to the next. */
function resample(at: usize, step: usize, shares: v128, filter: i32, target: usize): void {
  const rests = i16x8.sub(i16x8.splat(64), shares);
  const blue = inline.always(levelsAt(at, shares, rests, filter === CUBIC));
  const luma = inline.always(levelsAt(at + step, shares, rests, filter !== LINEAR));
  const red = inline.always(levelsAt(at + 2 * step, shares, rests, filter === CUBIC));
  inline.always(storeWords(target, blue, luma, red, 8));
}

/** Every pixel is resampled as if it were regular, which takes no branch. */
function resampleAll(isOpposite: bool, filter: i32): void {
  const step = pitch;
  const end = parts + (width << 1);
  const signs = i16x8.splat(isOpposite ? 1024 : -1024);
  for (let at = parts, target = resampled; at < end; at += 16, target += 32) {
    const shares = i16x8.shr_u(i16x8.mul(v128.load(at + 3 * step), signs), 10);
    inline.always(resample(at, step, shares, filter, target));
  }
}

function nextIrregular(x: i32): i32 {
  // Of the 64 bits that are read, at least 56 are from `x` on.
  let bits: u64;
  while (!(bits = (load<u64>(irregulars + (x >> 3)) >> (<u64>(x & 7))) << 8)) x += 56;
  return x + <i32>ctz(bits) - 8;
}

function depthAt(x: i32): f32 {
  return load<f32>(rowAt(depths, x));
}

function shiftAt(x: i32, isOpposite: bool): i32 {
  const shift = reinterpret<i32>((depthAt(x) - still) * gain + ROUNDER) - ROUNDER_BITS;
  return isOpposite ? -shift : shift;
}

function markUnseenUpTo(targetDepths: usize, end: i32): void {
  for (let x = frontier; x < end; x++) store<f32>(rowAt(targetDepths, x), UNSEEN);
  frontier = max(frontier, end);
}

/** Regular pixels land in a row, all `move` columns on. */
function drawRun(target: usize, targetDepths: usize, start: i32, end: i32, move: i32): void {
  let x = max(start, -move);
  const stop = min(end, width - move);
  if (x >= stop) return;
  const words = resampled;
  const own = depths;
  // Only what lies before the frontier can be hidden, and a run too short for a vector goes the same way.
  inline.always(markUnseenUpTo(targetDepths, (stop - max(x, frontier - move) < 4 ? stop : x) + move));
  for (const tested = min(stop, frontier - move); x < tested; x++) {
    const depth = load<f32>(rowAt(own, x));
    if (load<f32>(rowAt(targetDepths, x + move)) > depth) continue;
    store<i32>(rowAt(target, x + move), load<i32>(rowAt(words, x)));
    store<f32>(rowAt(targetDepths, x + move), depth);
  }
  frontier = max(frontier, stop + move);
  if (stop - x >= 96) {
    memory.copy(rowAt(target, x + move), rowAt(words, x), (stop - x) << 2);
    memory.copy(rowAt(targetDepths, x + move), rowAt(own, x), (stop - x) << 2);
    return;
  }
  for (; x < stop; x += 4) {
    const at = min(x, stop - 4);
    v128.store(rowAt(target, at + move), v128.load(rowAt(words, at)));
    v128.store(rowAt(targetDepths, at + move), v128.load(rowAt(own, at)));
  }
}

/** Draws the stretch between each pixel of the row in hand and the next on its surface. Where several land on one spot, the nearest shows. */
export function drawRow(target: usize, targetDepths: usize, tear: f32, isOpposite: bool, filter: i32): void {
  const count = width;
  const spare = resampled + 2 * pitch;
  // Each filter gets a copy of the loop without the branches.
  if (filter === LINEAR) inline.always(resampleAll(isOpposite, LINEAR));
  else if (filter === CUBIC_LUMA) inline.always(resampleAll(isOpposite, CUBIC_LUMA));
  else inline.always(resampleAll(isOpposite, CUBIC));
  frontier = 0;
  let wasJoined = false;
  for (let x = 0; x < count; x++) {
    let end = wasJoined ? inline.always(nextIrregular(x)) : x;
    // The cubic must not reach across the end of a surface.
    if (end > x && (end === count - 1 || abs(depthAt(end + 1) - depthAt(end)) > tear)) end--;
    if (end > x)
      inline.always(drawRun(target, targetDepths, x, end, (inline.always(shiftAt(x, isOpposite)) + 63) >> 6));
    x = end;

    const depth = depthAt(x);
    const from = (x << 6) + inline.always(shiftAt(x, isOpposite));
    const to = ((x + 1) << 6) + inline.always(shiftAt(x + 1, isOpposite));
    const isJoined = x + 1 < count && abs(depthAt(x + 1) - depth) <= tear && to > from;
    const isSmooth = wasJoined && x + 2 < count && abs(depthAt(x + 2) - depthAt(x + 1)) <= tear;
    const isGentle = abs(to - from - 64) <= GENTLE;
    for (let at = max(0, (from + 63) >> 6); isJoined && at << 6 < to && at < count; at++) {
      inline.always(markUnseenUpTo(targetDepths, at + 1));
      if (load<f32>(rowAt(targetDepths, at)) > depth) continue;
      const remainder = (at << 6) - from;
      store<f32>(rowAt(targetDepths, at), depth);
      if (isGentle && remainder < 64 && (isSmooth || filter === LINEAR)) {
        store<i32>(rowAt(target, at), load<i32>(rowAt(resampled, x)));
        continue;
      }
      const fraction = isGentle ? remainder : (remainder << 6) / (to - from);
      resample(
        parts + (x << 1),
        pitch,
        i16x8.splat(<i16>min(fraction, 63)),
        isSmooth ? filter : LINEAR,
        spare,
      );
      store<i32>(rowAt(target, at), load<i32>(spare));
    }
    // Mattes finish the ends of surfaces, but the picture's sides have none.
    const at = (from + 32) >> 6;
    if (
      !(isJoined && wasJoined) &&
      ((from & 63) === 0 || x === 0 || x === count - 1) &&
      at >= 0 &&
      at < count
    ) {
      markUnseenUpTo(targetDepths, at + 1);
      if (load<f32>(rowAt(targetDepths, at)) < depth) {
        store<i32>(rowAt(target, at), load<i32>(rowAt(colours, x)));
        store<f32>(rowAt(targetDepths, at), depth);
      }
    }
    wasJoined = isJoined;
  }
  markUnseenUpTo(targetDepths, count);
}
