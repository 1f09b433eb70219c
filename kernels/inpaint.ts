// lib/stereo/fill/inpaint.ts says what this does. Four pixels along a row go together, as their rays are parallel.
import { channelOf, fourAt, storeBytes, wordsOf } from './lanes';
import { UNSEEN } from './warp';

const RAYS = 16;
/** In 8-bit levels of RGB, summed: the change along a ray that hardly matters, and what a second sample that is missing counts as. */
const SLIGHT_CHANGE: f32 = 60;
const MISSING_CHANGE: f32 = 100;
/** Level lines are the commonest, and at a side of the picture they are nearly all there is to go by. */
const LEVEL_BIAS: f32 = 3;
const LEVEL_BIAS_AT_SIDES: f32 = 6;
/** How much of the background boundary's texture is copied into a disocclusion, and the most in 10-bit levels, so that no edge is repeated. */
const TEXTURE_SHARE: f32 = 0.75;
const MOST_TEXTURE: f32 = 55;

// The view in hand.
let colours: usize = 0;
let depths: usize = 0;
let width = 0;
let height = 0;
let tear: f32 = 0;
let spacing = 0;
/** Each ray's step across and down, in 16 fractional bits. */
let rays: usize = 0;

/** For the runs that follow. What a ray finds is sampled again `sampleSpacing` further on. */
export function setInpaintedView(
  viewColours: usize,
  viewDepths: usize,
  columns: i32,
  rows: i32,
  leastStep: f32,
  sampleSpacing: i32,
  raySteps: usize,
): void {
  colours = viewColours;
  depths = viewDepths;
  width = columns;
  height = rows;
  tear = leastStep;
  spacing = sampleSpacing;
  rays = raySteps;
}

function fourOf(plane: usize, x: i32, y: i32): v128 {
  return inline.always(fourAt(plane + ((y * width) << 2), x, width));
}

function lanesInside(x: i32): v128 {
  const columns = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
  return i32x4.lt_u(columns, i32x4.splat(width));
}

/** Which of four pixels are on the picture, seen, and no nearer than `nearest`. */
function usableAt(x: i32, y: i32, nearest: f32): v128 {
  if (<u32>y >= <u32>height) return i32x4.splat(0);
  const found = inline.always(fourOf(depths, x, y));
  const usable = v128.and(f32x4.gt(found, f32x4.splat(UNSEEN)), f32x4.le(found, f32x4.splat(nearest)));
  return x >= 0 && x + 4 <= width ? usable : v128.and(usable, lanesInside(x));
}

function floatsOf(words: v128, channel: i32): v128 {
  return f32x4.convert_i32x4_s(inline.always(channelOf(words, channel)));
}

function along(step: i32, distance: i32): i32 {
  return <i32>((<i64>step * distance + 32768) >> 16);
}

/** How much brighter than its surroundings the far side is at four pixels. */
function textureAt(x: i32, y: i32, nearest: f32): v128 {
  const own = inline.always(floatsOf(fourOf(colours, x, y), 1));
  let sum = f32x4.splat(0);
  for (let row = y - spacing; row <= y + spacing; row += spacing) {
    for (let column = x - spacing; column <= x + spacing && <u32>row < <u32>height; column += spacing) {
      const difference = f32x4.sub(
        own,
        inline.always(floatsOf(inline.always(fourOf(colours, column, row)), 1)),
      );
      sum = f32x4.add(sum, v128.and(difference, inline.always(usableAt(column, row, nearest))));
    }
  }
  const texture = f32x4.mul(v128.and(sum, usableAt(x, y, nearest)), f32x4.splat(TEXTURE_SHARE / 8));
  return f32x4.pmin(f32x4.pmax(texture, f32x4.splat(-MOST_TEXTURE)), f32x4.splat(MOST_TEXTURE));
}

