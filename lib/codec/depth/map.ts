import { createDepthMap, type DepthMap } from '../../depth/pixels';
import type { Size } from '../../image/geometry';

export { createDepthMap, type DepthMap };

export interface DepthFormat extends Size {
  readonly bits: 8 | 16;
}

/** Levels that need not be whole. */
export interface Levels extends Size {
  readonly data: Uint16Array | Float32Array;
}

export function peakOf({ bits }: DepthFormat): number {
  return (1 << bits) - 1;
}

export function roundedMap(levels: ArrayLike<number>, format: DepthFormat): DepthMap {
  const map = createDepthMap(format);
  const peak = peakOf(format);
  for (let pixel = 0; pixel < map.data.length; pixel++) {
    const level = levels[pixel];
    map.data[pixel] = level > 0 ? (level < peak ? level + 0.5 : peak) : 0;
  }
  return map;
}

export function meanSquaredError({ data: a }: DepthMap, { data: b }: DepthMap): number {
  let sum = 0;
  for (let pixel = 0; pixel < a.length; pixel++) sum += (a[pixel] - b[pixel]) * (a[pixel] - b[pixel]);
  return sum / a.length;
}
