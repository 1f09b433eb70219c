// 4:2:0, with chroma sited on the even columns and between the rows, as H.264 has it. What is written is limited-range BT.709.

// How YUV is read: the level of black, the gain of luma in 14 fractional bits, and that of chroma in 13.
let black: i16 = 0;
let lumaGain: i16 = 0;
let redOfCr: i16 = 0;
let greenOfCb: i16 = 0;
let greenOfCr: i16 = 0;
let blueOfCb: i16 = 0;

/** For the rows that follow. */
export function setYuvCoding(
  level: i16,
  luma: i16,
  redCr: i16,
  greenCb: i16,
  greenCr: i16,
  blueCb: i16,
): void {
  black = level;
  lumaGain = luma;
  redOfCr = redCr;
  greenOfCb = greenCb;
  greenOfCr = greenCr;
  blueOfCb = blueCb;
}

/** Eight chroma samples, a quarter of the way from the nearer row to the farther. */
function between(near: usize, far: usize): v128 {
  const own = v128.load8x8_u(near);
  return i16x8.shr_u(
    i16x8.add(i16x8.add(i16x8.shl(own, 1), own), i16x8.add(v128.load8x8_u(far), i16x8.splat(2))),
    2,
  );
}

function centred(chroma: v128): v128 {
  return i16x8.shl(i16x8.sub(chroma, i16x8.splat(128)), 8);
}

/** One for each of eight pixels. */
function chromaAt(near: usize, far: usize): v128 {
  const samples = inline.always(between(near, far));
  const left = i16x8.shuffle(samples, samples, 0, 0, 1, 1, 2, 2, 3, 3);
  const right = i16x8.shuffle(samples, samples, 0, 1, 1, 2, 2, 3, 3, 4);
  return centred(i16x8.avgr_u(left, right));
}

function times(samples: v128, factor: i16): v128 {
  return i16x8.q15mulr_sat_s(samples, i16x8.splat(factor));
}

function levelOf(luma: v128, chroma: v128): v128 {
  return i16x8.shr_s(i16x8.add_sat_s(luma, chroma), 6);
}

