// Colour conversions in plain arithmetic, a sample at a time.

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
