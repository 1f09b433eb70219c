// Points of one surface in one frame, which can be found again in the luma of another. They lie in level strips of 16,
// and belong to the template or not in runs of 4. lib/stereo/fill/block-template.ts reads the header.
import { channelOf } from './lanes';

/** In levels: the most that one point adds to a match's error, so that a part that is covered does not decide it. */
const MOST_ERROR = 40;
/** In levels: what a pixel of distance from the expected place adds. It settles matches in flat sky. */
const STRAY_COST: f32 = 0.02;
/** A change is the median over so many runs. */
const SAMPLES = 15;
/** Far more than any template has. */
const MOST_STRIPS = 1024;

// The header, in bytes. It starts with the results: the number of runs and the contrast, a match's x, y and error, and a change's brightness and depth.
const RUN_COUNT = 0;
const CONTRAST = 4;
const MATCH = 8;
const CHANGE = 20;
const STRIP_COUNT = 28;
/** Left, top, right and bottom of all that the strips read. */
const BOUNDS = 32;
const SORTED = 64;
/** Each has x, y, level and depth. */
const SAMPLED = SORTED + 8 * 16;
/** Each has x, y and its offset in a plane, then its 16 levels, and the most that each may add. */
const STRIPS = SAMPLED + 16 * 16;
const STRIP_BYTES = 48;

function depthAt(depths: usize, width: i32, x: i32, y: i32): f32 {
  return load<f32>(depths + ((y * width + x) << 2));
}

/** Whether nothing within `reach` of a pixel is nearer than `nearest`, as far as nine samples tell. */
function isClear(depths: usize, width: i32, height: i32, x: i32, y: i32, nearest: f32, reach: i32): bool {
  const left = max(x - reach, 0);
  const right = min(x + reach, width - 1);
  for (let down = -1; down <= 1; down++) {
    const row = max(0, min(y + down * reach, height - 1));
    if (depthAt(depths, width, left, row) > nearest || depthAt(depths, width, x, row) > nearest) return false;
    if (depthAt(depths, width, right, row) > nearest) return false;
  }
  return true;
}

/** The top 8 bits of four words' luma. */
function levelsAt(words: usize): v128 {
  return i32x4.shr_u(inline.always(channelOf(v128.load(words), 1)), 2);
}

function sixteenLevelsAt(words: usize): v128 {
  const first = i16x8.narrow_i32x4_s(inline.always(levelsAt(words)), inline.always(levelsAt(words + 16)));
  const second = i16x8.narrow_i32x4_s(
    inline.always(levelsAt(words + 32)),
    inline.always(levelsAt(words + 48)),
  );
  return i8x16.narrow_i16x8_u(first, second);
}

/** The plane that templates are looked for in. */
export function lumaOfWords(words: usize, target: usize, count: i32): void {
  for (let at = 0; at < count; at += 16)
    v128.store(target + at, inline.always(sixteenLevelsAt(words + (at << 2))));
}

function sumOfBytes(bytes: v128): i32 {
  let sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  sums = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}

