import fc from 'fast-check';
import { createMask } from '@/lib/image/mask';
import { createPicture } from '@/lib/image/picture';

export function seededRandom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function maskOf(width, height, isInside) {
  const mask = createMask({ width, height });
  mask.data.forEach((_, at) => (mask.data[at] = isInside(at % width, Math.floor(at / width)) ? 1 : 0));
  return mask;
}

export function pictureOf(width, height, colourAt) {
  const picture = createPicture({ width, height });
  for (let at = 0; at < width * height; at++)
    picture.data.set([...colourAt(at % width, Math.floor(at / width)), 255], at * 4);
  return picture;
}

export const disc = (centreX, centreY, radius) => (x, y) =>
  Math.hypot(x + 0.5 - centreX, y + 0.5 - centreY) <= radius;
export const rectangle = (left, top, width, height) => (x, y) =>
  x >= left && x < left + width && y >= top && y < top + height;

/** Flat colours under grain. Later shapes cover earlier ones. */
export function grainyPicture(width, height, shapes, background = [40, 90, 60]) {
  const random = seededRandom(7);
  return pictureOf(width, height, (x, y) =>
    (shapes.findLast(([isInside]) => isInside(x, y))?.[1] ?? background).map(
      (value) => value + 16 * (random() - 0.5),
    ),
  );
}

export const ORANGE = [230, 150, 60];
export const BLUE = [70, 90, 220];

/** Smooth and without repeats, and defined everywhere, so that it can be moved by any amount. */
export function texture(x, y) {
  return (
    128 +
    36 * Math.sin(x * 0.11 + 2 * Math.sin(y * 0.05)) +
    36 * Math.sin(y * 0.13 + 2 * Math.sin(x * 0.043)) +
    24 * Math.sin(x * 0.29 + y * 0.23)
  );
}

export function pixelOf({ width, data }, x, y) {
  return [...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 3)];
}

export function area({ data }) {
  return data.reduce((sum, value) => sum + value, 0);
}

export function iou(a, b) {
  const both = a.data.reduce((sum, value, at) => sum + (value & b.data[at]), 0);
  return both / (area(a) + area(b) - both);
}

export const awkwardMasks = {
  empty: maskOf(9, 7, () => false),
  full: maskOf(9, 7, () => true),
  onePixel: maskOf(9, 7, rectangle(4, 3, 1, 1)),
  onePixelPicture: maskOf(1, 1, () => true),
  ringWithIsland: maskOf(
    31,
    31,
    (x, y) => disc(15, 15, 14)(x, y) && (!disc(15, 15, 9)(x, y) || disc(15, 15, 3)(x, y)),
  ),
  touchingBorders: maskOf(9, 7, (x, y) => x === 0 || y === 6 || (x === 8 && y === 0)),
  checkerboard: maskOf(9, 7, (x, y) => (x + y) % 2),
};

export const anyMask = fc
  .tuple(
    fc.integer({ min: 1, max: 24 }),
    fc.integer({ min: 1, max: 24 }),
    fc.integer({ min: 1, max: 9 }),
    fc.nat(),
  )
  .map(([width, height, tenths, seed]) => {
    const random = seededRandom(seed);
    return maskOf(width, height, () => random() < tenths / 10);
  });

/** A textured subject over a textured background that pans the other way. Shapes are `[isInside, tint, shiftX]`. */
export function movingPicture(width, height, pan, shapes) {
  return pictureOf(width, height, (x, y) => {
    const [, tint, shift] = shapes.findLast(([isInside]) => isInside(x, y)) ?? [
      undefined,
      [90, 150, 110],
      -pan,
    ];
    return tint.map((value) => (value * (90 + texture(2 * (x - shift), 2 * y + tint[0]))) / 255);
  });
}
