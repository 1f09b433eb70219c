// 8-bit 4:2:0, with chroma sited on the even columns and between the rows, as H.264 has it.
import { storeBytes } from './lanes';
import { withLastRepeated } from './planar';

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

/** One for each of eight pixels, of which `count` are in the row. */
function chromaAt(near: usize, far: usize, count: i32): v128 {
  let samples = inline.always(between(near, far));
  if (count <= 8) samples = withLastRepeated(samples, (count + 1) >> 1);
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

/** Up to eight pixels. Their chroma is less 128, in the high byte. */
function storeRgba(target: usize, luma: v128, cb: v128, cr: v128, count: i32): void {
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
  inline.always(storeBytes(target, i16x8.shuffle(redGreen, blueAlpha, 0, 8, 1, 9, 2, 10, 3, 11), 4 * count));
  inline.always(
    storeBytes(target + 16, i16x8.shuffle(redGreen, blueAlpha, 4, 12, 5, 13, 6, 14, 7, 15), 4 * count - 16),
  );
}

/** `blue` and `red` are the nearer rows of chroma. The farther ones are `toFar` bytes on. */
export function yuvToRgbaRow(
  luma: usize,
  blue: usize,
  red: usize,
  toFar: i32,
  target: usize,
  width: i32,
): void {
  for (let x = 0; x < width; x += 8) {
    const at = x >> 1;
    const cb = inline.always(chromaAt(blue + at, blue + at + toFar, width - x));
    const cr = inline.always(chromaAt(red + at, red + at + toFar, width - x));
    inline.always(storeRgba(target + (x << 2), v128.load8x8_u(luma + x), cb, cr, width - x));
  }
}

/** The means of `count` blocks of four bytes, from two rows `stride` apart. */
export function halveByteRows(rows: usize, stride: i32, target: usize, count: i32): void {
  for (let x = 0; x < count; x += 8) {
    const upper = i16x8.extadd_pairwise_i8x16_u(v128.load(rows + 2 * x));
    const lower = i16x8.extadd_pairwise_i8x16_u(v128.load(rows + stride + 2 * x));
    const means = i16x8.shr_u(i16x8.add(i16x8.add(upper, lower), i16x8.splat(2)), 2);
    inline.always(storeBytes(target + x, i8x16.narrow_i16x8_u(means, means), min(8, count - x)));
  }
}

/** From BT.601 to BT.709, in place: two rows of luma `stride` apart, and their chroma. `width` is even. */
export function rematrixRows(luma: usize, stride: i32, blues: usize, reds: usize, width: i32): void {
  const middle = i16x8.splat(128);
  for (let x = 0; x < width; x += 16) {
    const blue = v128.load8x8_u(blues + (x >> 1));
    const red = v128.load8x8_u(reds + (x >> 1));
    const cb = i16x8.shl(i16x8.sub(blue, middle), 7);
    const cr = i16x8.shl(i16x8.sub(red, middle), 7);
    const newBlue = i16x8.add(blue, changeOf(cb, cr, 611, 3756));
    const newRed = i16x8.add(red, changeOf(cb, cr, 2459, 830));
    const count = min(16, width - x);
    inline.always(storeBytes(blues + (x >> 1), i8x16.narrow_i16x8_u(newBlue, newBlue), count >> 1));
    inline.always(storeBytes(reds + (x >> 1), i8x16.narrow_i16x8_u(newRed, newRed), count >> 1));
    const lift = changeOf(cb, cr, -3786, -6814);
    for (let at = luma + x; at < luma + x + 2 * stride; at += stride) {
      const left = i16x8.add(v128.load8x8_u(at), i16x8.shuffle(lift, lift, 0, 0, 1, 1, 2, 2, 3, 3));
      const right = i16x8.add(v128.load8x8_u(at, 8), i16x8.shuffle(lift, lift, 4, 4, 5, 5, 6, 6, 7, 7));
      inline.always(storeBytes(at, i8x16.narrow_i16x8_u(left, right), count));
    }
  }
}

function changeOf(cb: v128, cr: v128, ofBlue: i16, ofRed: i16): v128 {
  return i16x8.shr_s(i16x8.add(i16x8.add(times(cb, ofBlue), times(cr, ofRed)), i16x8.splat(64)), 7);
}