function distances(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/** Works out the contrast, and picks the runs whose change is measured. */
function summarize(template: usize, end: usize, runCount: i32, depths: usize, width: i32): void {
  const none = i8x16.splat(0);
  let sum = 0;
  for (let strip = template + STRIPS; strip < end; strip += STRIP_BYTES)
    sum += sumOfBytes(v128.andnot(v128.load(strip, 16), i8x16.eq(v128.load(strip, 32), none)));
  const mean = i8x16.splat(<i8>((sum + 2 * runCount) / (4 * runCount)));
  let spread = 0;
  let run = 0;
  let sample = 0;
  for (let strip = template + STRIPS; strip < end; strip += STRIP_BYTES) {
    spread += sumOfBytes(
      v128.andnot(distances(v128.load(strip, 16), mean), i8x16.eq(v128.load(strip, 32), none)),
    );
    for (let along = 0; along < 16; along += 4) {
      if (load<u8>(strip + along, 32) === 0) continue;
      run++;
      for (; sample < SAMPLES && (2 * sample + 1) * runCount < 2 * SAMPLES * run; sample++) {
        const x = load<i32>(strip) + along;
        const y = load<i32>(strip, 4);
        const depth = reinterpret<i32>(depthAt(depths, width, x, y));
        v128.store(template + (sample << 4), i32x4(x, y, load<u8>(strip + along, 16), depth), SAMPLED);
      }
    }
  }
  store<f32>(template, <f32>spread / <f32>runCount / 4, CONTRAST);
}

/** Takes every `spacing` rows of a box. A run belongs if its middle is no farther than `farthest`, and clear of anything nearer than `nearest`. */
export function makeTemplate(
  template: usize,
  colours: usize,
  depths: usize,
  width: i32,
  height: i32,
  left: i32,
  top: i32,
  right: i32,
  bottom: i32,
  spacing: i32,
  farthest: f32,
  nearest: f32,
  reach: i32,
): void {
  let strip = template + STRIPS;
  let stripCount = 0;
  let runCount = 0;
  for (let y = top; y < bottom; y += spacing) {
    for (let x = left; x < right && stripCount < MOST_STRIPS; x += max(16, spacing)) {
      const before = runCount;
      for (let along = 0; along < 16; along += 4) {
        const middle = x + along + 2;
        const isPart =
          middle + 2 <= right &&
          depthAt(depths, width, middle, y) >= farthest &&
          inline.always(isClear(depths, width, height, middle, y, nearest, reach));
        store<i32>(strip + along, isPart ? MOST_ERROR * 0x01010101 : 0, 32);
        if (isPart) runCount++;
      }
      if (runCount === before) continue;
      v128.store(strip, i32x4(x, y, y * width + x, 0));
      v128.store(strip, sixteenLevelsAt(colours + ((y * width + x) << 2)), 16);
      strip += STRIP_BYTES;
      stripCount++;
    }
  }
  store<i32>(template, runCount, RUN_COUNT);
  store<i32>(template, stripCount, STRIP_COUNT);
  v128.store(template, i32x4(left, top, right + 16, bottom), BOUNDS);
  if (runCount > 0) summarize(template, strip, runCount, depths, width);
  // Strips are matched six at a time, so empty ones make up the last six.
  for (let spare = 0; spare < 5; spare++, strip += STRIP_BYTES) {
    store<i32>(strip, top * width + left, 8);
    v128.store(strip, i8x16.splat(0), 32);
  }
}

// The search in hand.
let sought: usize = 0;
let plane: usize = 0;
let planeWidth = 0;
let planeHeight = 0;
let expectedX: f32 = 0;
let expectedY: f32 = 0;
let points: f32 = 1;
let bestX = 0;
let bestY = 0;
let bestError: f32 = 0;
let bestCost: f32 = 0;

function errorsOf(strip: usize, moved: usize): v128 {
  return i8x16.min_u(
    v128.load(strip, 32),
    distances(v128.load(strip, 16), v128.load(moved + load<i32>(strip, 8))),
  );
}

/** What falls off the plane adds its most. */
function mismatchAtSide(end: usize, moveX: i32, moveY: i32, limit: f32): i32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  let sum = 0;
  for (let strip = sought + STRIPS; strip < end && <f32>sum <= limit; strip += STRIP_BYTES) {
    const x = load<i32>(strip) + moveX;
    const y = load<i32>(strip, 4) + moveY;
    let errors = v128.load(strip, 32);
    if (<u32>y < <u32>planeHeight && x > -16 && x < planeWidth) {
      let apart = distances(v128.load(strip, 16), v128.load(plane + y * planeWidth + x));
      if (x < 0) apart = v128.or(apart, i8x16.lt_s(lanes, i8x16.splat(<i8>-x)));
      if (x + 16 > planeWidth) apart = v128.or(apart, i8x16.ge_s(lanes, i8x16.splat(<i8>(planeWidth - x))));
      errors = i8x16.min_u(errors, apart);
    }
    sum += inline.always(sumOfBytes(errors));
  }
  return sum;
}

/** The sum of the capped differences. It may stop once that is over `limit`. */
function mismatchAt(moveX: i32, moveY: i32, limit: f32): i32 {
  const template = sought;
  const end = template + STRIPS + load<i32>(template, STRIP_COUNT) * STRIP_BYTES;
  const isWithin =
    load<i32>(template, BOUNDS) + moveX >= 0 &&
    load<i32>(template, BOUNDS + 4) + moveY >= 0 &&
    load<i32>(template, BOUNDS + 8) + moveX <= planeWidth &&
    load<i32>(template, BOUNDS + 12) + moveY <= planeHeight;
  if (!isWithin) return mismatchAtSide(end, moveX, moveY, limit);
  const moved = plane + moveY * planeWidth + moveX;
  let sum = 0;
  for (let strip = template + STRIPS; strip < end && <f32>sum <= limit; strip += 6 * STRIP_BYTES) {
    // Six capped errors fit in a byte.
    let errors = i8x16.add(
      inline.always(errorsOf(strip, moved)),
      inline.always(errorsOf(strip + STRIP_BYTES, moved)),
    );
    errors = i8x16.add(errors, inline.always(errorsOf(strip + 2 * STRIP_BYTES, moved)));
    errors = i8x16.add(errors, inline.always(errorsOf(strip + 3 * STRIP_BYTES, moved)));
    errors = i8x16.add(errors, inline.always(errorsOf(strip + 4 * STRIP_BYTES, moved)));
    errors = i8x16.add(errors, inline.always(errorsOf(strip + 5 * STRIP_BYTES, moved)));
    sum += inline.always(sumOfBytes(errors));
  }
  return sum;
}

