import { boxBlur } from '../../image/filters';
import { boxBetween, clamp, mix, type Box, type Point, type Size } from '../../image/geometry';
import { createPlane, planeOf, type Plane } from '../../image/plane';

export const BRUSHES = ['set', 'pull', 'push', 'smooth', 'spread'] as const;
export type Brush = (typeof BRUSHES)[number];

/** A stroke as it lies on one frame, in pixels. */
export interface Dab {
  readonly brush: Brush;
  /** A depth for `set` and `spread`, a change in depth for `pull` and `push`, and a share for `smooth`. */
  readonly amount: number;
  readonly radius: number;
  readonly points: readonly Point[];
  /** From 0 to 1. */
  readonly opacity: number;
}

/** A brush is at full strength out to this share of its radius. `set` has the firmest edge. */
const CORES: Readonly<Record<Brush, number>> = { set: 0.7, pull: 0, push: 0, smooth: 0.4, spread: 1 };

function boxAround(points: readonly Point[], reach: number, size: Size): Box {
  const [from, to] = [-1, 1].map((side) => {
    const [x, y] = (['x', 'y'] as const).map(
      (axis) =>
        side * (points.reduce((most, point) => Math.max(most, side * point[axis]), -Infinity) + reach),
    );
    return { x, y };
  });
  return boxBetween(from, to, size);
}

/** How near each pixel of the box is to the stroke: 1 on it, and 0 at its radius or beyond. */
function nearnessIn(box: Box, { points, radius }: Dab, size: Size): Plane {
  const nearness = createPlane(box);
  points.forEach((to, index) => {
    const from = points[Math.max(0, index - 1)];
    const runX = to.x - from.x;
    const runY = to.y - from.y;
    const { left, top, width, height } = boxAround([from, to], radius, size);
    const length = runX * runX + runY * runY + 1e-9;
    for (let y = top; y < top + height; y++) {
      for (let x = left, at = (y - box.top) * box.width + left - box.left; x < left + width; x++, at++) {
        const along = clamp(((x + 0.5 - from.x) * runX + (y + 0.5 - from.y) * runY) / length, 0, 1);
        const away = Math.sqrt(
          (x + 0.5 - from.x - along * runX) ** 2 + (y + 0.5 - from.y - along * runY) ** 2,
        );
        nearness.data[at] = Math.max(nearness.data[at], 1 - away / radius);
      }
    }
  });
  return nearness;
}

/** Blurred over the layer's own pixels alone. */
function blurredIn(box: Box, depth: Plane, radius: number, isOwn: (pixel: number) => boolean): Float32Array {
  const pixelOf = (at: number): number =>
    (box.top + Math.floor(at / box.width)) * depth.width + box.left + (at % box.width);
  const reach = Math.max(1, Math.round(radius / 3));
  const [sums, counts] = [(pixel: number) => depth.data[pixel], () => 1].map(
    (valueAt) =>
      boxBlur(
        boxBlur(
          planeOf(box, (at) => (isOwn(pixelOf(at)) ? valueAt(pixelOf(at)) : 0)),
          reach,
        ),
        reach,
      ).data,
  );
  return sums.map((sum, at) => sum / (counts[at] || 1));
}

/** Changes the pixels of `depth` that are the layer's own. */
export function applyBrush(depth: Plane, dab: Dab, isOwn: (pixel: number) => boolean): void {
  const { brush, amount, radius, opacity } = dab;
  const box = boxAround(dab.points, 2 * radius, depth);
  const { data: nearness } = nearnessIn(box, dab, depth);
  const blurred = brush === 'smooth' ? blurredIn(box, depth, radius, isOwn) : undefined;
  for (let y = box.top, at = 0; y < box.top + box.height; y++) {
    for (let pixel = y * depth.width + box.left, end = pixel + box.width; pixel < end; pixel++, at++) {
      if (nearness[at] <= 0 || !isOwn(pixel)) continue;
      const rise = Math.min(1, nearness[at] / (1 - CORES[brush]));
      const strength = opacity * rise * rise * (3 - 2 * rise);
      const old = depth.data[pixel];
      if (blurred) depth.data[pixel] = mix(old, blurred[at], amount * strength);
      else if (brush === 'set') depth.data[pixel] = mix(old, amount, strength);
      else depth.data[pixel] = clamp(old + (brush === 'pull' ? amount : -amount) * strength, 0, 1);
    }
  }
}
