// Views are synthesized in `xv30le`: a word for each pixel, with 10 bits each of Cb, Y and Cr in limited-range BT.709.
import { matrixBetween } from '../image/colour-matrix';
import { LIMITED_BT709, PIXEL_FORMATS } from '../image/pixel-formats';

export const blueOf = (colour: number): number => colour & 1023;
export const lumaOf = (colour: number): number => (colour >> 10) & 1023;
export const redOf = (colour: number): number => (colour >> 20) & 1023;

const levelOf = (value: number): number => (value < 0 ? 0 : value > 1023 ? 1023 : (value + 0.5) | 0);

/** Rounded and clipped. */
export function colourOf(blue: number, luma: number, red: number): number {
  return levelOf(blue) | (levelOf(luma) << 10) | (levelOf(red) << 20);
}

const FROM_RGB = matrixBetween(
  { ...PIXEL_FORMATS.rgba, coding: LIMITED_BT709 },
  { ...PIXEL_FORMATS.xv30le, coding: LIMITED_BT709 },
);

/** From a word of 8-bit RGB, with red in the low byte. */
export function colourOfRgb(word: number): number {
  const [blue, luma, red] = FROM_RGB.map(
    (row) => row[0] * (word & 255) + row[1] * ((word >> 8) & 255) + row[2] * ((word >> 16) & 255) + row[3],
  );
  return colourOf(blue, luma, red);
}

export const BLACK = colourOfRgb(0);

/** `share` 256ths of the way from one colour to another. */
export function mixColours(a: number, b: number, share: number): number {
  const blue = blueOf(a) + (((blueOf(b) - blueOf(a)) * share + 128) >> 8);
  const luma = lumaOf(a) + (((lumaOf(b) - lumaOf(a)) * share + 128) >> 8);
  const red = redOf(a) + (((redOf(b) - redOf(a)) * share + 128) >> 8);
  return blue | (luma << 10) | (red << 20);
}

/** About the sum of the differences in 8-bit red, green and blue. */
export function colourDistance(a: number, b: number): number {
  const chroma = Math.abs(blueOf(a) - blueOf(b)) + Math.abs(redOf(a) - redOf(b));
  return 0.875 * Math.abs(lumaOf(a) - lumaOf(b)) + 0.5 * chroma;
}
