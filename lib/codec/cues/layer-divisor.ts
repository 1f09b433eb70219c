import { renderDepth } from '../../depth/depth-map';
import { createDepthMap, NEAREST, type DepthMap } from '../../depth/pixels';
import type { Size } from '../../image/geometry';
import { PEAK } from '../depth/soft/workspace';
import { fullShiftOf, LayerTargets, type MappedFrame } from './layer-targets';
import { composeLayers, LARGEST_DIVISOR, layerSize } from './map-layers';

/** Layers of this many samples are quick to code, and no smaller ones are tried. */
const QUICK_SAMPLES = 320_000;
/** Larger layers than this would be too slow to play. */
const MOST_SAMPLES = 2_100_000;
/** Shrinking may cost each pixel this share of the error that a bit is worth. */
const MOST_LOSS = 0.03;
const ROW_STEP = 3;
/** In levels of the view. A larger error is taken for this. */
const LARGEST_ERROR = 48;

function leastDivisor(size: Size, samples: number): number {
  let divisor = 1;
  while (
    divisor < LARGEST_DIVISOR &&
    layerSize(size, divisor).width * layerSize(size, divisor).height > samples
  )
    divisor++;
  return divisor;
}

/** The scene's map from layers that are shrunk and not coded. */
function throughLayers(frame: MappedFrame, divisor: number): DepthMap {
  const { scene } = frame;
  const targets = new LayerTargets(scene, divisor, 0);
  const maps: DepthMap[] = [];
  for (const [layer, { box, levels }] of targets.of(frame, 1)) {
    const { width, data } = (maps[layer] = createDepthMap(targets.cells));
    for (let y = 0; y < box.height; y++)
      for (let x = 0; x < box.width; x++)
        data[(box.top + y) * width + box.left + x] = (levels[y * box.width + x] * NEAREST) / PEAK;
  }
  return composeLayers({ divisor, maps }, scene.regions, createDepthMap(scene));
}

/** About the mean squared error that shrinking gives the view. */
function lossAt(frame: MappedFrame, divisor: number): number {
  const { scene, map, luma } = frame;
  const { width, height } = map;
  // Only what shows counts, and cards may hide much of a map.
  const got = renderDepth({ ...scene, pixels: throughLayers(frame, divisor) }).data;
  const wanted = renderDepth({ ...scene, pixels: map }).data;
  const shift = fullShiftOf(scene);
  let sum = 0;
  for (let y = 0; y < height; y += ROW_STEP) {
    for (let x = 1, at = y * luma.stride + 1; x < width - 1; x++, at++) {
      const slope = (luma.data[at + 1] - luma.data[at - 1]) / 2;
      const error = slope * shift * (got[y * width + x] - wanted[y * width + x]);
      sum += Math.min(LARGEST_ERROR * LARGEST_ERROR, error * error);
    }
  }
  return sum / (width * Math.ceil(height / ROW_STEP));
}

/** Layers are as small as is quick, unless this map has detail that would show and that `lambda` can pay for. */
export function chooseDivisor(frame: MappedFrame, lambda: number): number {
  const { scene, map } = frame;
  // An enlarged map has no more detail than it came with, and synthesis finds its edges in the picture again.
  const finest = Math.max(
    leastDivisor(scene, MOST_SAMPLES),
    Math.round(map.width / (map.enlargedFrom ?? map.width)),
  );
  let divisor = leastDivisor(scene, QUICK_SAMPLES);
  while (divisor > finest && lossAt(frame, divisor) > MOST_LOSS * lambda)
    divisor = Math.max(finest, Math.floor(0.7 * divisor));
  return divisor;
}
