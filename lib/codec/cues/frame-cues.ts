import { fillOutlines, traceOutlines, type Outline } from '../../contour/outline';
import { createDepth } from '../../depth/models';
import { createDepthMap, type DepthMap } from '../../depth/pixels';
import type { Depth, Scene, StereoSettings } from '../../depth/scene';
import type { BufferPool } from '../../image/buffer-pool';
import type { Box, Size } from '../../image/geometry';
import { composeLayers, type MapLayers } from './map-layers';

export interface RegionCues {
  readonly label: number;
  readonly outlines: readonly Outline[];
  readonly depth: Depth;
}

/** A scene with outlines in place of masks: Zhang's Γ, and small enough to hold by the GOP. */
export interface FrameCues {
  readonly background: Depth;
  readonly regions: readonly RegionCues[];
  readonly stereo: StereoSettings;
  /** A decoded frame's map is whole, or else in layers. An encoder's goes to a `MapWriter`. */
  readonly pixels?: DepthMap;
  readonly layers?: MapLayers;
  /** The same throughout a GOP. */
  readonly active?: Box;
  /** Counted no further than `LONG_INTO_SHOT`. */
  readonly framesIntoShot: number;
}

export const LONG_INTO_SHOT = 63;

export function cuesOfScene(scene: Scene): FrameCues {
  const { background, regions, stereo, framesIntoShot, active } = scene;
  const traced = regions.map(({ label, mask, depth }) => ({ label, depth, outlines: traceOutlines(mask) }));
  return {
    background,
    stereo,
    active,
    framesIntoShot: Math.min(framesIntoShot, LONG_INTO_SHOT),
    regions: traced.filter(({ outlines }) => outlines.length > 0),
  };
}

export function sceneOfCues(
  { background, regions, stereo, framesIntoShot, pixels, layers, active }: FrameCues,
  size: Size,
  buffers?: BufferPool,
): Scene {
  const filled = regions.map(({ label, outlines, depth }, index) => ({
    label,
    depth,
    mask: fillOutlines(outlines, size, buffers?.mask(`region ${index}`, size)),
  }));
  return {
    width: size.width,
    height: size.height,
    background,
    stereo,
    framesIntoShot,
    pixels: layers ? composeLayers(layers, filled, buffers?.map(size) ?? createDepthMap(size)) : pixels,
    ...(active && { active }),
    regions: filled,
  };
}

/** What a frame without usable cues shows: everything on the screen's plane, at any parallax. */
export const FLAT_CUES: FrameCues = {
  background: createDepth('planar', { depth: 0.5 }),
  regions: [],
  framesIntoShot: 0,
  stereo: { parallax: 0, convergence: 0.5, leftWindow: 0, rightWindow: 0 },
};
