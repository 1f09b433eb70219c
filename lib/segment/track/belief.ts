import { boxBlur } from '../../image/filters';
import { isInsideBox } from '../../image/geometry';
import { createMask, placeMask, type Mask } from '../../image/mask';
import { cropPicture, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { coarseToFine } from '../band';
import { CutGraph } from '../cut-graph';
import { BACKGROUND, OBJECT, UNMARKED } from '../trimap';
import { SURE } from './evidence';
import { maskIn, sizeOf, type TrackingWindow } from './window';

/** Log-odds that each pixel of a window is the subject's, in steps of `1 / STEPS`. All outside it is background. */
export interface Belief {
  readonly window: TrackingWindow;
  readonly odds: Int8Array;
}

const STEPS = 12;
const SMOOTHNESS = 1;
/** Where the odds all around are stronger than this, the cut need not look. */
const SETTLED = 2.5;
/** A rival may be the one that is wrong, so its claim can be outweighed. */
const RIVAL_COST = 4;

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

/** A belief's log-odds at a point of the picture. */
export function oddsAt({ window, odds }: Belief, x: number, y: number): number {
  if (!isInsideBox({ x, y }, window.box)) return -SURE;
  const { box, halvings } = window;
  return odds[((y - box.top) >> halvings) * sizeOf(window).width + ((x - box.left) >> halvings)] / STEPS;
}

/** Lowers the odds of the pixels that other regions hold. */
export function yieldToRivals(gain: Plane, window: TrackingWindow, taken?: Mask): void {
  if (!taken) return;
  const { data } = maskIn(window, taken);
  for (let pixel = 0; pixel < data.length; pixel++)
    if (data[pixel]) gain.data[pixel] = Math.max(-SURE, gain.data[pixel] - RIVAL_COST);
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
