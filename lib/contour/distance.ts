import type { Mask } from '../image/mask';
import { createPlane, type Plane } from '../image/plane';
import { withScratch } from '../image/scratch';

/** Exact Euclidean distance to the nearest pixel of `value` (Felzenszwalb and Huttenlocher, 2012). */
export function distanceTo(mask: Mask, value: number): Plane {
  const { width, height, data } = mask;
  const out = createPlane(mask);
  const result = out.data;
  const unreached = width + height;
  for (let at = 0; at < data.length; at++) {
    result[at] = data[at] === value ? 0 : at < width ? unreached : result[at - width] + 1;
  }
  for (let at = data.length - width - 1; at >= 0; at--)
    result[at] = Math.min(result[at], result[at + width] + 1);

  // Each column offers a parabola; a row's distances are their lower envelope.
  const squared = new Float64Array(width);
  const apex = new Int32Array(width);
  const takesOverAt = new Float64Array(width + 1);
  for (let row = 0; row < height * width; row += width) {
    for (let x = 0; x < width; x++) squared[x] = result[row + x] * result[row + x];
    let last = 0;
    apex[0] = 0;
    takesOverAt[0] = -Infinity;
    for (let x = 1; x < width; x++) {
      let crossing: number;
      for (; ; last--) {
        const other = apex[last];
        crossing = (squared[x] + x * x - squared[other] - other * other) / (2 * (x - other));
        if (crossing > takesOverAt[last]) break;
      }
      apex[++last] = x;
      takesOverAt[last] = crossing;
    }
    takesOverAt[last + 1] = Infinity;
    for (let x = 0, current = 0; x < width; x++) {
      while (takesOverAt[current + 1] < x) current++;
      const across = x - apex[current];
      result[row + x] = Math.sqrt(across * across + squared[apex[current]]);
    }
  }
  return out;
}

/** Distance from each pixel's centre to the outline, positive inside. */
export function signedDistance(mask: Mask): Plane {
  const signed = distanceTo(mask, 0);
  const toInside = distanceTo(mask, 1).data;
  for (let at = 0; at < toInside.length; at++) {
    signed.data[at] = mask.data[at] ? signed.data[at] - 0.5 : 0.5 - toInside[at];
  }
  return signed;
}

/** `signedDistance` to within 8%, in a small part of the time: two sweeps of straight and diagonal steps. */
export function roughSignedDistance({ width, height, data }: Mask): Plane {
  return withScratch((scratch) => {
    const distances = scratch.reserve(4 * data.length);
    const work = scratch.reserve(4 * (width + 8) * (height + 2));
    scratch.kernels.chamferDistance(scratch.put(data), distances, work, width, height);
    return { width, height, data: scratch.floats(distances, data.length).slice() };
  });
}
