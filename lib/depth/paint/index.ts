import type { Picture } from '../../image/picture';
import { renderDepth } from '../depth-map';
import { createDepth, modelOf } from '../models';
import type { MonocularHints } from '../monocular/hints';
import { createDepthMap, NEAREST } from '../pixels';
import type { Depth, Scene } from '../scene';
import { applyBrush, type Dab } from './brushes';
import { applySpreads } from './spread';

/**
 * Paint has no model, so each layer that has some becomes a map (Zhang's μ = 2): its own depth with the paint on top.
 * `dabsOf` is given a region's label, or 0 for the background.
 */
export function withPaint(
  scene: Scene,
  dabsOf: (label: number) => readonly Dab[],
  picture: Picture,
  hints?: MonocularHints,
): Scene {
  const pixels = createDepthMap(scene);
  const imported = scene.pixels?.data;

  /** `upTo` has the layer at its front, and `mask` is its own. All layers share one map, which the frontmost writes last. */
  function layerOf(upTo: Scene, depth: Depth, label: number, mask?: Uint8Array): Depth {
    const dabs = dabsOf(label);
    const isOwn = (pixel: number): boolean => !mask || mask[pixel] === 1;
    if (dabs.length === 0) {
      for (let pixel = 0; pixel < pixels.data.length && modelOf(depth.model).readsPixels; pixel++)
        if (isOwn(pixel)) pixels.data[pixel] = imported?.[pixel] ?? NEAREST / 2;
      return depth;
    }
    const map = renderDepth(upTo, hints);
    const spreads = dabs.filter(({ brush }) => brush === 'spread');
    if (spreads.length > 0) applySpreads(map, picture, spreads, isOwn);
    for (const dab of dabs) if (dab.brush !== 'spread') applyBrush(map, dab, isOwn);
    for (let pixel = 0; pixel < pixels.data.length; pixel++)
      if (isOwn(pixel)) pixels.data[pixel] = map.data[pixel] * NEAREST + 0.5;
    return createDepth('pixels');
  }

  const background = layerOf({ ...scene, regions: [] }, scene.background, 0);
  const regions = scene.regions.map((region, index) => ({
    ...region,
    depth: layerOf(
      { ...scene, regions: scene.regions.slice(0, index + 1) },
      region.depth,
      region.label,
      region.mask.data,
    ),
  }));
  return { ...scene, background, regions, pixels };
}
