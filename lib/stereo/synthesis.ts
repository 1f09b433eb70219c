import type { StereoSettings } from '../depth/scene';
import { converted, convertPixels, frameOfPicture, pictureOfFrame } from '../image/convert';
import { Frame, holding, using } from '../image/frame';
import type { Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { drawDrafts } from './draft';
import { fillView } from './fill';
import { disocclusionsFrom, type Disocclusion } from './fill/disocclusions';
import { removeColourBleed } from './fill/colour-bleed';
import { fillSlits, isSlit } from './fill/slits';
import { withSoftEdgesSettled } from './soft';
import { smoothSeams } from './soft/seams';
import { tearOf, View, type Displacement, type Effort, type OtherFrame, type RgbdFrame } from './view';
import { warp } from './warp';

export type Eye = 'left' | 'right';

/** Viewpoints count from the camera's own, in halves of the distance between the eyes. */
export const VIEWPOINTS: Readonly<Record<Eye, number>> = { left: -1, right: 1 };

/** Right eye's x minus left eye's, in percent of the width. Positive is behind the screen. */
export function parallaxAt(depth: number, { parallax, convergence }: StereoSettings): number {
  return (convergence - depth) * parallax;
}

/** Of the view from `viewpoint`. */
export function displacementOf(depth: Frame, stereo: StereoSettings, viewpoint: number): Displacement {
  return { depth, still: stereo.convergence, gain: (-viewpoint * stereo.parallax * depth.width) / 200 };
}

export interface SynthesisOptions {
  readonly effort?: Effort;
  /** Frames of the same shot that may have seen what this one hides, from the nearest in time. */
  readonly others?: readonly OtherFrame[];
  /** The pixels that were filled will be shown. A draft marks them only then. */
  readonly showsFilled?: boolean;
}

/** Draws the view from beside the camera, by depth-image-based rendering. A second view is from the opposite viewpoint. A draft takes colours in any format. */
export function synthesize(
  own: RgbdFrame,
  stereo: StereoSettings,
  viewpoint: number,
  views: readonly View[],
  { effort = 'fine', others = [], showsFilled = false }: SynthesisOptions = {},
): void {
  const first = displacementOf(own.depth, stereo, viewpoint);
  if (first.gain === 0) {
    for (const view of views) {
      convertPixels(own.colours, view.colours);
      view.filled.bytes().fill(0);
    }
    return;
  }
  if (effort === 'draft') return drawDrafts(own.colours, first, views, showsFilled);
  const tear = tearOf(first.gain);
  const sparesSlits = effort === 'fine' && Boolean(own.softEdges?.length);
  const { mattes, unseen } = warp(own.colours, first, views, effort);
  views.forEach((view, index) => {
    const displacement = index === 0 ? first : { ...first, gain: -first.gain };
    const disocclusions: Disocclusion[] = [];
    const slits: Disocclusion[] = [];
    for (const found of disocclusionsFrom(view, unseen[index]))
      (sparesSlits && isSlit(found, view) ? slits : disocclusions).push(found);
    removeColourBleed(disocclusions, view, tear);
    fillView(
      view,
      tear,
      effort,
      disocclusions,
      others.length > 0 ? { own, displacement, others } : undefined,
    );
    fillSlits(slits, view);
    mattes.layOver(view, displacement);
    if (own.softEdges) smoothSeams(view, own.softEdges, displacement);
  });
}

/** The same for a picture and depth outside the frame pool. */
export function synthesizePicture(
  picture: Picture,
  depth: Plane,
  stereo: StereoSettings,
  viewpoint: number,
  effort?: Effort,
): Picture {
  return holding((hold) => {
    const given = {
      colours: hold(using(frameOfPicture(picture), (rgb) => converted(rgb, 'xv30le'))),
      depth: hold(Frame.copyOf('grayf32le', depth, depth.data)),
    };
    const own = withSoftEdgesSettled(given, Math.abs(displacementOf(given.depth, stereo, viewpoint).gain));
    hold(own.depth);
    const view = hold(View.allocate(picture));
    synthesize(own, stereo, viewpoint, [view], { effort });
    return pictureOfFrame(view.colours);
  });
}
