import { createPlane, type Plane } from '../../image/plane';

/** What the search for dissolves and fades keeps of a frame. */
export interface Glance {
  readonly whole: Plane;
  /** The middle of the picture, which no black bars reach. */
  readonly luma: Plane;
  readonly mean: number;
  readonly variance: number;
  /** The mean square of the differences between pixels: near neighbours, and then farther ones. */
  readonly detail: readonly [fine: number, coarse: number];
}

const MIDDLE = 0.74;
const COARSE_STEP = 4;

function detailOf({ width, height, data }: Plane, step: number): number {
  let sum = 0;
  for (let y = 0; y + step < height; y++) {
    for (let at = y * width, end = at + width - step; at < end; at++) {
      const across = data[at + step] - data[at];
      const down = data[at + step * width] - data[at];
      sum += across * across + down * down;
    }
  }
  return sum / Math.max(1, (width - step) * (height - step));
}

/** `whole` is a frame's brightness from 0 to 1, some 240 pixels wide. Halving it takes away most grain. */
export function glanceAt(whole: Plane): Glance {
  const width = Math.max(1, Math.floor((MIDDLE * whole.width) / 2));
  const height = Math.max(1, Math.floor((MIDDLE * whole.height) / 2));
  const left = Math.max(0, (whole.width - 2 * width) >> 1);
  const top = Math.max(0, (whole.height - 2 * height) >> 1);
  const right = whole.width > 1 ? 1 : 0;
  const below = whole.height > 1 ? whole.width : 0;
  const luma = createPlane({ width, height });
  const { data } = whole;
  let sum = 0;
  let squares = 0;
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0, at = (top + 2 * y) * whole.width + left; x < width; x++, at += 2) {
      const level = (data[at] + data[at + right] + data[at + below] + data[at + below + right]) / 4;
      luma.data[pixel++] = level;
      sum += level;
      squares += level * level;
    }
  }
  const mean = sum / luma.data.length;
  const variance = Math.max(0, squares / luma.data.length - mean * mean);
  return { whole, luma, mean, variance, detail: [detailOf(luma, 1), detailOf(luma, COARSE_STEP)] };
}

/** From -1 to 1. */
export function correlationOf(a: Glance, b: Glance): number {
  let products = 0;
  for (let at = 0; at < a.luma.data.length; at++) products += a.luma.data[at] * b.luma.data[at];
  return (products / a.luma.data.length - a.mean * b.mean) / (Math.sqrt(a.variance * b.variance) || 1);
}
