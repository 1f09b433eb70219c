import { createPicture, OPAQUE, wordsOf, type Picture } from '../../image/picture';
import type { Layout } from '../layout';

/** Linear light is held as whole numbers up to this; fine enough to tell apart the darkest sRGB values. */
const WHITE = 4095;

const toLinear = Int32Array.from({ length: 256 }, (_, code) => {
  const value = code / 255;
  return Math.round(WHITE * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** The look-up also clips: it reaches this far below black and above white. */
const OVERSHOOT = 1024;
const BIAS = OVERSHOOT * 1024 + 512;
const toCode = Uint8ClampedArray.from({ length: WHITE + 1 + 2 * OVERSHOOT }, (_, at) => {
  const value = (at - OVERSHOOT) / WHITE;
  return 255 * (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055);
});

/**
 * Dubois's least-squares projection for red and cyan glasses (2009), with weights in 1024ths. Each eye's term
 * is clipped before the two are added, so the rows whose weights are all negative are left out.
 */
export function duboisAnaglyph(left: Picture, right: Picture, mixed = createPicture(left)): Picture {
  const lefts = wordsOf(left);
  const rights = wordsOf(right);
  const target = wordsOf(mixed);
  const linear = toLinear;
  const code = toCode;
  for (let at = 0; at < target.length; at++) {
    const a = lefts[at];
    const b = rights[at];
    const red = 447 * linear[a & 255] + 460 * linear[(a >> 8) & 255] + 168 * linear[(a >> 16) & 255];
    const rightRed = linear[b & 255];
    const rightGreen = linear[(b >> 8) & 255];
    const rightBlue = linear[(b >> 16) & 255];
    const green = 386 * rightRed + 779 * rightGreen + 9 * rightBlue;
    const blue = 1264 * rightBlue - 27 * rightRed - 95 * rightGreen;
    target[at] =
      OPAQUE |
      code[(red + BIAS) >> 10] |
      (code[(green + BIAS) >> 10] << 8) |
      (code[(blue + BIAS) >> 10] << 16);
  }
  return mixed;
}

export const anaglyph: Layout = {
  id: 'anaglyph',
  label: 'Anaglyph',
  summary: 'For red and cyan glasses, on any screen',
  isForViewing: true,
  needsDepth: true,
  showsEyes: true,
  packing: 'anaglyph',
  compose: (views) => [duboisAnaglyph(views.eye('left'), views.eye('right'), views.canvas('layout'))],
  shader: { phases: ['dubois(light(left(p)), light(right(p)))'] },
};
