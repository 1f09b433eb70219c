import { kernelRows } from '../../image/kernels';
import { defineDepthModel, type Surface } from '../model';
import { slider } from '../params';
import { NEAREST, type DepthMap } from '../pixels';
import { rangeSliders } from '../slider-gizmo';

const params = {
  far: slider('Far', [0, 1], 0, { hint: "The depth of the map's farthest level" }),
  near: slider('Near', [0, 1], 1, { hint: "The depth of the map's nearest level" }),
};

function scaledRows({ width, height, data }: DepthMap, gain: number, offset: number): Surface {
  const { kernels, buffers } = kernelRows(width);
  const levels = new Uint16Array(buffers[0].buffer, buffers[0].byteOffset, width);
  const depths = new Float32Array(buffers[1].buffer, buffers[1].byteOffset, width);
  return (row, y, start, end) => {
    const first = Math.min(y, height - 1) * width;
    levels.set(data.subarray(first + start, first + end));
    kernels.floatsOfLevels(levels.byteOffset, depths.byteOffset, end - start, gain, offset);
    row.set(depths.subarray(0, end - start), start);
  };
}

export const pixels = defineDepthModel({
  id: 'pixels',
  flag: 2,
  label: 'Map',
  summary: 'Depth from an imported map, pixel by pixel.',
  params,
  readsPixels: true,

  surface({ far, near }, { size, pixels: map }) {
    if (!map) return (row, _, start, end) => row.fill((far + near) / 2, start, end);
    const { width, height, data } = map;
    const gain = (near - far) / NEAREST;
    // A draft is smaller than its map by a power of two.
    const stride = Math.round(width / size.width);
    if (width === size.width) return scaledRows(map, gain, far);
    return (row, y, start, end) => {
      const first = Math.min(y * stride, height - 1) * width;
      for (let x = start; x < end; x++) row[x] = far + gain * data[first + Math.min(x * stride, width - 1)];
    };
  },

  gizmo: (values, context) => ({ handles: rangeSliders(params, values, context), guides: [] }),
});
