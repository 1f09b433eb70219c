import type { Box, Point, Size } from '../image/geometry';
import { createMask, paintStroke, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';

/** What the artist has said of each pixel. */
export type Trimap = Mask;
export const UNMARKED = 0;
export const OBJECT = 1;
export const BACKGROUND = 2;

export interface Stroke {
  readonly isObject: boolean;
  readonly radius: number;
  readonly points: readonly Point[];
}

/** All outside the box is background. Strokes go on top, later ones winning. */
export function drawTrimap(size: Size, strokes: readonly Stroke[], box?: Box): Trimap {
  const trimap = createMask(size);
  if (box) {
    trimap.data.fill(BACKGROUND);
    for (let y = box.top; y < box.top + box.height; y++) {
      trimap.data.fill(UNMARKED, y * size.width + box.left, y * size.width + box.left + box.width);
    }
  }
  for (const { points, radius, isObject } of strokes)
    paintStroke(trimap, points, radius, isObject ? OBJECT : BACKGROUND);
  return trimap;
}

/** Green is object and red is background. The margins let soft brush edges and JPEG pass. */
export function trimapFromPicture(picture: Picture): Trimap {
  const trimap = createMask(picture);
  for (let pixel = 0; pixel < trimap.data.length; pixel++) {
    const red = picture.data[pixel * 4];
    const green = picture.data[pixel * 4 + 1];
    if (picture.data[pixel * 4 + 2] >= 64) continue;
    if (green >= 192 && red < 64) trimap.data[pixel] = OBJECT;
    else if (red >= 192 && green < 64) trimap.data[pixel] = BACKGROUND;
  }
  return trimap;
}

/** Marks at half size. A block that holds both kinds is left for the finer level to decide. */
export function halveTrimap({ width, height, data }: Trimap): Trimap {
  const half = createMask({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) half.data[(y >> 1) * half.width + (x >> 1)] |= data[y * width + x];
  }
  for (let at = 0; at < half.data.length; at++)
    if (half.data[at] === (OBJECT | BACKGROUND)) half.data[at] = UNMARKED;
  return half;
}
