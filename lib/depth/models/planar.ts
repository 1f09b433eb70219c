import { clamp, type Point, type Size } from '../../image/geometry';
import type { Footprint } from '../footprint';
import { defineDepthModel, type Handle } from '../model';
import { slider, toggle, type ValuesOf } from '../params';
import { sliderHandle } from '../slider-gizmo';
import { groundDepth, onGroundParam } from '../standing';

const params = {
  onGround: onGroundParam,
  depth: slider('Depth', [0, 1], 0.6, { hint: 'At the standing point: 0 is far and 1 is near' }),
  turn: slider('Turn', [-90, 90], 0, { hint: 'Positive brings the right side nearer', steps: 1, unit: '°' }),
  lean: slider('Lean', [-90, 90], 0, { hint: 'Positive tips the top away', steps: 1, unit: '°' }),
  widthScale: slider('Turn strength', [0, 1], 0.3, {
    hint: 'How much nearer one side is than the other when it is fully turned',
    steps: 100,
  }),
  heightScale: slider('Lean strength', [0, 1], 0.3, {
    hint: 'How much farther the top is than the bottom when it leans fully',
    steps: 100,
  }),
  footX: slider('Feet sideways', [-4, 4], 0, {
    hint: 'Moves the point where it stands to the right, in widths of the region',
    steps: 200,
  }),
  footY: slider('Feet lower', [-4, 4], 0, {
    hint: 'Moves the point where it stands down, for feet that are hidden, in heights of the region',
    steps: 200,
  }),
  isPinned: toggle(
    'Pin the feet to the scene',
    false,
    'The standing point follows the camera, not the outline: for a subject whose feet are hidden',
  ),
  pinX: slider('Pin sideways', [-1, 2], 0, { hint: 'Across the picture, from 0 to 1', steps: 4000 }),
  pinY: slider('Pin lower', [-1, 2], 0, { hint: 'Down the picture, from 0 to 1', steps: 4000 }),
};
type Planar = ValuesOf<typeof params>;

function standingPoint(
  { footX, footY, isPinned, pinX, pinY }: Planar,
  { standing, bounds }: Footprint,
  size: Size,
): Point {
  if (isPinned) return { x: pinX * size.width, y: pinY * size.height };
  return { x: standing.x + footX * bounds.width, y: standing.y + footY * bounds.height };
}

function pinAt({ x, y }: Point, size: Size): Partial<Planar> {
  return { pinX: x / size.width, pinY: y / size.height };
}

const sine = (degrees: number): number => Math.sin((degrees * Math.PI) / 180);

/** The region's box as it would look turned and leant, nearer corners spread wider. */
function tiltedBox({ turn, lean }: Planar, { bounds }: Footprint): Point[] {
  // prettier-ignore
  return [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]].map(([across, down]) => ({
    x: bounds.left + (bounds.width / 2) * (1 + across * (1 + 0.15 * (down - 1) * sine(lean))),
    y: bounds.top + (bounds.height / 2) * (1 + down * (1 + 0.15 * across * sine(turn))),
  }));
}

export const planar = defineDepthModel({
  id: 'planar',
  flag: 3,
  label: 'Planar',
  summary: 'A flat card that stands, turns and leans.',
  params,
  rareParams: ['widthScale', 'heightScale', 'footX', 'footY', 'isPinned', 'pinX', 'pinY'],

  idleParams: ({ onGround, isPinned }, isBackground) => [
    ...(isBackground ? (['onGround'] as const) : onGround ? (['depth'] as const) : []),
    ...(isPinned ? (['footX', 'footY'] as const) : (['pinX', 'pinY'] as const)),
  ],

  carried({ isPinned, pinX, pinY }, move) {
    const { x, y } = move({ x: pinX, y: pinY });
    return isPinned ? { pinX: x, pinY: y } : {};
  },

  knockOn: (edit, values, footprint, size) =>
    edit.isPinned ? pinAt(standingPoint(values, footprint, size), size) : {},

  stance: { foot: standingPoint },

  // Zhang, Eq. 4.
  surface(values, { footprint, beneath, size, rounding }) {
    const { width, height } = footprint.bounds;
    const foot = standingPoint(values, footprint, size);
    const atFoot =
      values.onGround && beneath ? Math.min(1 - rounding, groundDepth(beneath, foot, width)) : values.depth;
    const perColumn = (values.widthScale * sine(values.turn)) / width;
    const perRow = (values.heightScale * sine(values.lean)) / height;
    return (row, y, start, end) => {
      const atLeftEdge = atFoot + (y + 0.5 - foot.y) * perRow + (0.5 - foot.x) * perColumn;
      for (let x = start; x < end; x++) row[x] = clamp(atLeftEdge + x * perColumn, 0, 1);
    };
  },

  gizmo(values, context) {
    const { footprint, pixelSize, isBackground, size } = context;
    const { bounds, standing } = footprint;
    const gap = 26 * pixelSize;
    const middle = { x: bounds.left + bounds.width / 2, y: bounds.top + bounds.height / 2 };
    const sliderGizmo = (id: 'depth' | 'turn' | 'lean', centre: Point): Handle<Planar> =>
      sliderHandle(
        {
          id,
          param: params[id],
          value: values[id],
          centre,
          isUpright: id !== 'turn',
          set: (value) => ({ [id]: value }),
        },
        context,
      );
    const handles: Handle<Planar>[] = [
      {
        id: 'foot',
        at: standingPoint(values, footprint, size),
        shape: 'foot',
        dragTo: ({ x, y }) =>
          values.isPinned
            ? pinAt({ x, y }, size)
            : {
                footX: (x - standing.x) / bounds.width,
                footY: (y - standing.y) / bounds.height,
              },
      },
      sliderGizmo('turn', { x: middle.x, y: Math.min(bounds.top, middle.y - 50 * pixelSize) - gap }),
      sliderGizmo('lean', { x: bounds.left + bounds.width + gap, y: middle.y }),
    ];
    if (isBackground || !values.onGround)
      handles.push(sliderGizmo('depth', { x: bounds.left - gap, y: middle.y }));
    return {
      handles,
      guides: [tiltedBox(values, footprint), [standing, standingPoint(values, footprint, size)]],
    };
  },
});
