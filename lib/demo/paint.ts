import { clamp, mix } from '../image/geometry';

/** Red, green and blue from 0 to 255. */
export type Colour = readonly [number, number, number];

export function mixColours(from: Colour, to: Colour, amount: number): Colour {
  return [mix(from[0], to[0], amount), mix(from[1], to[1], amount), mix(from[2], to[2], amount)];
}

export function scaleColour([red, green, blue]: Colour, gain: number): Colour {
  return [red * gain, green * gain, blue * gain];
}

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(value: number, from: number, to: number): number {
  const share = clamp((value - from) / (to - from), 0, 1);
  return share * share * (3 - 2 * share);
}

/** A repeatable value in 0..1 for each lattice point. */
export function hash(x: number, y: number): number {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 0x100000000;
}

export function noise(x: number, y: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const across = ramp(x - column, 0, 1);
  const upper = mix(hash(column, row), hash(column + 1, row), across);
  const lower = mix(hash(column, row + 1), hash(column + 1, row + 1), across);
  return mix(upper, lower, ramp(y - row, 0, 1));
}

/** Noise with finer and fainter copies of itself, still in 0..1. */
export function cloudyNoise(x: number, y: number, octaves: number): number {
  let sum = 0;
  let total = 0;
  for (let octave = 0, scale = 1; octave < octaves; octave++, scale *= 2.03) {
    sum += noise(x * scale + 17 * octave, y * scale) / scale;
    total += 1 / scale;
  }
  return sum / total;
}
