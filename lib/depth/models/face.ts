import { clamp, distance, type Point, type Size } from '../../image/geometry';
import { Grid } from '../grid';
import { axesOf, headRelief, NOSE_TIP, posed, type Vector } from '../head';
import { defineDepthModel, type Handle } from '../model';
import { slider, type NumberParam, type ValuesOf } from '../params';
import { sliderHandle } from '../slider-gizmo';
import { baseDepth, onGroundParam } from '../standing';

const angle = (label: string, most: number, hint: string): NumberParam =>
  slider(label, [-most, most], 0, { hint, steps: 1, unit: '°' });

const params = {
  onGround: onGroundParam,
  depth: slider('Depth', [0, 1], 0.6, { hint: 'Of the middle of the head, and of all around it' }),
  relief: slider('Relief', [0, 0.5], 0.1, { hint: 'How much nearer the nose is than the ears', steps: 200 }),
  x: slider('X', [-1, 2], 0.5, { hint: 'The middle of the head, across the picture', steps: 2000 }),
  y: slider('Y', [-1, 2], 0.5, { hint: 'The middle of the head, down the picture', steps: 2000 }),
  size: slider('Size', [0.01, 4], 0.5, { hint: 'From chin to crown, in heights of the picture' }),
  turn: angle('Turn', 110, 'Positive looks to the right of the picture'),
  nod: angle('Nod', 80, 'Positive looks down'),
  tilt: angle('Tilt', 180, 'Positive is clockwise'),
};
export type FaceValues = ValuesOf<typeof params>;

const CELLS = 112;

function headIn({ x, y, size }: FaceValues, { width, height }: Size): { middle: Point; radius: number } {
  return { middle: { x: x * width, y: y * height }, radius: (size * height) / 2 };
}

/** The line down the middle of the face, the line through the eyes, and the head's outline. */
function guideLines(): Vector[][] {
  const arc = (from: number, to: number, place: (sine: number, cosine: number) => Vector): Vector[] =>
    Array.from({ length: 25 }, (_, step) => from + ((to - from) * step) / 24).map((turn) =>
      place(Math.sin(turn), Math.cos(turn)),
    );
  return [
    arc(-Math.PI / 2, Math.PI / 2, (sine, cosine) => [0, sine, 0.8 * cosine]),
    arc(-Math.PI / 2, Math.PI / 2, (sine, cosine) => [0.7 * sine, 0, 0.75 * cosine]),
    arc(0, 2 * Math.PI, (sine, cosine) => [0.7 * sine, cosine, 0]),
  ];
}

export const face = defineDepthModel({
  id: 'face',
  flag: 5,
  label: 'Face',
  summary: 'A head with a brow, a nose and a chin, for close-ups.',
  params,
  rareParams: ['x', 'y', 'size'],

  idleParams: ({ onGround }, isBackground) => (isBackground ? ['onGround'] : onGround ? ['depth'] : []),

  carried: ({ x, y }, move) => ({ ...move({ x, y }) }),

  // As wide as the region, and at its top.
  placedIn({ left, top, width, height }, size) {
    const tall = Math.min(height, 1.3 * width);
    return {
      x: (left + width / 2) / size.width,
      y: (top + tall / 2) / size.height,
      size: tall / size.height,
    };
  },

  stance: { room: ({ relief }) => relief },

  surface(values, context) {
    const base = baseDepth(values, context, values.relief + context.rounding);
    const { middle, radius } = headIn(values, context.size);
    const reliefAt = headRelief(values);
    return new Grid(context.footprint.bounds, CELLS)
      .fill((x, y) => base + values.relief * reliefAt((x - middle.x) / radius, (y - middle.y) / radius))
      .surface();
  },

  gizmo(values, context) {
    const { size, pixelSize, isBackground } = context;
    const { middle, radius } = headIn(values, size);
    const axes = axesOf(values);
    const project = (point: Vector): Point => {
      const [x, y] = posed(point, axes);
      return { x: middle.x + radius * x, y: middle.y + radius * y };
    };
    const [sine, cosine] = [Math.sin, Math.cos].map((ratio) => ratio((values.tilt * Math.PI) / 180));
    const degrees = (share: number): number => (Math.asin(clamp(share, -1, 1)) * 180) / Math.PI;
    const handles: Handle<FaceValues>[] = [
      {
        id: 'middle',
        at: middle,
        shape: 'foot',
        dragTo: ({ x, y }) => ({ x: x / size.width, y: y / size.height }),
      },
      {
        id: 'crown',
        at: { x: middle.x + radius * sine, y: middle.y - radius * cosine },
        shape: 'corner',
        label: 'Crown',
        dragTo: (to) => ({
          size: (2 * distance(middle, to)) / size.height,
          tilt: (Math.atan2(to.x - middle.x, middle.y - to.y) * 180) / Math.PI,
        }),
      },
      {
        id: 'nose',
        at: project(NOSE_TIP),
        shape: 'knob',
        label: 'Nose',
        dragTo(to) {
          const x = (to.x - middle.x) / radius;
          const y = (to.y - middle.y) / radius;
          const across = x * cosine + y * sine;
          const down = y * cosine - x * sine;
          const turn = degrees(across / NOSE_TIP[2]);
          const forward = NOSE_TIP[2] * Math.cos((turn * Math.PI) / 180);
          const reach = Math.hypot(NOSE_TIP[1], forward);
          return { turn, nod: degrees(down / reach) - degrees(NOSE_TIP[1] / reach) };
        },
      },
    ];
    const sliderGizmo = (id: 'depth' | 'relief', side: number): Handle<FaceValues> =>
      sliderHandle(
        {
          id,
          param: params[id],
          value: values[id],
          centre: { x: middle.x + side * (radius + 26 * pixelSize), y: middle.y },
          isUpright: true,
          set: (value) => ({ [id]: value }),
        },
        context,
      );
    handles.push(
      sliderGizmo('relief', 1),
      ...(isBackground || !values.onGround ? [sliderGizmo('depth', -1)] : []),
    );
    return { handles, guides: guideLines().map((line) => line.map(project)) };
  },
});
