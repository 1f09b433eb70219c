import { defineDepthModel } from '../model';
import { slider, type ValuesOf } from '../params';
import { sliderHandle } from '../slider-gizmo';
import { pixels } from './pixels';

const params = {
  pull: slider('Pull', [-1, 1], 0, { hint: 'Positive pulls it nearer, and negative pushes it away' }),
  relief: slider('Relief', [0, 4], 1, {
    hint: 'Under 1 flattens its own shape, and over 1 deepens it',
    steps: 100,
    unit: '×',
  }),
  steady: slider('Steady', [0, 1], 0, {
    hint: 'At 1 it glides between the depths that it has on its keyframes, and no longer wavers with the map',
    steps: 100,
  }),
};

export type ReliefValues = ValuesOf<typeof params> & { readonly rounding: number };

/** lib/depth/directing works it into the map before a scene is drawn or coded, so it has no flag. */
export const relief = defineDepthModel({
  id: 'relief',
  label: 'Map relief',
  summary: "The map's own shape inside an exact outline, to be pulled, flattened or steadied.",
  params,
  readsPixels: true,
  needsOutline: true,

  surface: (_, context) => pixels.surface({ far: 0, near: 1 }, context),

  gizmo({ pull }, context) {
    const { bounds } = context.footprint;
    const centre = { x: bounds.left - 26 * context.pixelSize, y: bounds.top + bounds.height / 2 };
    const set = (value: number): { pull: number } => ({ pull: value });
    return {
      handles: [
        sliderHandle({ id: 'pull', param: params.pull, value: pull, centre, isUpright: true, set }, context),
      ],
      guides: [],
    };
  },
});
