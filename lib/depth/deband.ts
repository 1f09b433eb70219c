import type { Size } from '../image/geometry';
import type { Plane } from '../image/plane';
import { withScratch, type Scratch } from '../image/scratch';

/**
 * Turns the terraces of depth that was rounded to `step` back into slopes. Every pixel still rounds to what it was. It
 * averages along rows and then along columns, over pairs of neighbours on the same surface, which leaves a slope as it is.
 */
export function deband({ width, height, data }: Plane, step: number): Plane {
  return withScratch((scratch) => {
    const smooth = debandIn(scratch, scratch.put(data), { width, height }, step);
    return { width, height, data: scratch.floats(smooth, data.length).slice() };
  });
}

/** The same from one address of floats to another. */
export function debandIn(scratch: Scratch, given: number, { width, height }: Size, step: number): number {
  const { kernels } = scratch;
  const across = scratch.reserve(4 * width * height);
  const smooth = scratch.reserve(4 * width * height);
  kernels.smoothAlong(given, across, width, height, true, 1.5 * step);
  kernels.smoothAlong(across, smooth, width, height, false, 1.5 * step);
  kernels.keepNear(smooth, given, width * height, 0.49 * step);
  return smooth;
}
