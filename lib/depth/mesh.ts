import { distance, isInsidePolygon, mix, nearestOnSegment, type Point } from '../image/geometry';
import { slider, snapToGrid, type Corner, type Mesh } from './params';

export const cornerParams = {
  x: slider('X', [-1, 2], 0, { hint: 'Across the picture, from 0 to 1', steps: 4000 }),
  y: slider('Y', [-1, 2], 0, { hint: 'Down the picture, from 0 to 1', steps: 4000 }),
  depth: slider('Depth', [0, 1], 0, { hint: '0 is far and 1 is near' }),
} as const;

export function snapCorner({ x, y, depth }: Corner): Corner {
  return {
    x: snapToGrid(cornerParams.x, x),
    y: snapToGrid(cornerParams.y, y),
    depth: snapToGrid(cornerParams.depth, depth),
  };
}

export function changeCorner(mesh: Mesh, index: number, change: Partial<Corner>): Mesh {
  const corners = mesh.corners.map((corner, at) =>
    at === index ? snapCorner({ ...corner, ...change }) : corner,
  );
  return { ...mesh, corners };
}

export function carriedMesh(mesh: Mesh, move: (point: Point) => Point): Mesh {
  return { ...mesh, corners: mesh.corners.map((corner) => ({ ...corner, ...move(corner) })) };
}

/** Faces left with under three corners go too, and so do corners left without a face. */
export function removeCorner(mesh: Mesh, index: number): Mesh {
  // The faces that met at the corner become one, if they close a ring around it.
  const around = mesh.faces.filter((face) => face.includes(index));
  const ring = ringAround(around, index);
  const mended = ring ? [ring] : around.map((face) => face.filter((corner) => corner !== index));
  const faces = [...mesh.faces.filter((face) => !face.includes(index)), ...mended].filter(
    (face) => face.length >= 3,
  );
  const used = mesh.corners.map((_, at) => at).filter((at) => faces.some((face) => face.includes(at)));
  return {
    corners: used.map((at) => mesh.corners[at]),
    faces: faces.map((face) => face.map((corner) => used.indexOf(corner))),
  };
}

function ringAround(faces: Mesh['faces'], centre: number): number[] | undefined {
  if (faces.length < 3) return undefined;
  const rims = faces.map((face) => [
    ...face.slice(face.indexOf(centre) + 1),
    ...face.slice(0, face.indexOf(centre)),
  ]);
  const ring = rims.shift() ?? [];
  while (rims.length > 0) {
    const end = ring[ring.length - 1];
    const next = rims.findIndex((rim) => rim[0] === end || rim[rim.length - 1] === end);
    if (next < 0) return undefined;
    const [rim] = rims.splice(next, 1);
    ring.push(...(rim[0] === end ? rim : rim.reverse()).slice(1));
  }
  return ring.pop() === ring[0] ? ring : undefined;
}

function edgesOf(face: readonly number[]): [number, number][] {
  return face.map((corner, at) => [corner, face[(at + 1) % face.length]]);
}

/**
 * Adds a corner on the edge within `reach` of the point, or else in the face under it, which becomes a fan.
 * The new corner is the last. Returns undefined if the point is on neither.
 */
export function insertCorner(mesh: Mesh, point: Corner, reach: number): Mesh | undefined {
  const added = mesh.corners.length;
  for (const [from, to] of mesh.faces.flatMap(edgesOf)) {
    const a = mesh.corners[from];
    const b = mesh.corners[to];
    const onEdge = nearestOnSegment(point, a, b);
    if (distance(point, onEdge) > reach) continue;
    const depth = mix(a.depth, b.depth, distance(a, onEdge) / (distance(a, b) || 1));
    const isSplit = (edge: number[]): boolean => edge.includes(from) && edge.includes(to);
    return {
      corners: [...mesh.corners, snapCorner({ ...onEdge, depth })],
      faces: mesh.faces.map((face) =>
        edgesOf(face).flatMap((edge) => (isSplit(edge) ? [edge[0], added] : [edge[0]])),
      ),
    };
  }
  const hit = mesh.faces.findLast((face) =>
    isInsidePolygon(
      point,
      face.map((corner) => mesh.corners[corner]),
    ),
  );
  if (!hit) return undefined;
  return {
    corners: [...mesh.corners, snapCorner(point)],
    faces: mesh.faces.flatMap((face) =>
      face === hit ? edgesOf(face).map((edge) => [...edge, added]) : [face],
    ),
  };
}

/** Each entry is the index of a corner to share, or a new corner. */
export function addFace(mesh: Mesh, outline: readonly (number | Corner)[]): Mesh {
  const corners = [...mesh.corners];
  const face = outline.map((corner) =>
    typeof corner === 'number' ? corner : corners.push(snapCorner(corner)) - 1,
  );
  return { corners, faces: [...mesh.faces, face] };
}
