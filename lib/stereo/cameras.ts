import { createPicture, mixWords, wordsOf, type Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { deband } from '../depth/deband';
import { completeDisparity } from './disparity';
import { fillView } from './fill';
import { disocclusionsIn } from './fill/disocclusions';
import { inpaintDisocclusions } from './fill/inpaint';
import type { Mattes } from './mattes';
import { tearOf, UNSEEN, viewNamed, type View } from './view';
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
  readonly mattes: Mattes;
  /** Pixel -> from 0 to 1, how surely it shows what it should. */
  readonly trustAt: (pixel: number) => number;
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

/** White where a pixel's disparity was measured, and it is clear of the soft edge of anything nearer. */
function trustIn({ width, height, data: given }: Plane, { data }: Plane, tear: number): Picture {
  const trust = createPicture({ width, height });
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
    trust.data[4 * pixel] = level;
  }
  return trust;
}

function moved({ picture, disparity, step }: Camera, gain: number): Moved {
  const depth = deband(completeDisparity(disparity, picture), step);
  const view = viewNamed('view', picture);
  const trust = viewNamed('trust', picture);
  warp(trustIn(disparity, depth, tearOf(gain)), { depth, still: 0, gain }, trust, 'draft');
  const trustAt = (pixel: number): number =>
    LEAST_TRUST + (trust.depth.data[pixel] === UNSEEN ? 0 : trust.picture.data[4 * pixel] / 255);
  return { view, trustAt, mattes: warp(picture, { depth, still: 0, gain }, view, 'best').mattes };
}

function merge(left: Moved, right: Moved, position: number): void {
  const colours = wordsOf(left.view.picture);
  const others = wordsOf(right.view.picture);
  const depths = left.view.depth.data;
  right.view.depth.data.forEach((depth, pixel) => {
    if (depth === UNSEEN) return;
    const lead = depth - depths[pixel];
    const own = (1 - position) * left.trustAt(pixel) * (lead < -SAME_SURFACE ? NEARER : 1);
    const other = position * right.trustAt(pixel) * (lead > SAME_SURFACE ? NEARER : 1);
    const share = depths[pixel] === UNSEEN ? 1 : other / (own + other);
    colours[pixel] = mixWords(colours[pixel], others[pixel], Math.round(256 * share));
    if (share > 0.5) depths[pixel] = depth;
  });
}

/** The view at `position` of the way from the left camera to the right one, which fills in what the left cannot see. */
export function viewBetween(leftCamera: Camera, position: number, rightCamera?: Camera): Picture {
  if (position === 0) return leftCamera.picture;
  if (position === 1 && rightCamera) return rightCamera.picture;
  const left = moved(leftCamera, -position);
  const right = rightCamera && moved(rightCamera, 1 - position);
  const { view } = left;
  if (right) merge(left, right, position);
  // What neither camera sees lies in slits between near things, which give exemplars nothing to match.
  if (right) inpaintDisocclusions(disocclusionsIn(view), view, tearOf(position), false);
  else fillView(view, tearOf(position), 'best');
  if (right) {
    right.view.picture.data.set(view.picture.data);
    right.mattes.layOver({ ...view, picture: right.view.picture });
  }
  left.mattes.layOver(view);
  if (right) {
    const colours = wordsOf(view.picture);
    const others = wordsOf(right.view.picture);
    colours.forEach(
      (colour, pixel) => (colours[pixel] = mixWords(colour, others[pixel], Math.round(256 * position))),
    );
  }
  return view.picture;
}