/** Fills one disocclusion. Its texture comes from `toTexture` columns away, or with 0 from nowhere. */
export function inpaintRun(
  y: i32,
  start: i32,
  end: i32,
  boundary: i32,
  depth: f32,
  nearest: f32,
  isAtSide: bool,
  toTexture: i32,
): void {
  const reach = 3 * (end - start) + 50;
  const ones = f32x4.splat(1);
  for (let x = start; x < end; x += 4) {
    const wanted = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - x));
    // With next to no weight, the background boundary's colour shows only where no ray finds anything.
    let weights = f32x4.splat(1e-15);
    const fallback = v128.load32_splat(colours + ((y * width + boundary) << 2));
    let blues = f32x4.mul(inline.always(floatsOf(fallback, 0)), weights);
    let lumas = f32x4.mul(inline.always(floatsOf(fallback, 1)), weights);
    let reds = f32x4.mul(inline.always(floatsOf(fallback, 2)), weights);
    for (let ray = 0; ray < RAYS; ray++) {
      const stepX = load<i32>(rays + (ray << 3));
      const stepY = load<i32>(rays + (ray << 3), 4);
      const bias: f32 = stepY !== 0 ? 1 : isAtSide ? LEVEL_BIAS_AT_SIDES : LEVEL_BIAS;
      let looking = wanted;
      for (let distance = 1; distance < reach && v128.any_true(looking); distance += 1 + (distance >> 2)) {
        const column = x + along(stepX, distance);
        const row = y + along(stepY, distance);
        if (<u32>row >= <u32>height || column <= -4 || column >= width) break;
        const found = v128.and(looking, inline.always(usableAt(column, row, nearest)));
        if (!v128.any_true(found)) continue;
        looking = v128.andnot(looking, found);

        const nextColumn = x + along(stepX, distance + spacing);
        const nextRow = y + along(stepY, distance + spacing);
        const hasSecond = inline.always(usableAt(nextColumn, nextRow, nearest));
        const first = inline.always(fourOf(colours, column, row));
        const further = inline.always(fourOf(colours, nextColumn, max(0, min(nextRow, height - 1))));
        const second = v128.bitselect(further, first, hasSecond);
        const blue = inline.always(floatsOf(first, 0));
        const luma = inline.always(floatsOf(first, 1));
        const red = inline.always(floatsOf(first, 2));
        const nextBlue = inline.always(floatsOf(second, 0));
        const nextLuma = inline.always(floatsOf(second, 1));
        const nextRed = inline.always(floatsOf(second, 2));
        // As `colourDistance` in lib/stereo/colours.ts.
        const chromaChange = f32x4.add(
          f32x4.abs(f32x4.sub(blue, nextBlue)),
          f32x4.abs(f32x4.sub(red, nextRed)),
        );
        const change = f32x4.add(
          f32x4.mul(f32x4.abs(f32x4.sub(luma, nextLuma)), f32x4.splat(0.875)),
          f32x4.mul(chromaChange, f32x4.splat(0.5)),
        );
        const halfChange = f32x4.mul(
          v128.bitselect(change, f32x4.splat(MISSING_CHANGE), hasSecond),
          f32x4.splat(0.5),
        );
        const doubt = f32x4.add(halfChange, f32x4.splat(SLIGHT_CHANGE));
        // Between two near things, the background boundary itself is near, and what lies well behind it is the likelier.
        const lead = f32x4.mul(
          f32x4.sub(f32x4.splat(depth), inline.always(fourOf(depths, column, row))),
          f32x4.splat(1 / tear),
        );
        const behind = isAtSide ? ones : f32x4.pmin(f32x4.pmax(f32x4.add(ones, lead), ones), f32x4.splat(30));
        const each = v128.and(
          found,
          f32x4.div(f32x4.mul(behind, f32x4.splat(bias / <f32>distance)), f32x4.mul(doubt, doubt)),
        );
        blues = f32x4.add(blues, f32x4.mul(f32x4.add(blue, nextBlue), each));
        lumas = f32x4.add(lumas, f32x4.mul(f32x4.add(luma, nextLuma), each));
        reds = f32x4.add(reds, f32x4.mul(f32x4.add(red, nextRed), each));
        weights = f32x4.add(weights, f32x4.add(each, each));
      }
    }
    lumas = f32x4.div(lumas, weights);
    if (toTexture !== 0) lumas = f32x4.add(lumas, textureAt(x + toTexture, y, depth + 2 * tear));
    storeBytes(
      colours + ((y * width + x) << 2),
      wordsOf(f32x4.div(blues, weights), lumas, f32x4.div(reds, weights)),
      4 * (end - x),
    );
  }
}
