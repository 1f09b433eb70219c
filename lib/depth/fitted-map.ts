// From a depth map as it is stored, in `gray` or `gray16le` at any size, to one that a scene can read.
import type { Frame } from '../image/frame';
import { isSameSize, type Size } from '../image/geometry';
import { deband } from './deband';
import { enlarged } from './enlarge';
import { createDepthMap, NEAREST, type DepthMap } from './pixels';
import { pickSamples } from './upsample';

const LEVEL = NEAREST / 255;

/** At its own size. The terraces of 8 bits become slopes again. */
export function levelsIn(stored: Frame): DepthMap {
  const { width, height } = stored;
  if (stored.format === 'gray16le') return { width, height, data: stored.shorts().slice() };
  const { data } = deband({ width, height, data: new Float32Array(stored.bytes()) }, 1);
  const map = createDepthMap(stored);
  for (let pixel = 0; pixel < data.length; pixel++)
    map.data[pixel] = Math.min(NEAREST, Math.max(0, data[pixel] * LEVEL + 0.5));
  return map;
}

export function isSmallerThan(map: Size, size: Size): boolean {
  return map.width < size.width || map.height < size.height;
}

/** For drafts, at a tenth of the cost: terraces stay, and a small map is enlarged without regard to the picture's edges. */
export function hastilyFitted(stored: Frame, size: Size): DepthMap {
  const { width, height } = stored;
  const own = stored.format === 'gray' ? new Uint16Array(stored.bytes()) : stored.shorts().slice();
  if (stored.format === 'gray') for (let pixel = 0; pixel < own.length; pixel++) own[pixel] *= LEVEL;
  if (isSameSize(stored, size)) return { width, height, data: own };
  if (!isSmallerThan(stored, size)) return pickSamples({ width, height, data: own }, size);
  const surface = enlarged({ width, height, data: new Float32Array(own) }, size);
  const map = createDepthMap(size);
  const row = new Float32Array(size.width);
  for (let y = 0; y < size.height; y++) {
    surface(row, y, 0, size.width);
    for (let x = 0, at = y * size.width; x < row.length; x++) map.data[at++] = (row[x] + 0.5) | 0;
  }
  return map;
}
