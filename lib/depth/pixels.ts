import type { Size } from '../image/geometry';

/** Depth as whole levels, row by row. In a scene they run from 0 (far) to `NEAREST`. */
export interface DepthMap extends Size {
  readonly data: Uint16Array;
}

export const NEAREST = 65535;

export function createDepthMap({ width, height }: Size): DepthMap {
  return { width, height, data: new Uint16Array(width * height) };
}

/** Which end of an imported map is near. */
export type NearEnd = 'white' | 'black';
