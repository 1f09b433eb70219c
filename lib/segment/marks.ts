import type { Box, Point, Size } from '../image/geometry';
import { createMask, paintStroke, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';

/** What the artist has said of each pixel. */
export type Marks = Mask;
export const UNMARKED = 0;
export const OBJECT = 1;
export const BACKGROUND = 2;

export interface Stroke {
  readonly isObject: boolean;
  readonly radius: number;
  readonly points: readonly Point[];
}

/** All outside the box is background. Strokes go on top, later ones winning. */
export function drawMarks(size: Size, strokes: readonly Stroke[], box?: Box): Marks {
  const marks = createMask(size);
  if (box) {
    marks.data.fill(BACKGROUND);
    for (let y = box.top; y < box.top + box.height; y++) {
      marks.data.fill(UNMARKED, y * size.width + box.left, y * size.width + box.left + box.width);
    }
  }
  for (const { points, radius, isObject } of strokes)
    paintStroke(marks, points, radius, isObject ? OBJECT : BACKGROUND);
  return marks;
}

/** Green is object and red is background. The margins let soft brush edges and JPEG pass. */
export function marksFromPicture(picture: Picture): Marks {
  const marks = createMask(picture);
  for (let pixel = 0; pixel < marks.data.length; pixel++) {
    const red = picture.data[pixel * 4];
    const green = picture.data[pixel * 4 + 1];
    if (picture.data[pixel * 4 + 2] >= 64) continue;
    if (green >= 192 && red < 64) marks.data[pixel] = OBJECT;
    else if (red >= 192 && green < 64) marks.data[pixel] = BACKGROUND;
  }
  return marks;
}

/** Marks at half size. A block that holds both kinds is left for the finer level to decide. */
export function halveMarks({ width, height, data }: Marks): Marks {
  const half = createMask({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) });
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) half.data[(y >> 1) * half.width + (x >> 1)] |= data[y * width + x];
  }
  for (let at = 0; at < half.data.length; at++)
    if (half.data[at] === (OBJECT | BACKGROUND)) half.data[at] = UNMARKED;
  return half;
}
