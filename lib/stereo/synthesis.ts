import type { StereoSettings } from '../depth/scene';
import type { Plane } from '../image/plane';
import { fillView } from './fill';
import { disocclusionAt } from './fill/disocclusions';
import { temporalFill } from './fill/temporal-fill';
import { removeColourBleed } from './fill/colour-bleed';
import {
  tearOf,
  viewNamed,
  type Displacement,
  type Effort,
  type OtherFrame,
  type RgbdFrame,
  type View,
} from './view';
import { warp } from './warp';

export type Eye = 'left' | 'right';

/** Viewpoints count from the camera's own, in halves of the distance between the eyes. */
export const VIEWPOINTS: Readonly<Record<Eye, number>> = { left: -1, right: 1 };

/** Right eye's x minus left eye's, in percent of the width. Positive is behind the screen. */
export function parallaxAt(depth: number, { parallax, convergence }: StereoSettings): number {
  return (convergence - depth) * parallax;
}

/** Of the view from `viewpoint`. */
export function displacementOf(depth: Plane, stereo: StereoSettings, viewpoint: number): Displacement {
  return { depth, still: stereo.convergence, gain: (-viewpoint * stereo.parallax * depth.width) / 200 };
}

export interface SynthesisOptions {
  readonly effort?: Effort;
  /** Frames of the same shot that may have seen what this one hides, from the nearest in time. */
  readonly others?: readonly OtherFrame[];
  /** To draw over. */
  readonly view?: View;
}

/** The view from beside the camera, by depth-image-based rendering. */
export function synthesize(
  own: RgbdFrame,
  stereo: StereoSettings,
  viewpoint: number,
  { effort = 'fine', others = [], view = viewNamed('view', own.picture) }: SynthesisOptions = {},
): View {
  const displacement = displacementOf(own.depth, stereo, viewpoint);
  if (displacement.gain === 0) {
    view.picture.data.set(own.picture.data);
    view.depth.data.set(own.depth.data);
    view.filled.data.fill(0);
    return view;
  }
  const { mattes, unseen } = warp(own.picture, displacement, view, effort);
  const disocclusions = unseen
    .map((pixel) => disocclusionAt(view, pixel))
    .filter((disocclusion) => disocclusion !== undefined);
  const fromOtherFrames =
    others.length > 0 ? () => temporalFill(disocclusions, view, own, displacement, others) : undefined;
  if (effort !== 'draft') removeColourBleed(disocclusions, view, tearOf(displacement.gain));
  fillView(view, tearOf(displacement.gain), effort, disocclusions, fromOtherFrames);
  mattes.layOver(view);
  return view;
}
