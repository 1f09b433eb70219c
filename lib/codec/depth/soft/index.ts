// A block codec for the soft, moving maps that networks make. docs/soft-maps.md sets out its syntax.
import { wholeBox } from '../../../image/geometry';
import { createDepthMap, meanSquaredError, peakOf, type DepthFormat, type DepthMap } from '../map';
import type { DepthMethod } from '../method';
import { SoftDecoder } from './decoder';
import { SoftEncoder } from './encoder';
import { Reconstructor } from './reconstructor';
import { UNIT_WEIGHT } from './target';
import { PEAK, Workspace, type Samples } from './workspace';

/** With no picture to go by, all samples count alike. */
const WEIGHT = UNIT_WEIGHT;
/** A bit is worth this many times the squared error that is aimed at. */
const LAMBDA_TO_ERROR = 30;

function mapIn(workspace: Workspace, samples: Samples, format: DepthFormat): DepthMap {
  const map = workspace.readMap(samples, createDepthMap(format));
  const { data } = map;
  if (format.bits === 8)
    for (let pixel = 0; pixel < data.length; pixel++) data[pixel] = (data[pixel] + 128) / 257;
  return map;
}

export const softMaps: DepthMethod = {
  name: 'soft',
  id: 7,
  finest: 0.01,

  prepare(maps, format) {
    const workspace = new Workspace(format);
    const reconstructor = new Reconstructor(workspace);
    const scale = PEAK / peakOf(format);
    const weights = new Int16Array(format.width * format.height).fill(WEIGHT);
    return async ({ detail }) => {
      const errors: number[] = [];
      const encoder = new SoftEncoder(reconstructor, {
        isEven: true,
        onPicture: ({ frame, samples }) =>
          (errors[frame] = meanSquaredError(mapIn(workspace, samples, format), maps[frame])),
      });
      for (const { data } of maps) {
        const levels = new Int16Array(data.length);
        for (let pixel = 0; pixel < data.length; pixel++) levels[pixel] = data[pixel] * scale + 0.5;
        await encoder.add({
          box: wholeBox(format),
          levels,
          weights,
          knee: PEAK,
          lambda: LAMBDA_TO_ERROR * detail * scale * scale,
        });
      }
      return { bytes: await encoder.finish(), errors };
    };
  },

  *decode(bytes, count, format) {
    const workspace = new Workspace(format);
    const decoder = new SoftDecoder(new Reconstructor(workspace), bytes, count);
    for (let frame = 0; frame < count; frame++) yield mapIn(workspace, decoder.samplesAt(frame), format);
  },
};