/** Eight pixels. Their chroma is less 128, in the high byte. */
function storeRgba(target: usize, luma: v128, cb: v128, cr: v128): void {
  const y = i16x8.add(times(i16x8.shl(i16x8.sub(luma, i16x8.splat(black)), 7), lumaGain), i16x8.splat(32));
  const redBlue = i8x16.narrow_i16x8_u(levelOf(y, times(cr, redOfCr)), levelOf(y, times(cb, blueOfCb)));
  const greenAlpha = i8x16.narrow_i16x8_u(
    levelOf(y, i16x8.add(times(cb, greenOfCb), times(cr, greenOfCr))),
    i16x8.splat(255),
  );
  const redGreen = i8x16.shuffle(redBlue, greenAlpha, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const blueAlpha = i8x16.shuffle(
    redBlue,
    greenAlpha,
    8,
    24,
    9,
    25,
    10,
    26,
    11,
    27,
    12,
    28,
    13,
    29,
    14,
    30,
    15,
    31,
  );
  v128.store(target, i16x8.shuffle(redGreen, blueAlpha, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(target, i16x8.shuffle(redGreen, blueAlpha, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}

/** `chroma` holds four rows, `stride` apart: the nearer blue, the farther blue, and the same for red. Each has its last sample twice. */
export function yuvToRgbaRow(luma: usize, chroma: usize, stride: i32, target: usize, width: i32): void {
  for (let x = 0; x < width; x += 8) {
    const at = chroma + (x >> 1);
    const cb = inline.always(chromaAt(at, at + stride));
    const cr = inline.always(chromaAt(at + 2 * stride, at + 3 * stride));
    inline.always(storeRgba(target + (x << 2), v128.load8x8_u(luma + x), cb, cr));
  }
}

/** A pixel for each chroma sample, from two rows of luma `stride` apart, and after them those of blue and of red. */
export function yuvToHalfRow(rows: usize, stride: i32, target: usize, count: i32): void {
  for (let x = 0; x < count; x += 8) {
    const upper = i16x8.extadd_pairwise_i8x16_u(v128.load(rows + 2 * x));
    const lower = i16x8.extadd_pairwise_i8x16_u(v128.load(rows + stride + 2 * x));
    const luma = i16x8.shr_u(i16x8.add(i16x8.add(upper, lower), i16x8.splat(2)), 2);
    const cb = centred(v128.load8x8_u(rows + 2 * stride + x));
    inline.always(storeRgba(target + (x << 2), luma, cb, centred(v128.load8x8_u(rows + 3 * stride + x))));
  }
}

function redBlueOf(pixels: v128): v128 {
  return v128.and(pixels, i16x8.splat(255));
}

function weighted(redBlue: v128, greenAlpha: v128, red: i32, green: i32, blue: i32, bias: i32): v128 {
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(redBlue, i32x4.splat((red & 0xffff) | (blue << 16))),
    i32x4.dot_i16x8_s(greenAlpha, i32x4.splat(green & 0xffff)),
  );
  return i32x4.add(sum, i32x4.splat(bias));
}

function lumaOf(pixels: v128): v128 {
  return i32x4.shr_s(
    inline.always(weighted(redBlueOf(pixels), i16x8.shr_u(pixels, 8), 5983, 20127, 2032, 33 << 14)),
    15,
  );
}

function bytesOf(a: v128, b: v128): v128 {
  const shorts = i16x8.narrow_i32x4_s(a, b);
  return i8x16.narrow_i16x8_u(shorts, shorts);
}

function evens(pixel: usize): v128 {
  return i32x4.shuffle(v128.load(pixel), v128.load(pixel, 16), 0, 2, 4, 6);
}

/** The two rows of pixels, `stride` bytes apart, each have their first one twice. `target` gets four rows, as far apart: two of luma, blue and red. */
export function rgbaToYuvRows(pixels: usize, stride: i32, target: usize, width: i32): void {
  for (let x = 0; x < width; x += 8) {
    let redBlue = i16x8.splat(0);
    let greenAlpha = redBlue;
    for (let row = 0; row < 2; row++) {
      const at = pixels + row * stride + (x << 2) + 4;
      v128.store64_lane(
        target + row * stride + x,
        bytesOf(inline.always(lumaOf(v128.load(at))), inline.always(lumaOf(v128.load(at, 16)))),
        0,
      );
      const left = evens(at - 4);
      const own = evens(at);
      const right = evens(at + 4);
      redBlue = i16x8.add(
        i16x8.add(redBlue, i16x8.shl(redBlueOf(own), 1)),
        i16x8.add(redBlueOf(left), redBlueOf(right)),
      );
      greenAlpha = i16x8.add(
        i16x8.add(greenAlpha, i16x8.shl(i16x8.shr_u(own, 8), 1)),
        i16x8.add(i16x8.shr_u(left, 8), i16x8.shr_u(right, 8)),
      );
    }
    const blue = i32x4.shr_s(
      inline.always(weighted(redBlue, greenAlpha, -3298, -11094, 14392, 257 << 17)),
      18,
    );
    const red = i32x4.shr_s(
      inline.always(weighted(redBlue, greenAlpha, 14392, -13072, -1320, 257 << 17)),
      18,
    );
    const both = bytesOf(blue, red);
    v128.store32_lane(target + 2 * stride + (x >> 1), both, 0);
    v128.store32_lane(target + 3 * stride + (x >> 1), both, 1);
  }
}

/** The mean of two rows, and with a `step` of 2 that of each pair of pixels along them too. */
export function halveRows(upper: usize, lower: usize, target: usize, count: i32, step: i32): void {
  for (let x = 0; x < count; x += 4) {
    const at = (x * step) << 2;
    const above = step === 1 ? v128.load(upper + at) : i8x16.avgr_u(evens(upper + at), evens(upper + at + 4));
    const below = step === 1 ? v128.load(lower + at) : i8x16.avgr_u(evens(lower + at), evens(lower + at + 4));
    v128.store(target + (x << 2), i8x16.avgr_u(above, below));
  }
}

/** From BT.601 to BT.709, in place: two rows of luma `stride` apart, and after them those of blue and of red. */
export function rematrixRows(rows: usize, stride: i32, width: i32): void {
  const middle = i16x8.splat(128);
  for (let x = 0; x < width; x += 16) {
    const chroma = rows + 2 * stride + (x >> 1);
    const blue = v128.load8x8_u(chroma);
    const red = v128.load8x8_u(chroma + stride);
    const cb = i16x8.shl(i16x8.sub(blue, middle), 7);
    const cr = i16x8.shl(i16x8.sub(red, middle), 7);
    const both = i8x16.narrow_i16x8_u(
      i16x8.add(blue, changeOf(cb, cr, 611, 3756)),
      i16x8.add(red, changeOf(cb, cr, 2459, 830)),
    );
    v128.store64_lane(chroma, both, 0);
    v128.store64_lane(chroma + stride, both, 1);
    const lift = changeOf(cb, cr, -3786, -6814);
    for (let at = rows + x; at < rows + x + 2 * stride; at += stride) {
      const left = i16x8.add(v128.load8x8_u(at), i16x8.shuffle(lift, lift, 0, 0, 1, 1, 2, 2, 3, 3));
      const right = i16x8.add(v128.load8x8_u(at, 8), i16x8.shuffle(lift, lift, 4, 4, 5, 5, 6, 6, 7, 7));
      v128.store(at, i8x16.narrow_i16x8_u(left, right));
    }
  }
}

function changeOf(cb: v128, cr: v128, ofBlue: i16, ofRed: i16): v128 {
  return i16x8.shr_s(i16x8.add(i16x8.add(times(cb, ofBlue), times(cr, ofRed)), i16x8.splat(64)), 7);
}
