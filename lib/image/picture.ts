import type { Box, Size } from './geometry';
import { kernelRows, wordsIn } from './kernels';

/** sRGB, four bytes a pixel (R, G, B, 255), row by row. */
export interface Picture extends Size {
  readonly data: Uint8ClampedArray<ArrayBuffer>;
}

export const OPAQUE = 0xff << 24;

export function createPicture({ width, height }: Size): Picture {
  return { width, height, data: new Uint8ClampedArray(width * height * 4) };
}

/** The same memory, a word a pixel, with red in the low byte. Signed, as engines are slow with larger numbers. */
export function wordsOf({ data }: Picture): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length / 4);
}

export function squaredColourDistance(data: Uint8ClampedArray, a: number, b: number): number {
  const red = data[a * 4] - data[b * 4];
  const green = data[a * 4 + 1] - data[b * 4 + 1];
  const blue = data[a * 4 + 2] - data[b * 4 + 2];
  return red * red + green * green + blue * blue;
}

/** The sum of the three channels' differences between two pixels, as words: 0 to 765. */
export function colourDistance(a: number, b: number): number {
  return (
    Math.abs((a & 255) - (b & 255)) +
    Math.abs(((a >> 8) & 255) - ((b >> 8) & 255)) +
    Math.abs(((a >> 16) & 255) - ((b >> 16) & 255))
  );
}

/** Any of the box that lies off the picture is left as it was, which in a new one is black. */
export function cropPicture(picture: Picture, box: Box, cropped = createPicture(box)): Picture {
  const left = Math.max(box.left, 0);
  const right = Math.min(box.left + box.width, picture.width);
  for (
    let y = Math.max(box.top, 0);
    y < Math.min(box.top + box.height, picture.height) && left < right;
    y++
  ) {
    const row = y * picture.width;
    cropped.data.set(
      picture.data.subarray((row + left) * 4, (row + right) * 4),
      ((y - box.top) * box.width + left - box.left) * 4,
    );
  }
  return cropped;
}

export function pastePicture(target: Picture, source: Picture, left: number, top: number): void {
  const rowBytes = source.width * 4;
  for (let y = 0; y < source.height; y++) {
    target.data.set(
      source.data.subarray(y * rowBytes, (y + 1) * rowBytes),
      ((top + y) * target.width + left) * 4,
    );
  }
}

/** `share` 256ths of the way from one pixel to another. Red and blue are mixed together in one word. */
export function mixWords(a: number, b: number, share: number): number {
  const redBlue = (Math.imul(a & 0xff00ff, 256 - share) + Math.imul(b & 0xff00ff, share) + 0x800080) >> 8;
  const green = ((a & 0xff00) * (256 - share) + (b & 0xff00) * share + 0x8000) >> 8;
  return OPAQUE | (redBlue & 0xff00ff) | (green & 0xff00);
}

export function halfSize({ width, height }: Size): Size {
  return { width: Math.ceil(width / 2), height: Math.ceil(height / 2) };
}

/** How many times a size must be halved to hold no more than `pixels`. */
export function halvingsToFit(size: Size, pixels: number): number {
  return size.width * size.height <= pixels ? 0 : 1 + halvingsToFit(halfSize(size), pixels);
}

/** Averages pairs of pixels along each side that is shorter in `half`. An odd last one stands alone. */
export function halvePicture(picture: Picture, half = createPicture(halfSize(picture))): Picture {
  const { width, height } = picture;
  const stepY = half.height < height ? 2 : 1;
  const source = wordsOf(picture);
  const target = wordsOf(half);
  const { kernels, buffers } = kernelRows(width);
  const upper = wordsIn(buffers[0], width);
  const lower = wordsIn(buffers[1], width);
  const made = wordsIn(buffers[2], half.width);
  function load(row: Int32Array, y: number): number {
    row.set(source.subarray(y * width, (y + 1) * width));
    return row.byteOffset;
  }
  for (let y = 0, at = 0; y < height; y += stepY, at += half.width) {
    const first = load(upper, y);
    kernels.halveRows(
      first,
      stepY > 1 && y + 1 < height ? load(lower, y + 1) : first,
      made.byteOffset,
      width,
      half.width < width,
      8,
    );
    target.set(made, at);
  }
  return half;
}

export function greyPicture(
  size: Size,
  values: ArrayLike<number>,
  scale: number,
  picture = createPicture(size),
): Picture {
  const words = wordsOf(picture);
  for (let at = 0; at < words.length; at++)
    words[at] = OPAQUE | (((values[at] * scale + 0.5) | 0) * 0x010101);
  return picture;
}
