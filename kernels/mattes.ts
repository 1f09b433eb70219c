// lib/stereo/mattes.ts says what a matte is and how it is stored, and has these constants too.
import { nextApart } from './warp';

const DOUBT: f32 = 1000;
const UPRIGHT_SHARE: f32 = 0.8;
const LEAST_INNER_SHARE: f32 = 0.5;
const HEADER_BYTES = 20;

/** Colours are taken apart as red, green, blue and 0, from 0 to 255, in which they can be kept to what a screen shows. */
function channelsOf(word: i32): v128 {
  const blue = f32x4.mul(f32x4.splat(<f32>((word & 1023) - 512)), f32x4(0, -0.053312, 0.528101, 0));
  const luma = f32x4.mul(
    f32x4.splat(<f32>(((word >> 10) & 1023) - 64)),
    f32x4(0.291096, 0.291096, 0.291096, 0),
  );
  const red = f32x4.mul(f32x4.splat(<f32>(((word >> 20) & 1023) - 512)), f32x4(0.448185, -0.133227, 0, 0));
  return f32x4.add(luma, f32x4.add(blue, red));
}

function wordOf(channels: v128): i32 {
  const ofRed = f32x4.mul(
    f32x4.shuffle(channels, channels, 0, 0, 0, 0),
    f32x4(-0.402575, 0.730344, 1.756863, 0),
  );
  const ofGreen = f32x4.mul(
    f32x4.shuffle(channels, channels, 1, 1, 1, 1),
    f32x4(-1.354288, 2.456922, -1.595769, 0),
  );
  const ofBlue = f32x4.mul(
    f32x4.shuffle(channels, channels, 2, 2, 2, 2),
    f32x4(1.756863, 0.248028, -0.161094, 0),
  );
  const exact = f32x4.add(f32x4.add(ofRed, ofGreen), f32x4.add(ofBlue, f32x4(512.5, 64.5, 512.5, 0)));
  const levels = i32x4.min_s(i32x4.max_s(i32x4.trunc_sat_f32x4_s(exact), i32x4.splat(0)), i32x4.splat(1023));
  return (
    i32x4.extract_lane(levels, 0) |
    (i32x4.extract_lane(levels, 1) << 10) |
    (i32x4.extract_lane(levels, 2) << 20)
  );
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
  const exact = f32x4.add(own, f32x4.mul(unexplained, f32x4.splat(blame)));
  // Video may lie beyond what RGB holds, and is then taken no further out.
  const least = f32x4.pmin(own, f32x4.splat(0));
  return wordOf(f32x4.pmin(f32x4.pmax(exact, least), f32x4.pmax(own, f32x4.splat(255))));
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
    store<i32>(end, solid, 12);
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

function levelsOf(word: i32): v128 {
  const channels = v128.and(i32x4.splat(word), i32x4(1023, 1023 << 10, 1023 << 20, 0));
  return f32x4.convert_i32x4_s(channels);
}

/** Lays one matte over a row, wherever that shows something farther. Channels stay at their places in a word. */
function lay(
  matte: usize,
  colours: usize,
  depths: usize,
  filled: usize,
  width: i32,
  still: f32,
  gain: f32,
): void {
  const outwards = load<i32>(matte, 4);
  const count = load<i32>(matte, 8);
  const depth = load<f32>(matte, 16);
  const landing = <f32>load<i32>(matte, 12) + (depth - still) * gain;
  const first = outwards > 0 ? ceil(landing) : floor(landing);
  const fraction = abs(first - landing);
  for (
    let step = 0, x = <i32>first, at = matte + HEADER_BYTES;
    step < count;
    step++, x += outwards, at += 8
  ) {
    if (<u32>x >= <u32>width || depthAt(depths, x) >= depth) continue;
    const own = load<f32>(at) * (1 - fraction);
    const next: f32 = step === count - 1 ? 0 : load<f32>(at, 8) * fraction;
    const behind = f32x4.mul(
      inline.always(levelsOf(load<i32>(colours + (x << 2)))),
      f32x4.splat(1 - own - next),
    );
    const mixed = f32x4.add(
      f32x4.add(
        f32x4.mul(inline.always(levelsOf(load<i32>(at, 4))), f32x4.splat(own)),
        f32x4.mul(inline.always(levelsOf(load<i32>(at, 12))), f32x4.splat(next)),
      ),
      f32x4.add(behind, f32x4(0.5, 512, 524288, 0)),
    );
    const levels = v128.and(i32x4.trunc_sat_f32x4_s(mixed), i32x4(1023, 1023 << 10, 1023 << 20, 0));
    store<i32>(
      colours + (x << 2),
      i32x4.extract_lane(levels, 0) | i32x4.extract_lane(levels, 1) | i32x4.extract_lane(levels, 2),
    );
    if (own + next > 0.5) store<u8>(filled + x, 0);
  }
}

/** Lays `length` words of mattes over a view, each row's from far to near. `order` needs a word for each matte of a row. */
export function layMattes(
  mattes: usize,
  length: i32,
  order: usize,
  colours: usize,
  depths: usize,
  filled: usize,
  width: i32,
  still: f32,
  gain: f32,
): void {
  const end = mattes + (length << 2);
  for (let matte = mattes; matte < end;) {
    const y = load<i32>(matte);
    let last = order;
    for (; matte < end && load<i32>(matte) === y; matte += HEADER_BYTES + 8 * load<i32>(matte, 8)) {
      let at = last;
      for (; at > order && load<f32>(load<usize>(at - 4), 16) > load<f32>(matte, 16); at -= 4)
        store<usize>(at, load<usize>(at - 4));
      store<usize>(at, matte);
      last += 4;
    }
    const row = y * width;
    for (let at = order; at < last; at += 4)
      lay(load<usize>(at), colours + (row << 2), depths + (row << 2), filled + row, width, still, gain);
  }
}