/** Returns the mean error there. Unless it must be `whole`, that is cut short where it cannot win. */
function attempt(x: i32, y: i32, isWhole: bool): f32 {
  const stray = STRAY_COST * (abs(<f32>x - expectedX) + abs(<f32>y - expectedY));
  const error = <f32>mismatchAt(x, y, isWhole ? Infinity : (bestCost - stray) * points + 1) / points;
  if (stray + error < bestCost) {
    bestX = x;
    bestY = y;
    bestError = error;
    bestCost = stray + error;
  }
  return error;
}

function rounded(value: f32): i32 {
  return <i32>floor(value + 0.5);
}

/** Absolute differences rise in a V from the true place. */
function towardsTip(before: f32, after: f32): f32 {
  return min(before, after) < bestError
    ? 0
    : (before - after) / (2 * (max(before, after) - bestError) + 1e-9);
}

/** Its move, to a fraction of a pixel. Two guesses are tried, and all within `reach` of the first, which is the expected one. */
export function findTemplate(
  template: usize,
  luma: usize,
  width: i32,
  height: i32,
  firstX: f32,
  firstY: f32,
  secondX: f32,
  secondY: f32,
  reach: i32,
): void {
  sought = template;
  plane = luma;
  planeWidth = width;
  planeHeight = height;
  expectedX = firstX;
  expectedY = firstY;
  points = <f32>max(1, 4 * load<i32>(template, RUN_COUNT));
  bestCost = Infinity;
  const startX = rounded(firstX);
  const startY = rounded(firstY);
  attempt(startX, startY, true);
  if (rounded(secondX) !== startX || rounded(secondY) !== startY)
    attempt(rounded(secondX), rounded(secondY), false);
  const stride = max(2, (reach + 6) / 12);
  for (let y = -(reach >> 1); y < reach >> 1; y += stride)
    for (let x = -reach; x < reach; x += stride) attempt(startX + x, startY + y, false);
  for (let step = 4; step >= 1;) {
    const x = bestX;
    const y = bestY;
    const toLeft = attempt(x - step, y, step === 1);
    const toRight = attempt(x + step, y, step === 1);
    const above = attempt(x, y - step, step === 1);
    const below = attempt(x, y + step, step === 1);
    if (bestX !== x || bestY !== y) continue;
    step >>= 1;
    store<f32>(template, <f32>x + towardsTip(toLeft, toRight), MATCH);
    store<f32>(template, <f32>y + towardsTip(above, below), MATCH + 4);
  }
  store<f32>(template, bestError, MATCH + 8);
}

/** Of the first `count` of 16 floats, where the rest are infinite. It counts ranks, as sorting would branch on each. */
function medianOf(values: usize, count: i32): f32 {
  let medians = f32x4.splat(-Infinity);
  for (let group = 0; group < 64; group += 16) {
    const own = v128.load(values + group);
    let ranks = i32x4.splat(0);
    for (let at = 0; at < count; at++)
      ranks = i32x4.sub(ranks, f32x4.lt(v128.load32_splat(values + (at << 2)), own));
    medians = v128.bitselect(f32x4.pmax(medians, own), medians, i32x4.le_s(ranks, i32x4.splat(count >> 1)));
  }
  medians = f32x4.pmax(medians, f32x4.shuffle(medians, medians, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(medians, f32x4.shuffle(medians, medians, 1, 0, 3, 2)), 0);
}

/** How much brighter and how much nearer it is where it was last found. */
export function measureChange(template: usize, luma: usize, depths: usize, width: i32, height: i32): void {
  const moveX = rounded(load<f32>(template, MATCH));
  const moveY = rounded(load<f32>(template, MATCH + 4));
  const changes = template + SORTED;
  for (let at = 0; at < 128; at += 16) v128.store(changes + at, f32x4.splat(Infinity));
  let count = 0;
  for (let sample = template + SAMPLED; sample < template + SAMPLED + 16 * SAMPLES; sample += 16) {
    const x = load<i32>(sample) + moveX;
    const y = load<i32>(sample, 4) + moveY;
    if (<u32>x >= <u32>width || <u32>y >= <u32>height) continue;
    store<f32>(changes + (count << 2), <f32>(<i32>load<u8>(luma + y * width + x) - load<i32>(sample, 8)));
    store<f32>(changes + (count++ << 2), depthAt(depths, width, x, y) - load<f32>(sample, 12), 64);
  }
  store<f32>(template, count > 0 ? medianOf(changes, count) : 0, CHANGE);
  store<f32>(template, count > 0 ? medianOf(changes + 64, count) : 0, CHANGE + 4);
}
