import { clamp, mix, type Size } from '../../image/geometry';
import { createPlane, type Plane } from '../../image/plane';
import { enlarged } from '../enlarge';
import { defineDepthModel, type Handle } from '../model';
import { analysisSize } from '../monocular/thumbnail';
import type { MonocularHints } from '../monocular/hints';
import { slider, type NumberParam, type ValuesOf } from '../params';
import { formatValue, rangeSliders } from '../slider-gizmo';

function weight(label: string, initial: number, hint: string): NumberParam {
  return slider(label, [0, 1], initial, { hint: `${hint}. 0 turns it off`, steps: 100 });
}

const params = {
  haze: weight('Haze', 0.05, 'Pale, washed-out areas are far'),
  motion: weight('Motion', 0.15, 'What moves against the camera is near'),
  defocus: weight('Defocus', 0.05, 'What is sharp is near'),
  layout: weight('Layout', 1, 'What lies many edges below the top, or stands out from the rim, is near'),
  height: weight('Height in frame', 0.4, 'What is low in the picture is near'),
  horizon: slider('Horizon', [0, 0.95], 0.3, {
    hint: 'Down the picture, where height in frame starts to count',
  }),
  far: slider('Far', [0, 1], 0, { hint: 'The depth where every cue says far' }),
  near: slider('Near', [0, 1], 1, { hint: 'The depth where every cue says near' }),
};
type Automatic = ValuesOf<typeof params>;

/** Zhang's Eq. 7, with the weights scaled to sum to 1. With every hint off, all lies midway. */
function fuseHints(values: Automatic, size: Size, hints?: MonocularHints): Plane {
  const total = values.haze + values.motion + values.defocus + values.layout + values.height;
  let fused = createPlane(hints?.haze ?? analysisSize(size));
  if (hints) {
    for (const name of ['haze', 'motion', 'defocus', 'layout'] as const) {
      const weight = values[name];
      const hint = hints[name].data;
      const sums = fused.data;
      for (let at = 0; at < hint.length; at++) sums[at] += weight * hint[at];
    }
    fused = hints.smooth(fused);
  }
  const { width, height, data } = fused;
  for (let y = 0, at = 0; y < height; y++) {
    const lowness = values.height * clamp(((y + 0.5) / height - values.horizon) / (1 - values.horizon), 0, 1);
    for (let x = 0; x < width; x++, at++)
      data[at] = mix(values.far, values.near, total > 0 ? clamp((data[at] + lowness) / total, 0, 1) : 0.5);
  }
  return fused;
}

export const automatic = defineDepthModel({
  id: 'automatic',
  flag: 1,
  label: 'Automatic',
  summary: 'Depth read from the picture itself, steadied over time.',
  params,
  rareParams: ['haze', 'motion', 'defocus', 'layout', 'height', 'horizon'],

  readsPicture: ({ haze, motion, defocus, layout }) => haze + motion + defocus + layout > 0,

  idleParams: ({ height }) => (height > 0 ? [] : ['horizon']),

  carried: ({ horizon }, move) => ({ horizon: move({ x: 0.5, y: horizon }).y }),

  surface: (values, { size, hints }) => enlarged(fuseHints(values, size, hints), size),

  gizmo(values, context) {
    const { bounds } = context.footprint;
    const sliders = rangeSliders(params, values, context);
    if (values.height === 0) return { handles: sliders, guides: [] };
    const y = values.horizon * context.size.height;
    const horizon: Handle<Automatic> = {
      id: 'horizon',
      at: { x: bounds.left + bounds.width / 2, y },
      shape: 'knob',
      label: `Horizon ${formatValue(params.horizon, values.horizon)}`,
      dragTo: (point) => ({ horizon: point.y / context.size.height }),
    };
    return {
      handles: [horizon, ...sliders],
      guides: [
        [
          { x: 0, y },
          { x: context.size.width, y },
        ],
      ],
    };
  },
});
