import type { Size } from '../image/geometry';
import { createMask } from '../image/mask';
import { createDepthMap } from './pixels';
import type { Scene } from './scene';

interface Samples extends Size {
  readonly data: Uint8Array | Uint16Array;
}

/** Each takes the nearest sample, so that a map's steps stay on the outlines of the masks. */
function resample<Target extends Samples>(source: Samples, target: Target): Target {
  const nearest = (at: number, from: number, to: number): number => Math.floor(((at + 0.5) * from) / to);
  const columns = Int32Array.from({ length: target.width }, (_, x) => nearest(x, source.width, target.width));
  for (let y = 0, at = 0; y < target.height; y++) {
    const row = nearest(y, source.height, target.height) * source.width;
    for (let x = 0; x < target.width; x++) target.data[at++] = source.data[row + columns[x]];
  }
  return target;
}

/** Model values are shares of the picture, so only masks, maps and bars change with its size. */
export function resizedScene(scene: Scene, size: Size): Scene {
  const { regions, pixels, active } = scene;
  const across = (x: number): number => Math.round((x * size.width) / scene.width);
  const down = (y: number): number => Math.round((y * size.height) / scene.height);
  const left = Math.min(across(active?.left ?? 0), size.width - 1);
  const top = Math.min(down(active?.top ?? 0), size.height - 1);
  return {
    ...scene,
    ...size,
    regions: regions.map((region) => ({ ...region, mask: resample(region.mask, createMask(size)) })),
    pixels: pixels && {
      ...resample(pixels, createDepthMap(size)),
      enlargedFrom: pixels.enlargedFrom && Math.min(pixels.enlargedFrom, size.width),
    },
    active: active && {
      left,
      top,
      width: Math.max(1, across(active.left + active.width) - left),
      height: Math.max(1, down(active.top + active.height) - top),
    },
  };
}
