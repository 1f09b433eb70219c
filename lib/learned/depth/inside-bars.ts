import { clamp, type Box, type Size } from '../../image/geometry';
import { cropPicture } from '../../image/picture';
import { planeOf, resizedPlane } from '../../image/plane';
import type { DepthNetwork } from './network';

/** The start and length, along a side that has been resized, of what is clear of the bars. Resizing spreads their black by two pixels. */
function clearSpan(start: number, length: number, side: number, resized: number): [number, number] {
  const scale = resized / side;
  const margin = 2 * Math.max(1, scale);
  const first = start > 0 ? Math.ceil(start * scale + margin) : 0;
  const end = start + length < side ? Math.floor((start + length) * scale - margin) : resized;
  return end > first ? [first, end - first] : [0, resized];
}

/**
 * A network would take black bars for things in the scene, and they would use up its range. This one sees only the
 * `active` part of footage of that size, and the bars get the depth beside them.
 */
export function insideBars(network: DepthNetwork, footage: Size, active?: Box): DepthNetwork {
  if (!active) return network;
  return {
    inputSize: network.inputSize,
    async disparityOf(picture) {
      const [left, width] = clearSpan(active.left, active.width, footage.width, picture.width);
      const [top, height] = clearSpan(active.top, active.height, footage.height, picture.height);
      const box = { left, top, width, height };
      const { data } = resizedPlane(await network.disparityOf(cropPicture(picture, box)), box);
      return planeOf(picture, (pixel) => {
        const x = clamp((pixel % picture.width) - left, 0, width - 1);
        return data[clamp(Math.floor(pixel / picture.width) - top, 0, height - 1) * width + x];
      });
    },
  };
}
