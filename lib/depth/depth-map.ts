import { forEachRun } from '../image/mask';
import { createPlane, type Plane } from '../image/plane';
import { backgroundFootprint, footprintOf, type Footprint } from './footprint';
import { modelOf } from './models';
import type { MonocularHints } from './monocular/hints';
import { rounded } from './rounding';
import type { Scene } from './scene';

/** Whether `renderDepth` needs the picture's hints for this scene. */
export function readsPicture({ background, regions }: Scene): boolean {
  return [background, ...regions.map(({ depth }) => depth)].some(({ model, values }) =>
    modelOf(model).readsPicture?.(values),
  );
}

export function readsPixels({ background, regions }: Scene): boolean {
  return [background, ...regions.map(({ depth }) => depth)].some(({ model }) => modelOf(model).readsPixels);
}

/** `beforeRegion` sees the map with all that lies behind each region that is in sight. */
export function renderDepth(
  scene: Scene,
  hints?: MonocularHints,
  map = createPlane(scene),
  beforeRegion?: (index: number, footprint: Footprint, beneath: Plane) => void,
): Plane {
  const size = { width: scene.width, height: scene.height };
  const { data } = map;
  const rowOf = (y: number): Float32Array => data.subarray(y * size.width, (y + 1) * size.width);

  const { pixels } = scene;
  const { model, values } = scene.background;
  const background = modelOf(model).surface(values, {
    footprint: backgroundFootprint(size),
    rounding: 0,
    size,
    hints,
    pixels,
  });
  for (let y = 0; y < size.height; y++) background(rowOf(y), y, 0, size.width);

  for (const [index, { mask, depth }] of scene.regions.entries()) {
    const footprint = footprintOf(mask);
    if (!footprint) continue;
    beforeRegion?.(index, footprint, map);
    const rounding = depth.values.rounding as number;
    const flat = modelOf(depth.model).surface(depth.values, {
      footprint,
      rounding,
      beneath: { ...size, data },
      size,
      hints,
      pixels,
    });
    const surface = rounding > 0 ? rounded(flat, rounding, mask, footprint.bounds) : flat;
    forEachRun(mask, footprint.bounds, (y, start, end) => surface(rowOf(y), y, start, end));
  }
  for (let y = 0; scene.active && y < size.height; y++) {
    const { left, top, width, height } = scene.active;
    const isInside = y >= top && y < top + height;
    rowOf(y)
      .fill(scene.stereo.convergence, 0, left)
      .fill(scene.stereo.convergence, isInside ? left + width : 0);
  }
  return map;
}
