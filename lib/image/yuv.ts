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
  const limit = clip;
  const bias = (CLIP_MARGIN << 16) + 32768 - 16 * 76309;
  for (let y = 0; y < height; y++) {
    let lumaAt = luma.offset + y * luma.stride;
    let blueAt = blue.offset + (y >> 1) * blue.stride;
    let redAt = red.offset + (y >> 1) * red.stride;
    const { step } = blue;
    // Two pixels at a time. In a row of odd width the last one's partner is the next row's first, which comes later.
    for (
      let at = y * width, end = at + width;
      at < end;
      at += 2, lumaAt += 2, blueAt += step, redAt += step
    ) {
      const cb = bytes[blueAt] - 128;
      const cr = bytes[redAt] - 128;
      const r = (bias + 117489 * cr) | 0;
      const g = (bias - 13975 * cb - 34925 * cr) | 0;
      const b = (bias + 138438 * cb) | 0;
      const first = 76309 * bytes[lumaAt];
      const second = 76309 * bytes[lumaAt + 1];
      words[at] =
        OPAQUE |
        limit[(first + r) >> 16] |
        (limit[(first + g) >> 16] << 8) |
        (limit[(first + b) >> 16] << 16);
      words[at + 1] =
        OPAQUE |
        limit[(second + r) >> 16] |
        (limit[(second + g) >> 16] << 8) |
        (limit[(second + b) >> 16] << 16);
    }
  }
  return picture;
}
