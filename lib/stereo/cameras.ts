import { converted, frameOfPicture, pictureOfFrame } from '../image/convert';
import { copyPixels, Frame, holding, using, type Hold } from '../image/frame';
import type { Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { deband } from '../depth/deband';
import { BLACK, colourOf, lumaOf, mixColours } from './colours';
import { completeDisparity } from './disparity';
import { fillView } from './fill';
import { disocclusionsIn } from './fill/disocclusions';
import { inpaintDisocclusions } from './fill/inpaint';
import { withSoftEdgesSettled } from './soft';
import { smoothSeams } from './soft/seams';
import { tearOf, UNSEEN, View } from './view';
import { warp } from './warp';

export interface Camera {
  readonly picture: Picture;
  /** In pixels, between this camera and the other. 0 is unknown. */
  readonly disparity: Plane;
  /** What the disparities were rounded to. */
  readonly step: number;
}

interface Moved {
  readonly view: View;
  readonly layMattes: () => void;
  /** Pixel -> from 0 to 1, how surely it shows what it should. */
  readonly trust: Float32Array;
}

/** Two cameras see the same surface where their disparities are this near, in pixels. */
const SAME_SURFACE = 2;
/** Where they do not, the nearer counts for this many times more. */
const NEARER = 16;
/** The far side is in doubt this near an edge, where it was only estimated. */
const DOUBTED_RIM = 4;
/** Out of 255, for a disparity that was only guessed. */
const GUESSED_TRUST = 40;
const LEAST_TRUST = 0.05;
const LUMA_RANGE = 876;

/** White where a pixel's disparity was measured, and it is clear of the soft edge of anything nearer. */
function trustIn({ width, height, data: given }: Plane, { data }: Plane, tear: number): Int32Array {
  const trust = new Int32Array(width * height);
  for (let pixel = 0; pixel < data.length; pixel++) {
    const isNearer = (other: number): boolean => data[other] > data[pixel] + tear;
    let level = given[pixel] > 0 ? 255 : GUESSED_TRUST;
    for (let reach = 1; reach <= DOUBTED_RIM; reach++) {
      const down = reach <= DOUBTED_RIM / 2 ? reach * width : 0;
      if (
        isNearer(pixel - reach) ||
        isNearer(pixel + reach) ||
        isNearer(pixel - down) ||
        isNearer(pixel + down)
      )
        level = Math.min(level, (255 * (reach - 1)) / DOUBTED_RIM);
    }
    trust[pixel] = colourOf(512, lumaOf(BLACK) + (level * LUMA_RANGE) / 255, 512);
  }
  return trust;
}

function moved({ picture, disparity, step }: Camera, gain: number, hold: Hold): Moved {
  const given = deband(completeDisparity(disparity, picture), step);
  const colours = hold(using(frameOfPicture(picture), (rgb) => converted(rgb, 'xv30le')));
  const { depth, softEdges = new Float32Array(0) } = using(
    Frame.copyOf('grayf32le', given, given.data),
    (soft) => withSoftEdgesSettled({ colours, depth: soft }, Math.abs(gain), Infinity),
  );
  const displacement = { depth: hold(depth), still: 0, gain };
  const plane = { ...given, data: depth.floats().slice() };
  const view = hold(View.allocate(picture));
  using(Frame.copyOf('xv30le', plane, trustIn(disparity, plane, tearOf(gain))), (levels) =>
    warp(levels, displacement, [view], 'draft'),
  );
  const levels = view.colours.words();
  const trust = Float32Array.from(view.depth.floats(), (depth, pixel) =>
    depth === UNSEEN ? LEAST_TRUST : LEAST_TRUST + (lumaOf(levels[pixel]) - lumaOf(BLACK)) / LUMA_RANGE,
  );
  const { mattes } = warp(colours, displacement, [view], 'best');
  function layMattes(): void {
    mattes.layOver(view, displacement);
    smoothSeams(view, softEdges, displacement);
  }
  return { view, trust, layMattes };
}

function merge(left: Moved, right: Moved, position: number): void {
  const colours = left.view.colours.words();
  const others = right.view.colours.words();
  const depths = left.view.depth.floats();
  right.view.depth.floats().forEach((depth, pixel) => {
    if (depth === UNSEEN) return;
    const lead = depth - depths[pixel];
    const own = (1 - position) * left.trust[pixel] * (lead < -SAME_SURFACE ? NEARER : 1);
    const other = position * right.trust[pixel] * (lead > SAME_SURFACE ? NEARER : 1);
    const share = depths[pixel] === UNSEEN ? 1 : other / (own + other);
    colours[pixel] = mixColours(colours[pixel], others[pixel], Math.round(256 * share));
    if (share > 0.5) depths[pixel] = depth;
  });
}

/** Leaves the result in the left camera's view. */
function drawFromBoth(left: Moved, right: Moved, position: number): void {
  const { view } = left;
  merge(left, right, position);
  // What neither camera sees lies in slits between near things, which give exemplars nothing to match.
  inpaintDisocclusions(disocclusionsIn(view), view, tearOf(position), false);
  copyPixels(view.colours, right.view.colours);
  copyPixels(view.depth, right.view.depth);
  right.layMattes();
  left.layMattes();
  const colours = view.colours.words();
  const others = right.view.colours.words();
  colours.forEach(
    (colour, pixel) => (colours[pixel] = mixColours(colour, others[pixel], Math.round(256 * position))),
  );
}

/** The view at `position` of the way from the left camera to the right one, which fills in what the left cannot see. */
export function viewBetween(leftCamera: Camera, position: number, rightCamera?: Camera): Picture {
  if (position === 0) return leftCamera.picture;
  if (position === 1 && rightCamera) return rightCamera.picture;
  return holding((hold) => {
    const left = moved(leftCamera, -position, hold);
    if (rightCamera) drawFromBoth(left, moved(rightCamera, 1 - position, hold), position);
    else {
      fillView(left.view, tearOf(position), 'best');
      left.layMattes();
    }
    return pictureOfFrame(left.view.colours);
  });
}
