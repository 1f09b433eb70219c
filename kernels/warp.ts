const UNSEEN: f32 = -1e9;
const OPAQUE: i32 = 0xff000000;

function rowAt(row: usize, x: i32): usize {
  return row + (x << 2);
}

/** The first place from `x` on where two rows of floats differ by more than `least`, or else `end`. */
export function nextApart(a: usize, b: usize, x: i32, end: i32, least: f32): i32 {
  for (; x < end; x += 4) {
    const apart = f32x4.abs(f32x4.sub(v128.load(rowAt(a, x)), v128.load(rowAt(b, x))));
    const lanes = i32x4.bitmask(f32x4.gt(apart, f32x4.splat(least)));
    if (lanes) return min(x + ctz(lanes), end);
  }
  return end;
}

export function nextUnseen(depths: usize, x: i32, end: i32): i32 {
  for (; x < end; x += 4) {
    const lanes = i32x4.bitmask(f32x4.eq(v128.load(rowAt(depths, x)), f32x4.splat(UNSEEN)));
    if (lanes) return min(x + ctz(lanes), end);
  }
  return end;
}

/** A channel in each lane, from the four pixels around `pixel` and the 16-bit weights for a fraction. */
function cubicAt(pixel: usize, weights: usize, fraction: i32): v128 {
  const taps = v128.load(pixel - 4);
  const pairs = i8x16.shuffle(taps, taps, 0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15);
  const before = i32x4.dot_i16x8_s(
    i16x8.extend_low_i8x16_u(pairs),
    v128.load32_splat(weights + (fraction << 3)),
  );
  const after = i32x4.dot_i16x8_s(
    i16x8.extend_high_i8x16_u(pairs),
    v128.load32_splat(weights + (fraction << 3), 4),
  );
  return i32x4.shr_s(i32x4.add(i32x4.add(before, after), i32x4.splat(128)), 8);
}

function packed(a: v128, b: v128, c: v128, d: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
}

/** Of the low bytes of 16-bit lanes. The result is in their high bytes. */
function mixedLanes(a: v128, b: v128, shares: v128): v128 {
  return i16x8.add(i16x8.add(i16x8.shl(a, 8), i16x8.mul(i16x8.sub(b, a), shares)), i16x8.splat(128));
}

/** Four pixels, each some 256ths of the way to the next. */
function linearAt(pixel: usize, fractions: v128): v128 {
  const low = i16x8.splat(255);
  const a = v128.load(pixel);
  const b = v128.load(pixel, 4);
  const shares = v128.or(fractions, i32x4.shl(fractions, 16));
  const redBlue = mixedLanes(v128.and(a, low), v128.and(b, low), shares);
  const green = mixedLanes(i16x8.shr_u(a, 8), i16x8.shr_u(b, 8), shares);
  return v128.or(i16x8.shr_u(redBlue, 8), v128.andnot(green, low));
}

/**
 * Draws the stretch between each pixel and the next on its surface. Where several land on one spot, the nearest shows.
 * Without `weights` it resamples linearly.
 */
