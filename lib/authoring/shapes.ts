import { controlPointsFor } from '../codec/tolerance/control-points';
import { outlineCorners, traceOutlines, type Outline } from '../contour/outline';
import { footprintOf, type Footprint } from '../depth/footprint';
import type { Scene } from '../depth/scene';
import { isInsidePolygon, type Point } from '../image/geometry';
import type { Luma } from '../image/luma';
import type { Shot } from '../project/document';

/** What the viewer needs of a region's mask: enough to draw it, click it and put handles on it. */
export interface RegionShape {
  readonly id: string;
  readonly outlines: readonly Outline[];
  readonly footprint: Footprint;
  /** The depth that standing on the ground gives it. */
  readonly standsAt?: number;
  readonly controlPoints?: readonly Point[];
}

export function shapesOf(scene: Scene, shot: Shot): RegionShape[] {
  return scene.regions.flatMap(({ mask, label, standsAt }) => {
    const footprint = footprintOf(mask);
    return footprint
      ? [{ id: shot.regions[label - 1].id, outlines: traceOutlines(mask), footprint, standsAt }]
      : [];
  });
}

export function withControlPoints(
  shapes: readonly RegionShape[],
  luma: Luma,
  tolerance: number,
): RegionShape[] {
  const points = controlPointsFor(
    shapes.map(({ outlines }) => outlines),
    luma,
    tolerance,
  );
  return shapes.map((shape, index) => ({ ...shape, controlPoints: points[index] }));
}

/** The frontmost shape under a point. */
export function shapeAt(shapes: readonly RegionShape[], point: Point): RegionShape | undefined {
  return shapes.findLast(
    ({ outlines }) =>
      outlines.filter((outline) => isInsidePolygon(point, outlineCorners(outline))).length % 2 === 1,
  );
}
