import type { Frame } from './frame';
import type { Size } from './geometry';
import type { Picture } from './picture';

/** The Y plane of a decoded H.264 picture, which is the same in every decoder. */
export interface Luma extends Size {
  readonly data: Uint8Array;
  /** From one row to the next. */
  readonly stride: number;
}

/** A copy of the first plane of 8-bit planar YUV, with its padding. */
export function lumaOfFrame(frame: Frame): Luma {
  const luma = lumaIn(frame);
  return { ...luma, data: luma.data.slice() };
}

/** The same where it lies, until more frames are allocated. */
export function lumaIn({ planes: [{ address, stride, width, height }], pool }: Frame): Luma {
  return { width, height, stride, data: new Uint8Array(pool.buffer, address, stride * height) };
}

/** Near to what the picture's luma would decode to, by BT.709 in limited range. */
export function lumaOfPicture({ width, height, data: rgba }: Picture): Luma {
  const data = new Uint8Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++)
    data[pixel] =
      16 + ((47 * rgba[4 * pixel] + 157 * rgba[4 * pixel + 1] + 16 * rgba[4 * pixel + 2] + 128) >> 8);
  return { width, height, stride: width, data };
}

/** The border is repeated. */
export function lumaAt({ width, height, stride, data }: Luma, x: number, y: number): number {
  return data[(y < 0 ? 0 : y < height ? y : height - 1) * stride + (x < 0 ? 0 : x < width ? x : width - 1)];
}
