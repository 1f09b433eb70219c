// lib/stereo/layouts/anaglyph.ts makes the two tables.

/** Linear light is held as whole numbers. The table of codes starts this far below black, so that looking up also clips. */
const OVERSHOOT = 4096;
const BIAS = OVERSHOOT * 1024 + 512;

function lightOf(lights: usize, word: i32, channel: i32): i32 {
  return <i32>load<u16>(lights + (((word >> (10 * channel)) & 1023) << 1));
}

function codeOf(codes: usize, sum: i32): i32 {
  return <i32>load<u16>(codes + (((sum + BIAS) >> 10) << 1));
}

/**
 * Dubois's least-squares projection for red and cyan glasses (2009), from 10-bit RGB, with weights in 1024ths. Each eye's
 * term is clipped before the two are added, so the rows whose weights are all negative are left out.
 */
function mixRow(
  left: usize,
  right: usize,
  target: usize,
  width: i32,
  lights: usize,
  codes: usize,
  bits: i32,
): void {
  for (let at = 0; at < width << 2; at += 4) {
    const a = load<i32>(left + at);
    const b = load<i32>(right + at);
    const red = 447 * lightOf(lights, a, 0) + 460 * lightOf(lights, a, 1) + 168 * lightOf(lights, a, 2);
    const rightRed = lightOf(lights, b, 0);
    const rightGreen = lightOf(lights, b, 1);
    const rightBlue = lightOf(lights, b, 2);
    const green = 386 * rightRed + 779 * rightGreen + 9 * rightBlue;
    const blue = 1264 * rightBlue - 27 * rightRed - 95 * rightGreen;
    const word = codeOf(codes, red) | (codeOf(codes, green) << bits) | (codeOf(codes, blue) << (2 * bits));
    store<i32>(target + at, bits === 8 ? word | 0xff000000 : word);
  }
}

/** The codes have `bits` each: 8 for RGBA, or 10. */
export function anaglyphRow(
  left: usize,
  right: usize,
  target: usize,
  width: i32,
  lights: usize,
  codes: usize,
  bits: i32,
): void {
  if (bits === 8) inline.always(mixRow(left, right, target, width, lights, codes, 8));
  else inline.always(mixRow(left, right, target, width, lights, codes, 10));
}
