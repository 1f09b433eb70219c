import { clamp, mix } from '../../image/geometry';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { defineDepthModel, type Handle } from '../model';
import { analysisSize } from '../monocular/thumbnail';
import type { MonocularCues } from '../monocular/cues';
import { slider, type NumberParam, type ValuesOf } from '../params';
import { formatValue, rangeRails } from '../rail';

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

/** Zhang's Eq. 7, with the weights scaled to sum to 1. With every cue off, all lies midway. */
function fuseCues(values: Automatic, fused: Plane, cues?: MonocularCues): void {
  const total = values.haze + values.motion + values.defocus + values.layout + values.height;
  for (let y = 0, at = 0; y < fused.height; y++) {
    const lowness = clamp(((y + 0.5) / fused.height - values.horizon) / (1 - values.horizon), 0, 1);
    for (let x = 0; x < fused.width; x++, at++) {
      let sum = values.height * lowness;
      if (cues)
        sum +=
          values.haze * cues.haze.data[at] +
          values.motion * cues.motion.data[at] +
          values.defocus * cues.defocus.data[at] +
          values.layout * cues.layout.data[at];
      fused.data[at] = mix(values.far, values.near, total > 0 ? clamp(sum / total, 0, 1) : 0.5);
    }
  }
}

export const automatic = defineDepthModel({
  id: 'automatic',
  flag: 1,
  label: 'Automatic',
  summary: 'Depth read from the picture itself, steadied over time.',
  params,

  readsPicture: ({ haze, motion, defocus, layout }) => haze + motion + defocus + layout > 0,

  idleParams: ({ height }) => (height > 0 ? [] : ['horizon']),

  carried: ({ horizon }, move) => ({ horizon: move({ x: 0.5, y: horizon }).y }),

  surface(values, { size, cues }) {
    const fused = createPlane(cues?.haze ?? analysisSize(size));
    fuseCues(values, fused, cues);
    const stepX = fused.width / size.width;
    // One row of the small plane at the wanted height, with its ends repeated.
    const line = new Float32Array(fused.width + 2);
    let lineY = -1;
    return (row, y, start, end) => {
      if (y !== lineY) {
        const smallY = ((y + 0.5) * fused.height) / size.height - 0.5;
        for (let x = 0; x < line.length; x++) line[x] = samplePlane(fused, x - 1, smallY);
        lineY = y;
      }
      for (let x = start; x < end; x++) {
        const along = (x + 0.5) * stepX + 0.5;
        const cell = along | 0;
        row[x] = line[cell] + (line[cell + 1] - line[cell]) * (along - cell);
      }
    };
  },

  gizmo(values, context) {
    const { bounds } = context.footprint;
    const rails = rangeRails(params, values, context);
    if (values.height === 0) return { handles: rails, guides: [] };
    const y = values.horizon * context.size.height;
    const horizon: Handle<Automatic> = {
      id: 'horizon',
      at: { x: bounds.left + bounds.width / 2, y },
      shape: 'knob',
      label: `Horizon ${formatValue(params.horizon, values.horizon)}`,
      dragTo: (point) => ({ horizon: point.y / context.size.height }),
    };
    return {
      handles: [horizon, ...rails],
      guides: [
        [
          { x: 0, y },
          { x: context.size.width, y },
        ],
      ],
    };
  },
});
