import { carriedMesh } from '../mesh';
import { cornerHandles } from '../mesh-handles';
import { fitMeshTo, meshPresets } from '../mesh-presets';
import { meshSurface } from '../mesh-surface';
import { defineDepthModel } from '../model';
import type { MeshParam } from '../params';

const shape: MeshParam = { kind: 'mesh', label: 'Shape', initial: meshPresets[0].mesh };

export const stage = defineDepthModel({
  id: 'stage',
  flag: 4,
  label: 'Stage',
  summary: 'Flat faces between corners: ground, walls or any polyhedron.',
  params: { mesh: shape },

  carried: ({ mesh }, move) => ({ mesh: carriedMesh(mesh, move) }),

  placedIn: (box, size) => ({ mesh: fitMeshTo(shape.initial, box, size) }),

  surface: ({ mesh }, { size }) => meshSurface(mesh, size),

  gizmo({ mesh }, context) {
    const handles = cornerHandles(mesh, (changed) => ({ mesh: changed }), context);
    return {
      handles,
      guides: mesh.faces.map((face) => [...face, face[0]].map((corner) => handles[corner].at)),
    };
  },
});
