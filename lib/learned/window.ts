import { clamp, type Box, type Point, type Size } from '../image/geometry';
import type { Picture } from '../image/picture';

/** A part of a picture that a network looks at, turned clockwise by `angle` radians. */
export interface NetworkWindow extends Size {
  readonly middle: Point;
  readonly angle: number;
}

export const squareAt = (middle: Point, side: number, angle = 0): NetworkWindow => ({
  middle,
  width: side,
  height: side,
  angle,
});

export const windowOn = ({ left, top, width, height }: Box): NetworkWindow => ({
  middle: { x: left + width / 2, y: top + height / 2 },
  width,
  height,
  angle: 0,
});

/** From shares of the window to picture pixels. */
export function placeIn(
  { middle, width, height, angle }: NetworkWindow,
  across: number,
  down: number,
): Point {
  const x = (across - 0.5) * width;
  const y = (down - 0.5) * height;
  return {
    x: middle.x + x * Math.cos(angle) - y * Math.sin(angle),
    y: middle.y + x * Math.sin(angle) + y * Math.cos(angle),
  };
}

/** A square around all of a picture, and overlapping ones that fill its shorter side, as networks see little detail. */
export function windowsOver({ width, height }: Size): NetworkWindow[] {
  const side = Math.min(width, height);
  const length = Math.max(width, height);
  const count = length > 1.2 * side ? Math.ceil((length - side) / (0.6 * side)) + 1 : 0;
  const tiles = Array.from({ length: count }, (_, tile) => {
    const along = side / 2 + ((length - side) * tile) / (count - 1);
    return squareAt(width > height ? { x: along, y: side / 2 } : { x: side / 2, y: along }, side);
  });
  return [squareAt({ x: width / 2, y: height / 2 }, length), ...tiles];
}

/** Red, green and blue from 0 to 1, pixel by pixel, each the mean over its area. What lies off the picture is black. */
export function sampleWindow(
  { width, height, data }: Picture,
  window: NetworkWindow,
  size: Size,
): Float32Array {
  const samples = new Float32Array(3 * size.width * size.height);
  const taps = clamp(Math.round(Math.max(window.width / size.width, window.height / size.height)), 1, 6);
  const origin = placeIn(window, 0, 0);
  const [across, down] = [
    placeIn(window, 1 / (size.width * taps), 0),
    placeIn(window, 0, 1 / (size.height * taps)),
  ].map(({ x, y }) => ({ x: x - origin.x, y: y - origin.y }));
  for (let row = 0; row < size.height * taps; row++) {
    for (let column = 0; column < size.width * taps; column++) {
      const atX = origin.x + (column + 0.5) * across.x + (row + 0.5) * down.x;
      const atY = origin.y + (column + 0.5) * across.y + (row + 0.5) * down.y;
      if (atX < 0 || atY < 0 || atX > width || atY > height) continue;
      const x = clamp(atX - 0.5, 0, width - 1);
      const y = clamp(atY - 0.5, 0, height - 1);
      const first = 4 * ((y | 0) * width + (x | 0));
      const right = x < width - 1 ? 4 : 0;
      const below = y < height - 1 ? 4 * width : 0;
      const sample = 3 * (((row / taps) | 0) * size.width + ((column / taps) | 0));
      for (let at = first; at < first + 3; at++) {
        const upper = data[at] + (data[at + right] - data[at]) * (x % 1);
        const lower = data[at + below] + (data[at + below + right] - data[at + below]) * (x % 1);
        samples[sample + at - first] += (upper + (lower - upper) * (y % 1)) / (255 * taps * taps);
      }
    }
  }
  return samples;
}
