import type { Point } from '../../image/geometry';
import { changeCorner, cornerParams, type Mesh } from '../mesh';
import { meshPresets } from '../mesh-presets';
import { meshSurface } from '../mesh-surface';
import { defineDepthModel, type Handle } from '../model';
import type { MeshParam } from '../params';
import { formatValue, railHandle } from '../rail';

const shape: MeshParam = { kind: 'mesh', label: 'Shape', initial: meshPresets[0].mesh };

export const stage = defineDepthModel({
  id: 'stage',
  flag: 4,
  label: 'Stage',
  summary: 'Flat faces between corners: ground, walls or any polyhedron.',
  params: { mesh: shape },

  carried: ({ mesh }, move) => ({
    mesh: { ...mesh, corners: mesh.corners.map((corner) => ({ ...corner, ...move(corner) })) },
  }),

  surface: ({ mesh }, { size }) => meshSurface(mesh, size),

  gizmo({ mesh }, context) {
    const { size, pickedCorner, pixelSize } = context;
    const places: Point[] = mesh.corners.map(({ x, y }) => ({ x: x * size.width, y: y * size.height }));
    const handles = mesh.corners.map(({ depth }, corner): Handle<{ mesh: Mesh }> => ({
      id: `corner ${corner}`,
      at: places[corner],
      shape: 'corner',
      corner,
      label: corner === pickedCorner ? undefined : formatValue(cornerParams.depth, depth),
      dragTo: ({ x, y }) => ({ mesh: changeCorner(mesh, corner, { x: x / size.width, y: y / size.height }) }),
    }));
    if (pickedCorner !== undefined && pickedCorner < places.length) {
      const { x, y } = places[pickedCorner];
      const depthRail = railHandle<{ mesh: Mesh }>(
        {
          id: 'corner depth',
          param: cornerParams.depth,
          value: mesh.corners[pickedCorner].depth,
          centre: { x: x + (x < size.width / 2 ? 36 : -36) * pixelSize, y },
          isUpright: true,
          set: (depth) => ({ mesh: changeCorner(mesh, pickedCorner, { depth }) }),
        },
        context,
      );
      handles.push({ ...depthRail, corner: pickedCorner });
    }
    return { handles, guides: mesh.faces.map((face) => [...face, face[0]].map((corner) => places[corner])) };
  },
});
