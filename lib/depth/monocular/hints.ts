import { fitMotion, motionAgainst } from '../../image/camera-motion';
import { boxBlur } from '../../image/filters';
import { spreadOverPixels, type PatchFlow } from '../../image/flow';
import { clamp, type Size } from '../../image/geometry';
import { planeOf, type Plane } from '../../image/plane';
import type { Thumbnail } from './thumbnail';

/**
 * The three features of Zhang's Eq. 7 and one of our own, each from 0 (far) to 1 (near), on the thumbnail's grid. Their
 * scales are fixed: stretching each frame to its own range would make the whole picture pump.
 */
export interface MonocularHints {
  readonly haze: Plane;
  readonly motion: Plane;
  readonly defocus: Plane;
  readonly layout: Plane;
  /** Along the picture's edges. It is linear, so it is run once, on the hints' weighted sum. */
  readonly smooth: (plane: Plane) => Plane;
}

/** Keeps a dark picture from taking its own shadows for the sky's light. */
const MIN_AIRLIGHT = 0.6;
/** Motion, in cells a frame, that counts as half near. */
const HALF_MOTION = 0.25;
/** Mean squared contrast below which there is no detail to judge focus by. */
const MIN_DETAIL = 6e-4;
/** Fine over coarse contrast: a third on any smooth slope, and 0.58 or more on a crisp edge or texture. */
const BLURRED_RATIO = 0.36;
const SHARP_RATIO = 0.66;

/** Transmission under the dark channel prior (He, Sun and Tang, 2009). */
export function hazeHint({ dark }: Thumbnail): Plane {
  const airlight = boxBlur(dark, 4).data.reduce((most, value) => Math.max(most, value), MIN_AIRLIGHT);
  return planeOf(dark, (at) => clamp(1 - dark.data[at] / airlight, 0, 1));
}

export function defocusHint(thumbnail: Thumbnail): Plane {
  const fine = boxBlur(thumbnail.fineDetail, 2).data;
  const coarse = boxBlur(thumbnail.coarseDetail, 2).data;
  return planeOf(thumbnail.luma, (at) => {
    const ratio = Math.sqrt(Math.max(fine[at], 0) / (coarse[at] + MIN_DETAIL));
    return clamp((ratio - BLURRED_RATIO) / (SHARP_RATIO - BLURRED_RATIO), 0, 1);
  });
}

/** `flow` spans `frames` of them. */
export function motionHint(flow: PatchFlow, size: Size, frames = 1): Plane {
  const moved = motionAgainst(flow, fitMotion(flow)).data;
  return spreadOverPixels(
    planeOf(flow.dx, (at) => (flow.trust.data[at] * moved[at]) / (moved[at] + HALF_MOTION * frames)),
    size,
  );
}
