import { defineDepthModel } from '../model';
import { slider } from '../params';
import { NEAREST } from '../pixels';
import { rangeSliders } from '../slider-gizmo';

const params = {
  far: slider('Far', [0, 1], 0, { hint: "The depth of the map's farthest level" }),
  near: slider('Near', [0, 1], 1, { hint: "The depth of the map's nearest level" }),
};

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
    return (row, y, start, end) => {
      const first = Math.min(y * stride, height - 1) * width;
      for (let x = start; x < end; x++) row[x] = far + gain * data[first + Math.min(x * stride, width - 1)];
    };
  },

  gizmo: (values, context) => ({ handles: rangeSliders(params, values, context), guides: [] }),
});
