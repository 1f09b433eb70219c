// lib/stereo/mattes.ts says what a matte is and how it is stored, and has these constants too.
import { nextApart } from './warp';

const OPAQUE: i32 = 0xff000000;
const DOUBT: f32 = 1000;
const UPRIGHT_SHARE: f32 = 0.8;
const LEAST_INNER_SHARE: f32 = 0.5;
const HEADER_BYTES = 20;

/** Red, green, blue and 0. */
function channelsOf(word: i32): v128 {
  const bytes = i32x4.splat(word & 0xffffff);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes)));
}

function dot(a: v128, b: v128): f32 {
  const products = f32x4.mul(a, b);
  return f32x4.extract_lane(products, 0) + f32x4.extract_lane(products, 1) + f32x4.extract_lane(products, 2);
}

/** The near side's share of a colour, drawn towards the `expected` one where the two sides are alike. */
export function shareOf(colour: i32, near: i32, far: i32, expected: f32): f32 {
  const origin = channelsOf(far);
  const span = f32x4.sub(channelsOf(near), origin);
  const along = DOUBT * expected + dot(span, f32x4.sub(channelsOf(colour), origin));
  const share = along / (DOUBT + dot(span, span));
  return share < 0 ? 0 : share > 1 ? 1 : share;
}

/**
 * One side's own colour in a pixel that is `share` of it and the rest `other`. Of what that mix leaves unexplained,
 * it takes `blame` times over.
 */
function blamed(colour: i32, side: i32, other: i32, share: f32, blame: f32): i32 {
  const own = channelsOf(side);
  const rest = channelsOf(other);
  const mixed = f32x4.add(rest, f32x4.mul(f32x4.sub(own, rest), f32x4.splat(share)));
  const unexplained = f32x4.sub(channelsOf(colour), mixed);
  const levels = i32x4.trunc_sat_f32x4_s(
    f32x4.add(f32x4.add(own, f32x4.mul(unexplained, f32x4.splat(blame))), f32x4.splat(0.5)),
  );
  const shorts = i16x8.narrow_i32x4_s(levels, levels);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0) | OPAQUE;
}

/** The same, with the least change to both sides that makes up the pixel's colour. */
export function unmixed(colour: i32, side: i32, other: i32, share: f32): i32 {
  return blamed(colour, side, other, share, share / (share * share + (1 - share) * (1 - share)));
}

function depthAt(depths: usize, x: i32): f32 {
  return load<f32>(depths + (x << 2));
}

/** How many pixels from one on are on its surface, up to `most`. */
function runFrom(depths: usize, width: i32, tear: f32, start: i32, step: i32, most: i32): i32 {
  let length = 1;
  for (let x = start + step; length < most && x >= 0 && x < width; x += step, length++)
    if (abs(depthAt(depths, x) - depthAt(depths, x - step)) > tear) break;
  return length;
}

/**
 * Takes apart the pixels at each upright edge of row `y`. In `colours` and `depths` they become plain far side, and the
 * near side's part is written to `mattes`, which needs 13 words a pixel. Returns how many words that took.
 */
export function liftMattes(
  colours: usize,
  depths: usize,
  mattes: usize,
  width: i32,
  y: i32,
  still: f32,
  gain: f32,
  tear: f32,
  mostInner: i32,
  mostOuter: i32,
  fade: f32,
): i32 {
  let end = mattes;
  for (let x = 1; (x = nextApart(depths, depths - 4, x, width, tear)) < width; x++) {
    const outwards = depthAt(depths, x) < depthAt(depths, x - 1) ? 1 : -1;
    const edge = outwards > 0 ? x - 1 : x;
    // A thin surface keeps its middle.
    const inner = (runFrom(depths, width, tear, edge, -outwards, 2 * mostInner + 1) - 1) >> 1;
    const outer = runFrom(depths, width, tear, edge + outwards, outwards, mostOuter + 1) - 1;
    const solid = edge - inner * outwards;
    const far = load<i32>(colours + ((edge + (outer + 1) * outwards) << 2));
    let near = load<i32>(colours + (solid << 2));
    store<i32>(end, y);
    store<i32>(end, outwards, 4);
    store<i32>(end, 1 + inner + outer, 8);
    store<f32>(end, <f32>solid + (depthAt(depths, solid) - still) * gain, 12);
    store<f32>(end, depthAt(depths, solid), 16);
    end += HEADER_BYTES;
    store<f32>(end, 1);
    store<i32>(end, near, 4);
    end += 8;

    let share: f32 = 1;
    let expected = UPRIGHT_SHARE;
    for (let step = 1; step <= inner + outer; step++, end += 8) {
      const at = (solid + step * outwards) << 2;
      const colour = load<i32>(colours + at);
      if (step <= inner) {
        // Within the outline, whatever is unexplained is the near side's own detail, and must not stay behind.
        share = max(min(share, shareOf(colour, near, far, 1)), LEAST_INNER_SHARE);
        near = blamed(colour, near, far, share, 1 / share);
        store<i32>(end, near, 4);
        store<i32>(colours + at, far);
        store<f32>(depths + at, depthAt(depths, edge + outwards));
      } else {
        share = min(share, shareOf(colour, near, far, expected));
        expected *= fade;
        store<i32>(end, unmixed(colour, near, far, share), 4);
        store<i32>(colours + at, unmixed(colour, far, near, 1 - share));
      }
      store<f32>(end, share);
    }
    if (outwards < 0) x += inner;
  }
  return (<i32>(end - mattes)) >> 2;
}
