import { clamp, type Size } from '../image/geometry';
import { planeOf, type Plane } from '../image/plane';

/** Depth as whole levels, row by row. In a scene they run from 0 (far) to `NEAREST`. */
export interface DepthMap extends Size {
  readonly data: Uint16Array;
  /** Its own width, if it was enlarged to fit the footage. Any steps in it were then put where the picture has edges. */
  readonly enlargedFrom?: number;
}

export const NEAREST = 65535;

export function createDepthMap({ width, height }: Size): DepthMap {
  return { width, height, data: new Uint16Array(width * height) };
}

/** From depths of 0 to 1. */
export function mapOfPlane({ width, height, data }: Plane): DepthMap {
  const map = createDepthMap({ width, height });
  for (let pixel = 0; pixel < data.length; pixel++)
    map.data[pixel] = clamp(data[pixel], 0, 1) * NEAREST + 0.5;
  return map;
}

export function planeOfMap(map: DepthMap): Plane {
  return planeOf(map, (pixel) => map.data[pixel] / NEAREST);
}

/** Which end of an imported map is near. */
export type NearEnd = 'white' | 'black';
