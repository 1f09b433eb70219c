import type { Box, Size } from '../../image/geometry';
import { createDepthMap, type DepthMap } from './map';

/** A partition of the picture. */
export interface Regions {
  /** Pixel -> its region. */
  readonly labels: Int32Array;
  readonly count: number;
}

export function boxesOf({ labels, count }: Regions, { width, height }: Size): Box[] {
  const [lefts, tops, rights, bottoms] = [width, height, 0, 0].map((start) =>
    new Int32Array(count).fill(start),
  );
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const region = labels[pixel];
      if (x < lefts[region]) lefts[region] = x;
      if (y < tops[region]) tops[region] = y;
      if (x >= rights[region]) rights[region] = x + 1;
      bottoms[region] = y + 1;
    }
  }
  return Array.from(lefts, (left, region) => ({
    left,
    top: tops[region],
    width: rights[region] - left,
    height: bottoms[region] - tops[region],
  }));
}

export function areasOf({ labels, count }: Regions): Float64Array {
  const areas = new Float64Array(count);
  for (let pixel = 0; pixel < labels.length; pixel++) areas[labels[pixel]]++;
  return areas;
}

/** Rounded. */
export function meansOf(regions: Regions, { data }: DepthMap): Uint16Array {
  const areas = areasOf(regions);
  const sums = new Float64Array(regions.count);
  for (let pixel = 0; pixel < data.length; pixel++) sums[regions.labels[pixel]] += data[pixel];
  return Uint16Array.from(sums, (sum, region) => Math.round(sum / areas[region]));
}

export function paintRegions({ labels }: Regions, levels: Uint16Array, size: Size): DepthMap {
  const map = createDepthMap(size);
  for (let pixel = 0; pixel < labels.length; pixel++) map.data[pixel] = levels[labels[pixel]];
  return map;
}

/** Region -> neighbour -> the number of cracks between them. */
export function contoursOf({ labels, count }: Regions, { width }: Size): Map<number, number>[] {
  const contours = Array.from({ length: count }, () => new Map<number, number>());
  function meet(a: number, b: number): void {
    const length = (contours[a].get(b) ?? 0) + 1;
    contours[a].set(b, length);
    contours[b].set(a, length);
  }
  for (let row = 0; row < labels.length; row += width) {
    for (let pixel = row; pixel < row + width; pixel++) {
      if (pixel > row && labels[pixel] !== labels[pixel - 1]) meet(labels[pixel], labels[pixel - 1]);
      if (row > 0 && labels[pixel] !== labels[pixel - width]) meet(labels[pixel], labels[pixel - width]);
    }
  }
  return contours;
}
