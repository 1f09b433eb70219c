import type { Size } from '../../image/geometry';
import { bonesOf, figureRelief, JOINT_NAMES, STANDING } from '../figure';
import { Grid } from '../grid';
import { carriedMesh } from '../mesh';
import { cornerHandles } from '../mesh-handles';
import { fitMeshTo } from '../mesh-presets';
import { defineDepthModel } from '../model';
import { slider, type MeshParam, type Corner, type Mesh } from '../params';
import { baseDepth, onGroundParam } from '../standing';

const joints: MeshParam = { kind: 'mesh', label: 'Pose', initial: STANDING, cornerNames: JOINT_NAMES };

const params = {
  onGround: onGroundParam,
  depth: slider('Depth', [0, 1], 0.6, { hint: 'Of a joint whose own depth is 0.5' }),
  thickness: slider('Thickness', [0, 0.3], 0.04, {
    hint: 'How much nearer the chest is than its sides',
    steps: 200,
  }),
  reach: slider('Reach', [0, 0.5], 0.1, { hint: 'How much nearer a joint at depth 1 is', steps: 200 }),
  joints,
};

const CELLS = 96;

function inPixels({ corners }: Mesh, { width, height }: Size): Corner[] {
  return corners.map(({ x, y, depth }) => ({ x: x * width, y: y * height, depth }));
}

const roomFor = ({ thickness, reach }: { thickness: number; reach: number }): number => thickness + reach / 2;

export const body = defineDepthModel({
  id: 'body',
  flag: 6,
  label: 'Body',
  summary: 'A jointed figure. Drag its joints onto the person, and give each a depth.',
  params,

  idleParams: ({ onGround }, isBackground) => (isBackground ? ['onGround'] : onGround ? ['depth'] : []),

  carried: (values, move) => ({ joints: carriedMesh(values.joints, move) }),

  placedIn: (box, size) => ({ joints: fitMeshTo(STANDING, box, size) }),

  stance: { room: roomFor },

  surface(values, context) {
    const base = baseDepth(values, context, roomFor(values) + context.rounding);
    const reliefAt = figureRelief(
      bonesOf(inPixels(values.joints, context.size)),
      values.reach,
      values.thickness,
    );
    return new Grid(context.footprint.bounds, CELLS).fill((x, y) => base + reliefAt(x, y)).surface();
  },

  gizmo: (values, context) => ({
    handles: cornerHandles(values.joints, (changed) => ({ joints: changed }), context, {
      showsDepths: false,
    }),
    guides: bonesOf(inPixels(values.joints, context.size)).map(({ from, to }) => [from, to]),
  }),
});
