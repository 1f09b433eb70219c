import type { Box, Size } from '../image/geometry';
import { createMask, forEachRun, halveMask, maskBounds, type Mask } from '../image/mask';
import { halfSize } from '../image/picture';
import { slider, snapToGrid, type NumberParam, type Values, type ValuesOf } from './params';
import type { DepthMap } from './pixels';

/** A depth model, by id, with its values. Depth runs from 0 (far) to 1 (near) and is linear in disparity. */
export interface Depth {
  readonly model: string;
  readonly values: Values;
}

export interface SceneRegion {
  /** From 1. It names the region from frame to frame, and is its grey level in a label map. */
  readonly label: number;
  readonly mask: Mask;
  readonly depth: Depth;
  /** Its pixels are worth more bits. This steers the encoder, and is not in the cues. */
  readonly isOfInterest?: boolean;
  /** The depth that standing on the ground has given it. This is for the editor, and is not in the cues. */
  readonly standsAt?: number;
}

/** A floating window: a black strip at one side of that side's eye, which brings the edge of the picture forward. */
const windowSlider = (side: string): NumberParam =>
  slider(`Window, ${side}`, [0, 10], 0, {
    hint: `How far the ${side} edge floats in front of the screen, in percent of the width`,
    steps: 100,
    unit: '%',
  });

export const stereoParams = {
  parallax: slider('Parallax', [0, 10], 2.5, {
    hint: 'The whole far-to-near range, in percent of the width',
    steps: 100,
    unit: '%',
  }),
  convergence: slider('Convergence', [0, 1], 0.65, { hint: 'The depth that lies on the screen' }),
  leftWindow: windowSlider('left'),
  rightWindow: windowSlider('right'),
};
export type StereoSettings = ValuesOf<typeof stereoParams>;

/** Stereo flattens with the picture in a fade, so that nothing jumps when the picture comes back. */
export function faded(
  { parallax, convergence, leftWindow, rightWindow }: StereoSettings,
  level: number,
): StereoSettings {
  return {
    parallax: snapToGrid(stereoParams.parallax, level * parallax),
    convergence,
    leftWindow: snapToGrid(stereoParams.leftWindow, level * leftWindow),
    rightWindow: snapToGrid(stereoParams.rightWindow, level * rightWindow),
  };
}

/** Everything known about the depth of one frame. */
export interface Scene extends Size {
  readonly background: Depth;
  /** From back to front. */
  readonly regions: readonly SceneRegion[];
  readonly stereo: StereoSettings;
  /** In a fade, how much of the picture shows. `stereo` has been flattened to that. It is not in the cues. */
  readonly fadeLevel?: number;
  /** Depth that has no model (Zhang's μ = 2), for the layers that read it. It is at the footage's full size. */
  readonly pixels?: DepthMap;
  /** The picture inside a letterbox or pillarbox. The bars around it stay as they are, on the screen. */
  readonly active?: Box;
  /** How many frames of its shot come before it. Depth is never steadied with frames from further back. */
  readonly framesIntoShot: number;
}

/** Model values are shares of the picture, so only the masks change with its size. */
export function halveScene(scene: Scene): Scene {
  const regions = scene.regions.map((region) => ({
    ...region,
    mask: halveMask(region.mask, createMask(halfSize(scene))),
  }));
  const { active } = scene;
  const half = active && { left: active.left >> 1, top: active.top >> 1, ...halfSize(active) };
  return { ...scene, ...halfSize(scene), regions, active: half };
}

const SMALL_PIXELS = 320 * 240;

/** Small enough to read quickly. */
export function shrunk(scene: Scene): Scene {
  return scene.width * scene.height <= SMALL_PIXELS ? scene : shrunk(halveScene(scene));
}

/** Each pixel's frontmost label, or 0 for the background. */
export function labelMap(scene: Scene): Mask {
  const labels = createMask(scene);
  for (const { mask, label } of scene.regions) {
    const bounds = maskBounds(mask);
    if (bounds)
      forEachRun(mask, bounds, (y, start, end) =>
        labels.data.fill(label, y * scene.width + start, y * scene.width + end),
      );
  }
  return labels;
}
