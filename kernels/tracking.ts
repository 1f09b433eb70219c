// What tracking does for every pixel of every patch. A flow has four floats for each patch: dx, dy, trust and cost.

const SIDE = 8;
const STRIDE = 4;
/** A patch's cost at which its votes count half. */
const COST_SCALE: f32 = 0.002;
/** Colour distance at which a pixel is half believed to be the one that moved there. */
const MATCH_SCALE: f32 = 16;
/** How far beyond its own square a patch carries the outline's distance field, in pixels. */
const SHAPE_MARGIN = 3;
/** Colour distance at which a nearby pixel counts as half alike. */
const COLOUR_SCALE: f32 = 18;

/** For four pairs of pixels, the sum of the three channels' differences. */
function colourDistances(a: v128, b: v128): v128 {
  const apart = v128.and(v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a)), i32x4.splat(0xffffff));
  return f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(apart)));
}

function lanesBefore(x: i32, end: i32): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - x));
}

/** Adds to `support`, where each patch brings its pixels with `label`, how well their colours fit there. */
export function addSupport(
  flow: usize,
  columns: i32,
  rows: i32,
  scale: i32,
  from: usize,
  to: usize,
  labels: usize,
  label: i32,
  support: usize,
  width: i32,
  height: i32,
): void {
  const overlap = <f32>((SIDE / STRIDE) * (SIDE / STRIDE));
  for (let at = 0; at < columns * rows; at++) {
    const entry = flow + (at << 4);
    if (load<f32>(entry, 12) === Infinity) continue;
    const weight = f32x4.splat(1 / (1 + load<f32>(entry, 12) / COST_SCALE) / overlap);
    const dx = <i32>floor(load<f32>(entry) * <f32>scale + 0.5);
    const dy = <i32>floor(load<f32>(entry, 4) * <f32>scale + 0.5);
    const left = (at % columns) * STRIDE * scale;
    const top = (at / columns) * STRIDE * scale;
    const endX = min(min(left + SIDE * scale, width), width - dx);
    const endY = min(min(top + SIDE * scale, height), height - dy);
    for (let y = max(top, -dy); y < endY; y++) {
      for (let x = max(left, -dx); x < endX; x += 4) {
        const pixel = y * width + x;
        const moved = (pixel + dy * width + dx) << 2;
        const own = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(labels + pixel)));
        const counted = v128.and(i32x4.eq(own, i32x4.splat(label)), lanesBefore(x, endX));
        const apart = f32x4.mul(
          colourDistances(v128.load(from + (pixel << 2)), v128.load(to + moved)),
          f32x4.splat(1 / MATCH_SCALE),
        );
        const vote = f32x4.div(weight, f32x4.add(f32x4.splat(1), f32x4.mul(apart, f32x4.mul(apart, apart))));
        v128.store(support + moved, f32x4.add(v128.load(support + moved), v128.and(vote, counted)));
      }
    }
  }
}

function between(a: v128, b: v128, share: v128): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), share));
}

/** Adds to `sums` a field as each patch carries it, and to `weights` how much that counts. */
export function addCarriedField(
  flow: usize,
  columns: i32,
  rows: i32,
  field: usize,
  sums: usize,
  weights: usize,
  width: i32,
  height: i32,
): void {
  for (let at = 0; at < columns * rows; at++) {
    const entry = flow + (at << 4);
    if (load<f32>(entry, 12) === Infinity) continue;
    const weight = f32x4.splat(1 / (1 + load<f32>(entry, 12) / COST_SCALE));
    // The new pixel at source + whole reads the old field `part` of the way back towards the pixel before.
    const wholeX = <i32>floor(load<f32>(entry));
    const wholeY = <i32>floor(load<f32>(entry, 4));
    const partX = f32x4.splat(load<f32>(entry) - <f32>wholeX);
    const partY = f32x4.splat(load<f32>(entry, 4) - <f32>wholeY);
    const left = (at % columns) * STRIDE - SHAPE_MARGIN;
    const top = (at / columns) * STRIDE - SHAPE_MARGIN;
    const startY = max(max(top, 0), -wholeY);
    const endX = min(min(left + SIDE + 2 * SHAPE_MARGIN, width), width - wholeX);
    const endY = min(min(top + SIDE + 2 * SHAPE_MARGIN, height), height - wholeY);
    for (let x = max(max(left, 0), -wholeX); x < endX && startY < endY; x += 4) {
      const counted = v128.and(weight, lanesBefore(x, endX));
      // The first column has none before it.
      const back = x === 0 ? f32x4.replace_lane(partX, 0, 0) : partX;
      const first = field + ((max(startY - 1, 0) * width + x) << 2);
      let above = between(v128.load(first), v128.load(first - 4), back);
      for (let y = startY; y < endY; y++) {
        const source = field + ((y * width + x) << 2);
        const moved = ((y + wholeY) * width + x + wholeX) << 2;
        const here = between(v128.load(source), v128.load(source - 4), back);
        v128.store(
          sums + moved,
          f32x4.add(v128.load(sums + moved), f32x4.mul(counted, between(here, above, partY))),
        );
        v128.store(weights + moved, f32x4.add(v128.load(weights + moved), counted));
        above = here;
      }
    }
  }
}

function totalOf(four: v128): f32 {
  return (
    f32x4.extract_lane(four, 0) +
    f32x4.extract_lane(four, 1) +
    f32x4.extract_lane(four, 2) +
    f32x4.extract_lane(four, 3)
  );
}

/**
 * How much likelier a colour is among the subject's samples than among the background's. The samples lie at `count` byte
 * offsets from `centre`. A pixel's top byte is 0 off the picture, 1 in the background and 2 in the subject.
 */
export function nearbyColourRatio(colour: i32, centre: usize, offsets: usize, count: i32, floor: f32): f32 {
  const ones = f32x4.splat(1);
  let subject = f32x4.splat(0);
  let background = subject;
  let subjectCount = subject;
  let backgroundCount = subject;
  for (let at = offsets; at < offsets + (count << 2); at += 16) {
    let samples = v128.load32_zero(centre + load<i32>(at));
    samples = v128.load32_lane(centre + load<i32>(at, 4), samples, 1);
    samples = v128.load32_lane(centre + load<i32>(at, 8), samples, 2);
    samples = v128.load32_lane(centre + load<i32>(at, 12), samples, 3);
    const apart = f32x4.mul(colourDistances(samples, i32x4.splat(colour)), f32x4.splat(1 / COLOUR_SCALE));
    const squared = f32x4.mul(apart, apart);
    const likeness = f32x4.div(ones, f32x4.add(ones, f32x4.mul(squared, squared)));
    const isBackground = i32x4.eq(i32x4.shr_u(samples, 24), i32x4.splat(1));
    const isSubject = i32x4.eq(i32x4.shr_u(samples, 24), i32x4.splat(2));
    subject = f32x4.add(subject, v128.and(likeness, isSubject));
    background = f32x4.add(background, v128.and(likeness, isBackground));
    subjectCount = f32x4.add(subjectCount, v128.and(ones, isSubject));
    backgroundCount = f32x4.add(backgroundCount, v128.and(ones, isBackground));
  }
  return (
    (totalOf(subject) / (totalOf(subjectCount) + 2) + floor) /
    (totalOf(background) / (totalOf(backgroundCount) + 2) + floor)
  );
}
