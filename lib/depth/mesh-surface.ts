import earcut from 'earcut';
import { clamp, mix, pixelAt, type Point, type Size } from '../image/geometry';
import type { Corner, Mesh } from './params';
import type { Surface } from './model';

/** Where one triangle crosses a row. */
interface RowSpan {
  readonly left: number;
  readonly right: number;
  readonly leftDepth: number;
  readonly rightDepth: number;
}

function triangulate({ corners, faces }: Mesh, size: Size): Corner[][] {
  return faces.flatMap((face) => {
    const outline = face
      .map((index) => corners[index])
      .map(({ x, y, depth }) => ({ x: x * size.width, y: y * size.height, depth }));
    const order = earcut(outline.flatMap(({ x, y }) => [x, y]));
    return Array.from({ length: order.length / 3 }, (_, at) =>
      order.slice(at * 3, at * 3 + 3).map((index) => outline[index]),
    );
  });
}

function spanAt(triangle: readonly Corner[], y: number): RowSpan | undefined {
  const crossings: { x: number; depth: number }[] = [];
  triangle.forEach((a, index) => {
    const b = triangle[(index + 1) % 3];
    if (a.y > y === b.y > y) return;
    const along = (y - a.y) / (b.y - a.y);
    crossings.push({ x: mix(a.x, b.x, along), depth: mix(a.depth, b.depth, along) });
  });
  if (crossings.length < 2) return undefined;
  const [left, right] = crossings.sort((a, b) => a.x - b.x);
  return { left: left.x, right: right.x, leftDepth: left.depth, rightDepth: right.depth };
}

function depthOn({ left, right, leftDepth, rightDepth }: RowSpan, x: number): number {
  return mix(leftDepth, rightDepth, clamp((x - left) / (right - left || 1), 0, 1));
}

/** The depth at the nearest end of any span. */
function depthBeside(spans: readonly RowSpan[], x: number): number {
  let gap = Infinity;
  let depth = 0;
  for (const span of spans) {
    const away = Math.max(span.left - x, x - span.right);
    if (away >= gap) continue;
    gap = away;
    depth = depthOn(span, x);
  }
  return depth;
}

/**
 * Eq. 6: depth runs linearly between a face's corners. Where faces overlap the nearest wins. Where there
 * is none, the closest edge in the row is continued, or else the closest row.
 */
export function meshSurface(mesh: Mesh, size: Size): Surface {
  const triangles = triangulate(mesh, size);
  const heights = triangles.flat().map(({ y }) => y);

  function spansNear(y: number): RowSpan[] {
    const spansAt = (row: number): RowSpan[] => triangles.flatMap((triangle) => spanAt(triangle, row) ?? []);
    const spans = spansAt(y);
    if (spans.length > 0 || heights.length === 0) return spans;
    const closest = heights.reduce((best, height) =>
      Math.abs(height - y) < Math.abs(best - y) ? height : best,
    );
    return spansAt(closest + Math.sign(closest - y) * 1e-3);
  }

  return (row, y, start, end) => {
    const spans = spansNear(y + 0.5);
    row.fill(-1, start, end);
    for (const { left, right, leftDepth, rightDepth } of spans) {
      const slope = (rightDepth - leftDepth) / (right - left || 1);
      const last = Math.min(end - 1, Math.floor(right - 0.5));
      for (let x = Math.max(start, Math.ceil(left - 0.5)); x <= last; x++) {
        const depth = leftDepth + (x + 0.5 - left) * slope;
        if (depth > row[x]) row[x] = depth;
      }
    }
    for (let x = start; x < end; x++) if (row[x] < 0) row[x] = depthBeside(spans, x + 0.5);
  };
}

export function meshDepthAt(mesh: Mesh, size: Size, point: Point): number {
  const { x, y } = pixelAt(point, size);
  const row = new Float32Array(size.width);
  meshSurface(mesh, size)(row, y, x, x + 1);
  return row[x];
}
