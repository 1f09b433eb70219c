import type { Levels } from '../map';

/**
 * The height of the step at the crack on a pixel's left side, or else on its top. What the cracks on both sides
 * rise by too is a slope, however steep, and is taken off.
 */
export function jumpAt({ width, height, data }: Levels, x: number, y: number, isUpright: boolean): number {
  const pixel = y * width + x;
  const across = isUpright ? 1 : width;
  const place = isUpright ? x : y;
  const length = isUpright ? width : height;
  const rise = data[pixel] - data[pixel - across];
  if (length < 3) return Math.abs(rise);
  // At the picture's border, the one neighbouring rise stands for both.
  const first = place > 1 ? pixel - across : pixel + across;
  const second = place < length - 1 ? pixel + across : pixel - across;
  const before = Math.max(0, Math.sign(rise) * (data[first] - data[first - across]));
  const after = Math.max(0, Math.sign(rise) * (data[second] - data[second - across]));
  const isSteepest = Math.abs(rise) >= Math.max(before, after);
  return Math.max(0, Math.abs(rise) - (isSteepest ? 1.5 : 2) * Math.min(before, after));
}
