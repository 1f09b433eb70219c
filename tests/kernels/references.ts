// The kernels in plain TypeScript, a sample at a time.
import { mixWords, OPAQUE } from '@/lib/image/picture';
import { UNSEEN } from '@/lib/stereo/view';
import { CUBIC } from '@/lib/stereo/warp';

const single = Math.fround;
const toByte = (level) => Math.max(0, Math.min(255, level));

function cubicAt(colours, x, fraction) {
  const sumAt = (shift) =>
    [0, 1, 2, 3].reduce(
      (sum, tap) => sum + CUBIC[4 * fraction + tap] * ((colours[x - 1 + tap] >> shift) & 255),
      128,
    );
  return [0, 8, 16].reduce((word, shift) => word | (toByte(sumAt(shift) >> 8) << shift), OPAQUE);
}

export function warpRow(colours, depths, still, gain, tear, isCubic) {
  const width = depths.length;
  const target = new Int32Array(width);
  const targetDepths = new Float32Array(width).fill(UNSEEN);
  const landingOf = (x) => single(x + single(single(depths[x] - still) * gain));
  const isLevel = (x) => Math.abs(single(depths[x + 1] - depths[x])) <= tear;
  const isJoined = (x) => isLevel(x) && landingOf(x + 1) > landingOf(x);
  for (let x = 0; x < width; x++) {
    const from = landingOf(x);
    const to = landingOf(x + 1);
    for (let at = Math.max(0, Math.ceil(from)); isJoined(x) && at < to && at < width; at++) {
      if (targetDepths[at] > depths[x]) continue;
      const fraction = Math.min(255, Math.trunc(single(single(at - from) * single(256 / single(to - from)))));
      const isSmooth = isCubic && isJoined(x - 1) && isLevel(x + 1);
      target[at] = isSmooth ? cubicAt(colours, x, fraction) : mixWords(colours[x], colours[x + 1], fraction);
      targetDepths[at] = depths[x];
    }
    const at = Math.trunc(single(from + 0.5));
    const isEnd = !(isJoined(x) && isJoined(x - 1)) && (at === from || x === 0 || x === width - 1);
    if (isEnd && from >= -0.5 && targetDepths[at] < depths[x]) {
      target[at] = colours[x];
      targetDepths[at] = depths[x];
    }
  }
  return { target, targetDepths };
}

/** The weights of red and blue. */
export const BT601 = [0.299, 0.114];
const BT709 = [0.2126, 0.0722];
export const MATRICES = { bt601: BT601, bt709: BT709, bt2020: [0.2627, 0.0593] };

export function toYuv([red, green, blue], [ofRed, ofBlue] = BT709) {
  const luma = ofRed * red + (1 - ofRed - ofBlue) * green + ofBlue * blue;
  return [
    16 + (219 * luma) / 255,
    128 + ((112 / 255) * (blue - luma)) / (1 - ofBlue),
    128 + ((112 / 255) * (red - luma)) / (1 - ofRed),
  ];
}

export function toRgb([y, cb, cr], [ofRed, ofBlue] = BT709, isFullRange = false) {
  const luma = isFullRange ? y : (255 * (y - 16)) / 219;
  const gain = isFullRange ? 2 : 255 / 112;
  const red = luma + gain * (cr - 128) * (1 - ofRed);
  const blue = luma + gain * (cb - 128) * (1 - ofBlue);
  return [red, (luma - ofRed * red - ofBlue * blue) / (1 - ofRed - ofBlue), blue];
}

export function mismatchAt(strips, plane, width, height, moveX, moveY) {
  let sum = 0;
  for (const { x, y, levels, caps } of strips) {
    levels.forEach((level, along) => {
      const column = x + along + moveX;
      const row = y + moveY;
      const isOff = column < 0 || row < 0 || column >= width || row >= height;
      sum += isOff ? caps[along] : Math.min(caps[along], Math.abs(level - plane[row * width + column]));
    });
  }
  return sum;
}
