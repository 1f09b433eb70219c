import { outlineCorners, type Outline } from '@/lib/contour/outline';
import type { Point } from '@/lib/image/geometry';

/** A canvas's context, or Konva's. */
type Pen = Pick<CanvasRenderingContext2D, 'beginPath' | 'moveTo' | 'lineTo' | 'closePath' | 'arc'>;

export function traceOutlinePath(pen: Pen, outlines: readonly Outline[]): void {
  pen.beginPath();
  for (const outline of outlines) {
    pen.moveTo(outline.x, outline.y);
    for (const { x, y } of outlineCorners(outline)) pen.lineTo(x, y);
    pen.closePath();
  }
}

export function traceDots(pen: Pen, points: readonly Point[], radius: number): void {
  pen.beginPath();
  for (const { x, y } of points) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}
