import { clamp, isSameSize, type Size } from './geometry';

/** One number a pixel, row by row. */
export interface Plane extends Size {
  readonly data: Float32Array<ArrayBuffer>;
}

export function createPlane({ width, height }: Size): Plane {
  return { width, height, data: new Float32Array(width * height) };
}

export function planeOf(size: Size, valueAt: (pixel: number) => number): Plane {
  const plane = createPlane(size);
  for (let pixel = 0; pixel < plane.data.length; pixel++) plane.data[pixel] = valueAt(pixel);
  return plane;
}

export function multiplyPlanes(a: Plane, b: Plane): Plane {
  const product = createPlane(a);
  for (let pixel = 0; pixel < a.data.length; pixel++) product.data[pixel] = a.data[pixel] * b.data[pixel];
  return product;
}

/** Bilinear, with samples at whole coordinates and the border repeated. */
export function samplePlane({ width, height, data }: Plane, atX: number, atY: number): number {
  const x = clamp(atX, 0, width - 1);
  const y = clamp(atY, 0, height - 1);
  const column = x | 0;
  const row = y | 0;
  const upper = row * width + column;
  const lower = row + 1 < height ? upper + width : upper;
  const right = column + 1 < width ? 1 : 0;
  const above = data[upper] + (data[upper + right] - data[upper]) * (x - column);
  const below = data[lower] + (data[lower + right] - data[lower]) * (x - column);
  return above + (below - above) * (y - row);
}

/** Bilinear. It is the same plane if it has that size already. */
export function resizedPlane(plane: Plane, size: Size): Plane {
  if (isSameSize(plane, size)) return plane;
  const across = plane.width / size.width;
  const down = plane.height / size.height;
  return planeOf(size, (pixel) =>
    samplePlane(
      plane,
      ((pixel % size.width) + 0.5) * across - 0.5,
      (Math.floor(pixel / size.width) + 0.5) * down - 0.5,
    ),
  );
}
