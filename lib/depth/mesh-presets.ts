import { snapCorner } from './mesh';
import type { Mesh } from './params';
import type { Box, Size } from '../image/geometry';

export interface MeshPreset {
  readonly id: string;
  readonly label: string;
  readonly mesh: Mesh;
}

function preset(
  id: string,
  label: string,
  corners: [x: number, y: number, depth: number][],
  faces: number[][],
): MeshPreset {
  return { id, label, mesh: { corners: corners.map(([x, y, depth]) => ({ x, y, depth })), faces } };
}

/** Four walls around a far end, seen from inside. */
function interior(
  id: string,
  label: string,
  [left, top, right, bottom]: number[],
  endDepth: number,
): MeshPreset {
  const mouth = 0.8;
  return preset(
    id,
    label,
    // prettier-ignore
    [[0, 0, mouth], [1, 0, mouth], [1, 1, mouth], [0, 1, mouth],
     [left, top, endDepth], [right, top, endDepth], [right, bottom, endDepth], [left, bottom, endDepth]],
    // prettier-ignore
    [[4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
  );
}

export function groundAndSky(horizon: number, nearest: number): Mesh {
  const corners = [0, horizon, 1].flatMap((y) =>
    [0, 1].map((x) => snapCorner({ x, y, depth: y === 1 ? nearest : 0 })),
  );
  // prettier-ignore
  return { corners, faces: [[0, 1, 3, 2], [2, 3, 5, 4]] };
}

// prettier-ignore
export const meshPresets: readonly MeshPreset[] = [
  { id: 'groundAndSky', label: 'Ground and sky', mesh: groundAndSky(0.5, 0.8) },
  interior('corridor', 'Corridor', [0.42, 0.36, 0.58, 0.58], 0),
  preset('corner', 'Corner',
    [[0, 0, 0.55], [0.5, 0, 0.1], [1, 0, 0.55], [0, 0.86, 0.55], [0.5, 0.6, 0.1], [1, 0.86, 0.55], [0, 1, 0.8], [1, 1, 0.8]],
    [[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 5, 7, 6]]),
  interior('box', 'Box', [0.2, 0.16, 0.8, 0.72], 0.25),
  preset('block', 'Block',
    [[0, 0.15, 0.45], [0.55, 0, 0.3], [1, 0.15, 0.45], [0.45, 0.3, 0.6], [0, 0.85, 0.5], [0.45, 1, 0.65], [1, 0.85, 0.5]],
    [[0, 1, 2, 3], [0, 3, 5, 4], [3, 2, 6, 5]]),
];

/** A preset laid over part of the picture, given in pixels. */
export function fitMeshTo(mesh: Mesh, { left, top, width, height }: Box, size: Size): Mesh {
  const corners = mesh.corners.map(({ x, y, depth }) =>
    snapCorner({ x: (left + x * width) / size.width, y: (top + y * height) / size.height, depth }),
  );
  return { ...mesh, corners };
}
