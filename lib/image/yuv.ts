import { OPAQUE, wordsOf, type Picture } from './picture';

/** Where the samples of one 8-bit channel lie in a buffer. `step` is 2 for NV12's interleaved chroma. */
export interface ChannelLayout {
  readonly offset: number;
  readonly stride: number;
  readonly step: number;
}

const CLIP_MARGIN = 512;
const clip = Uint8ClampedArray.from({ length: 256 + 2 * CLIP_MARGIN }, (_, at) => at - CLIP_MARGIN);

/** Limited-range BT.709 4:2:0, which is what Relievo writes, to RGB. Coefficients are scaled by 2^16. */
export function yuvToPicture(
  bytes: Uint8Array,
  picture: Picture,
  [luma, blue, red]: readonly [ChannelLayout, ChannelLayout, ChannelLayout],
): Picture {
  const { width, height } = picture;
  const words = wordsOf(picture);
  const bias = (CLIP_MARGIN << 16) + 32768 - 16 * 76309;
  for (let y = 0; y < height; y++) {
    const lumaRow = luma.offset + y * luma.stride;
    const row = y * width;
    let blueAt = blue.offset + (y >> 1) * blue.stride;
    let redAt = red.offset + (y >> 1) * red.stride;
    let r = 0;
    let g = 0;
    let b = 0;
    for (let x = 0; x < width; x++) {
      if ((x & 1) === 0) {
        const cb = bytes[blueAt] - 128;
        const cr = bytes[redAt] - 128;
        blueAt += blue.step;
        redAt += red.step;
        r = bias + 117489 * cr;
        g = bias - 13975 * cb - 34925 * cr;
        b = bias + 138438 * cb;
      }
      const light = 76309 * bytes[lumaRow + x];
      words[row + x] =
        OPAQUE | clip[(light + r) >> 16] | (clip[(light + g) >> 16] << 8) | (clip[(light + b) >> 16] << 16);
    }
  }
  return picture;
}
