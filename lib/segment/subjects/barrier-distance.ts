import type { Size } from '../../image/geometry';
import { planeOf, type Plane } from '../../image/plane';

const SWEEPS = 2;

/** Where paths may start, and at what cost: free along the top and sides. Subjects often touch the bottom. */
export function rimCosts(
  size: Size,
  rim: number,
  atBottom: (pixel: number) => number = () => 0,
): Float32Array {
  return planeOf(size, (pixel) => {
    const x = pixel % size.width;
    const y = Math.floor(pixel / size.width);
    if (x < rim || y < rim || x >= size.width - rim) return 0;
    return y >= size.height - rim ? atBottom(pixel) : Infinity;
  }).data;
}

/**
 * For each pixel, the least range of values that a path from a start must cross: the minimum barrier distance, by
 * raster sweeps (Zhang, Sclaroff and others 2015). Unlike a geodesic distance, it does not add up noise.
 */
export function barrierDistance({ width, height, data }: Plane, starts: Float32Array): Float32Array {
  const distance = starts.slice();
  const startCost = starts.slice();
  const highest = data.slice();
  const lowest = data.slice();
  function reachFrom(from: number, pixel: number): void {
    const high = Math.max(highest[from], data[pixel]);
    const low = Math.min(lowest[from], data[pixel]);
    if (startCost[from] + high - low >= distance[pixel]) return;
    distance[pixel] = startCost[from] + high - low;
    highest[pixel] = high;
    lowest[pixel] = low;
    startCost[pixel] = startCost[from];
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let y = 0, pixel = 0; y < height; y++) {
      for (let x = 0; x < width; x++, pixel++) {
        if (x > 0) reachFrom(pixel - 1, pixel);
        if (y > 0) reachFrom(pixel - width, pixel);
      }
    }
    for (let y = height - 1, pixel = data.length - 1; y >= 0; y--) {
      for (let x = width - 1; x >= 0; x--, pixel--) {
        if (x < width - 1) reachFrom(pixel + 1, pixel);
        if (y < height - 1) reachFrom(pixel + width, pixel);
      }
    }
  }
  return distance;
}
