import { boxBlur } from '../../image/filters';
import { createMask, placeMask, type Mask } from '../../image/mask';
import { cropPicture, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { coarseToFine } from '../band';
import { CutGraph } from '../cut-graph';
import { BACKGROUND, OBJECT, UNMARKED } from '../trimap';
import { SURE } from './evidence';
import { sizeOf, type TrackingWindow } from './window';

/** Log-odds that each pixel of a window is the subject's, in steps of `1 / STEPS`. All outside it is background. */
export interface Belief {
  readonly window: TrackingWindow;
  readonly odds: Int8Array;
}

const STEPS = 12;
const SMOOTHNESS = 1;
/** Where the odds all around are stronger than this, the cut need not look. */
const SETTLED = 2.5;

export function beliefOf(window: TrackingWindow, gain: Plane): Belief {
  const { data } = gain;
  const odds = new Int8Array(data.length);
  for (let pixel = 0; pixel < odds.length; pixel++) odds[pixel] = Math.floor(data[pixel] * STEPS + 0.5);
  return { window, odds };
}

/** A belief's log-odds for each pixel of another window. */
export function oddsOver(window: TrackingWindow, belief?: Belief): Float32Array {
  const { width, height, data } = createPlane(sizeOf(window));
  data.fill(-SURE);
  if (!belief) return data;
  const { box, halvings } = belief.window;
  const own = sizeOf(belief.window);
  for (let y = 0; y < height; y++) {
    const row = (window.box.top + (y << window.halvings) - box.top) >> halvings;
    for (let x = 0; x < width && row >= 0 && row < own.height; x++) {
      const column = (window.box.left + (x << window.halvings) - box.left) >> halvings;
      if (column >= 0 && column < own.width)
        data[y * width + x] = belief.odds[row * own.width + column] / STEPS;
    }
  }
  return data;
}

/** The graph cut that best fits the odds and the picture's edges, as a mask of the whole frame. */
export function cutByGain(picture: Picture, window: TrackingWindow, gain: Plane): Mask {
  const around = boxBlur(gain, 2).data;
  const trimap = createMask(gain);
  for (let pixel = 0; pixel < around.length; pixel++) {
    trimap.data[pixel] =
      around[pixel] > SETTLED && gain.data[pixel] > 0
        ? OBJECT
        : around[pixel] < -SETTLED && gain.data[pixel] < 0
          ? BACKGROUND
          : UNMARKED;
  }
  const cut = coarseToFine(
    cropPicture(picture, window.box),
    createMask(window.box),
    window.halvings,
    (small) => new CutGraph(small, SMOOTHNESS, trimap).solve((pixel) => gain.data[pixel]),
  );
  return placeMask(cut, window.box, picture);
}