export function warpRow(
  colours: usize,
  depths: usize,
  target: usize,
  targetDepths: usize,
  weights: usize,
  width: i32,
  still: f32,
  gain: f32,
  tear: f32,
): void {
  const ones = f32x4.splat(1);
  const lanes = f32x4(0, 1, 2, 3);
  for (let x = 0; x < width; x += 4) v128.store(rowAt(targetDepths, x), f32x4.splat(UNSEEN));
  const stills = f32x4.splat(still);
  const gains = f32x4.splat(gain);
  let wasJoined = false;
  for (let x = 0; x < width; x++) {
    // Nearly everywhere, four pixels of one surface land on four in a row.
    // Counting the landing place on, rather than taking it from the floats, lets one round start before the last has ended.
    const landing = <i32>ceil(<f32>x + (load<f32>(rowAt(depths, x)) - still) * gain);
    for (let at = landing; wasJoined && landing >= 0 && at + 4 <= width && x + 5 < width; x += 4, at += 4) {
      const own = v128.load(rowAt(depths, x));
      const next = v128.load(rowAt(depths, x), 4);
      const columns = f32x4.add(f32x4.splat(<f32>x), lanes);
      const from = f32x4.add(columns, f32x4.mul(f32x4.sub(own, stills), gains));
      const to = f32x4.add(f32x4.add(columns, ones), f32x4.mul(f32x4.sub(next, stills), gains));
      const landings = f32x4.ceil(from);
      const steps = f32x4.pmax(
        f32x4.abs(f32x4.sub(next, own)),
        f32x4.abs(f32x4.sub(v128.load(rowAt(depths, x), 8), next)),
      );
      const isEven = v128.and(
        f32x4.le(steps, f32x4.splat(tear)),
        f32x4.eq(f32x4.ceil(to), f32x4.add(landings, ones)),
      );
      if (!i32x4.all_true(isEven)) break;

      const exact = f32x4.mul(f32x4.sub(landings, from), f32x4.div(f32x4.splat(256), f32x4.sub(to, from)));
      // Adding 2^23 leaves a whole number in the low bits, which is quicker than converting.
      const whole = f32x4.add(f32x4.floor(f32x4.pmin(exact, f32x4.splat(255))), f32x4.splat(8388608));
      const fractions = v128.and(whole, i32x4.splat(255));
      const pixel = rowAt(colours, x);
      const drawn = weights
        ? packed(
            inline.always(cubicAt(pixel, weights, i32x4.extract_lane(fractions, 0))),
            inline.always(cubicAt(pixel + 4, weights, i32x4.extract_lane(fractions, 1))),
            inline.always(cubicAt(pixel + 8, weights, i32x4.extract_lane(fractions, 2))),
            inline.always(cubicAt(pixel + 12, weights, i32x4.extract_lane(fractions, 3))),
          )
        : inline.always(linearAt(pixel, fractions));
      const there = v128.load(rowAt(targetDepths, at));
      const isHidden = f32x4.gt(there, own);
      v128.store(
        rowAt(target, at),
        v128.bitselect(v128.load(rowAt(target, at)), v128.or(drawn, i32x4.splat(OPAQUE)), isHidden),
      );
      v128.store(rowAt(targetDepths, at), v128.bitselect(there, own, isHidden));
    }

    const pixel = rowAt(colours, x);
    const depth = load<f32>(rowAt(depths, x));
    const next = load<f32>(rowAt(depths, x), 4);
    const from = <f32>x + (depth - still) * gain;
    const to = <f32>(x + 1) + (next - still) * gain;
    const isJoined = x + 1 < width && abs(next - depth) <= tear && to > from;
    if (isJoined) {
      const isSmooth =
        weights !== 0 && wasJoined && x + 2 < width && abs(load<f32>(rowAt(depths, x), 8) - next) <= tear;
      for (let at = from > 0 ? <i32>ceil(from) : 0; <f32>at < to && at < width; at++) {
        if (load<f32>(rowAt(targetDepths, at)) > depth) continue;
        const fraction = min(<i32>((<f32>at - from) * (256 / (to - from))), 255);
        const channels = cubicAt(pixel, weights, fraction);
        const drawn = isSmooth
          ? packed(channels, channels, channels, channels)
          : linearAt(pixel, i32x4.splat(fraction));
        store<i32>(rowAt(target, at), i32x4.extract_lane(drawn, 0) | OPAQUE);
        store<f32>(rowAt(targetDepths, at), depth);
      }
    }
    // Mattes finish the ends of surfaces, but the picture's sides have none.
    const at = <i32>(from + 0.5);
    const isEnd = !(isJoined && wasJoined) && (<f32>at === from || x === 0 || x === width - 1);
    if (isEnd && from >= -0.5 && at < width && load<f32>(rowAt(targetDepths, at)) < depth) {
      store<i32>(rowAt(target, at), load<i32>(pixel));
      store<f32>(rowAt(targetDepths, at), depth);
    }
    wasJoined = isJoined;
  }
}
