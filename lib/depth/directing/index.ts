// What the artist does to a map is worked into the map itself, so a player needs to know nothing of it.
import { clamp, mix } from '../../image/geometry';
import { forEachRun, maskBounds, type Mask } from '../../image/mask';
import { createDepth } from '../models';
import { relief, type ReliefValues } from '../models/relief';
import { NEAREST, type DepthMap } from '../pixels';
import { USUAL_ROUNDING } from '../rounding';
import { labelMap, type Depth, type Scene, type SceneRegion } from '../scene';
import { makeEdgeExact } from './exact-edge';

const BINS = 1024;

const isRelief = ({ depth }: SceneRegion): boolean => depth.model === relief.id;

/** How a region starts: with the map's relief if it lies on one, and otherwise as a rounded card. */
export function startingDepth(isOverMap: boolean): Depth {
  return isOverMap ? createDepth(relief.id) : createDepth('planar', { rounding: USUAL_ROUNDING });
}

/** From 0 to 1: the levels that these shares of a mask's pixels lie behind. */
export function levelsWithin({ width, data }: DepthMap, mask: Mask, shares: readonly number[]): number[] {
  const counts = new Float64Array(BINS);
  const bounds = maskBounds(mask);
  if (!bounds) return shares.map(() => 0.5);
  forEachRun(mask, bounds, (y, start, end) => {
    for (let pixel = y * width + start; pixel < y * width + end; pixel++) counts[data[pixel] >> 6]++;
  });
  const total = counts.reduce((sum, count) => sum + count);
  return shares.map((share) => {
    let left = share * total;
    let bin = 0;
    while (bin < BINS - 1 && left >= counts[bin]) left -= counts[bin++];
    return (bin + left / (counts[bin] || 1)) / BINS;
  });
}

/**
 * Makes the map's edges exact along the regions' outlines, and turns each region that keeps its relief into a plain
 * reader of the map. `steadyLevels` has, by label, the level that a steadied region's middle is held to.
 */
export function withRegionsOnMap(scene: Scene, steadyLevels?: ReadonlyMap<number, number>): Scene {
  const { background, pixels: given } = scene;
  const isOnMap = background.model === 'pixels';
  const outlined = scene.regions.filter(
    (region) => isRelief(region) || (isOnMap && region.depth.model !== 'pixels'),
  );
  if (outlined.length === 0) return scene;
  const withReliefAs = (depthOf: (values: ReliefValues) => Depth): SceneRegion[] =>
    scene.regions.map((region) =>
      isRelief(region) ? { ...region, depth: depthOf(region.depth.values as ReliefValues) } : region,
    );
  if (!given) return { ...scene, regions: withReliefAs(() => startingDepth(false)) };

  const exact = { ...given, data: given.data.slice() };
  const labels = labelMap({ ...scene, regions: outlined });
  const placed = outlined.flatMap((region) => {
    const bounds = maskBounds(region.mask);
    if (bounds) makeEdgeExact(exact, labels, region.label, bounds);
    return bounds && isRelief(region) ? { ...region, bounds } : [];
  });
  const pixels = { ...exact, data: exact.data.slice() };
  for (const { label, mask, bounds, depth } of placed) {
    const { pull, relief: gain, steady } = depth.values as ReliefValues;
    const [middle] = levelsWithin(exact, mask, [0.5]);
    const offset = NEAREST * (mix(middle, steadyLevels?.get(label) ?? middle, steady) + pull - gain * middle);
    forEachRun(mask, bounds, (y, start, end) => {
      for (let pixel = y * pixels.width + start; pixel < y * pixels.width + end; pixel++)
        pixels.data[pixel] = clamp(gain * exact.data[pixel] + offset + 0.5, 0, NEAREST);
    });
  }
  // It keeps its place among the rest when the background's range is changed.
  const regions = withReliefAs(({ rounding }) =>
    createDepth('pixels', { ...(isOnMap && background.values), rounding }),
  );
  return { ...scene, pixels, regions };
}
