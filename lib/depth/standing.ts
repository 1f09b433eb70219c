import { pixelAt, type Point } from '../image/geometry';
import type { Plane } from '../image/plane';
import type { SurfaceContext } from './model';
import { toggle } from './params';

export const onGroundParam = toggle(
  'Stand on the ground',
  true,
  'Take the depth from whatever lies beneath the standing point',
);

/** The median along the ground, so that a neighbour's edge passing underfoot does not move the subject. */
export function groundDepth(beneath: Plane, foot: Point, width: number): number {
  const depths = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((step) => {
    const { x, y } = pixelAt({ x: foot.x + (step * width) / 16, y: foot.y - 0.5 }, beneath);
    return beneath.data[y * beneath.width + x];
  });
  return depths.sort((a, b) => a - b)[4];
}

/** Where a solid model stands. On the nearest ground it steps back by `room`, or its front would be cut off flat. */
export function baseDepth(
  { onGround, depth }: { onGround: boolean; depth: number },
  { footprint, beneath }: SurfaceContext,
  room: number,
): number {
  return onGround && beneath
    ? Math.min(1 - room, groundDepth(beneath, footprint.standing, footprint.bounds.width))
    : depth;
}
