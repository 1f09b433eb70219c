// What an error in a small depth map does to the view, for lib/codec/cues/layer-targets.ts, which gives the reasons.

const FLAT_ENERGY: f32 = 3;
const EDGE_GAIN: f32 = 3;
const STEEPEST_EDGE: f32 = 0.3;
const RIDGE_GAIN: f32 = 40;
const RAMP_ACROSS: f32 = 8;
const RAMP_DOWN: f32 = 2;

function times(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

function plus(values: v128, term: f32): v128 {
  return f32x4.add(values, f32x4.splat(term));
}

function apart(a: v128, b: v128): v128 {
  return f32x4.abs(f32x4.sub(a, b));
}

/** The four floats that lie so many places before those at `x`. The row's first is repeated, with no branch to slow a loop. */
function fourBefore(row: usize, x: i32, places: i32): v128 {
  const isOutside = i32x4.gt_s(i32x4.splat(places - x), i32x4(0, 1, 2, 3));
  return v128.bitselect(v128.load32_splat(row), v128.load(row + ((x - places) << 2)), isOutside);
}

function fourAfter(row: usize, x: i32, places: i32, width: i32): v128 {
  const isInside = i32x4.gt_s(i32x4.splat(width - places - x), i32x4(0, 1, 2, 3));
  return v128.bitselect(
    v128.load(row + ((x + places) << 2)),
    v128.load32_splat(row + ((width - 1) << 2)),
    isInside,
  );
}

function storeShorts(target: usize, floats: v128): void {
  const words = i32x4.trunc_sat_f32x4_s(inline.always(plus(floats, 0.5)));
  v128.store64_lane(target, i16x8.narrow_i32x4_s(words, words), 0);
}

/** Rows of floats to one of 16 bits. Each level moves away from its four neighbours, but never beyond them all. */
export function sharpenRow(
  above: usize,
  row: usize,
  below: usize,
  target: usize,
  width: i32,
  amount: f32,
): void {
  for (let x = 0; x < width; x += 4) {
    const own = v128.load(row + (x << 2));
    const up = v128.load(above + (x << 2));
    const down = v128.load(below + (x << 2));
    const left = inline.always(fourBefore(row, x, 1));
    const right = inline.always(fourAfter(row, x, 1, width));
    const least = f32x4.pmin(f32x4.pmin(f32x4.pmin(up, down), f32x4.pmin(left, right)), own);
    const most = f32x4.pmax(f32x4.pmax(f32x4.pmax(up, down), f32x4.pmax(left, right)), own);
    const around = f32x4.add(f32x4.add(up, down), f32x4.add(left, right));
    const lift = inline.always(times(f32x4.sub(inline.always(times(own, 4)), around), amount));
    inline.always(storeShorts(target + (x << 1), f32x4.pmin(most, f32x4.pmax(least, f32x4.add(own, lift)))));
  }
}

/**
 * The weights of a row of levels, from the picture's `energy` there. `slope` turns a step between two samples into pixels
 * of shift for each pixel. A weight is multiplied by `scale` and by its byte in `cares`.
 */
export function weighRow(
  above: usize,
  row: usize,
  below: usize,
  energy: usize,
  cares: usize,
  target: usize,
  width: i32,
  slope: f32,
  scale: f32,
): void {
  for (let x = 0; x < width; x += 4) {
    const at = x << 2;
    const own = v128.load(row + at);
    const left = inline.always(fourBefore(row, x, 2));
    const right = inline.always(fourAfter(row, x, 2, width));
    const near = inline.always(
      apart(inline.always(fourBefore(row, x, 1)), inline.always(fourAfter(row, x, 1, width))),
    );
    const wide = inline.always(apart(left, right));
    const ridge = f32x4.pmax(f32x4.sub(own, f32x4.pmax(left, right)), f32x4.splat(0));
    const down = inline.always(apart(v128.load(above + at), v128.load(below + at)));
    const edge = f32x4.pmin(inline.always(times(wide, slope / 4)), f32x4.splat(STEEPEST_EDGE));
    const shown = f32x4.mul(
      inline.always(plus(v128.load(energy + at), FLAT_ENERGY)),
      inline.always(
        plus(
          f32x4.add(inline.always(times(edge, EDGE_GAIN)), inline.always(times(ridge, RIDGE_GAIN * slope))),
          1,
        ),
      ),
    );
    const ramp = f32x4.add(
      inline.always(times(near, (RAMP_ACROSS * slope) / 2)),
      inline.always(times(down, (RAMP_DOWN * slope) / 2)),
    );
    const squared = f32x4.div(f32x4.sqrt(f32x4.mul(shown, f32x4.sqrt(shown))), inline.always(plus(ramp, 1)));
    const care = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(cares + x)));
    inline.always(
      storeShorts(
        target + (x << 1),
        f32x4.mul(f32x4.sqrt(squared), inline.always(times(f32x4.convert_i32x4_s(care), scale))),
      ),
    );
  }
}
