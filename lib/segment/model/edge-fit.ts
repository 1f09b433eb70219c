import { clamp, type Box } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import type { Plane } from '../../image/plane';
import { gainFromMask } from '../colour-model';
import { cutByGain } from '../track/belief';
import { SURE } from '../track/evidence';
import { pictureIn, windowAround, type TrackingWindow } from '../track/window';
import { cropToWindow, positiveMask, sideOf } from './crops';

/** The model is a little shy of thin parts. */
const OBJECT_BIAS = 0.3;
const COLOUR_WEIGHT = 0.5;
const MOST_BY_COLOUR = 3;
/** Colour is the dearer hint, and cannot turn odds that are stronger than this. */
const UNDECIDED = 5.5;
/** How far beyond the model's outline the true one is looked for, as a share of the crop. */
export const EDGE_MARGIN = 0.03;

/** Log-odds for each pixel of a window, from the model's coarse logits and, where they are in doubt, the picture's colours. */
export function gainOfLogits(picture: Picture, window: TrackingWindow, crop: Box, logits: Plane): Plane {
  const gain = cropToWindow(logits, crop, window, -SURE);
  const { data } = gain;
  const colourGain = gainFromMask(pictureIn(window, picture), positiveMask(gain));
  for (let pixel = 0; pixel < data.length; pixel++) {
    const odds = data[pixel] + OBJECT_BIAS;
    const byColour = Math.abs(odds) < UNDECIDED ? COLOUR_WEIGHT * colourGain(pixel) : 0;
    data[pixel] = clamp(odds + clamp(byColour, -MOST_BY_COLOUR, MOST_BY_COLOUR), -SURE, SURE);
  }
  return gain;
}

/** The model's mask in and around `bounds`, with its edge put on the picture's own pixels by a graph cut. */
export function fitToEdges(picture: Picture, crop: Box, logits: Plane, bounds: Box): Mask {
  const window = windowAround([bounds], EDGE_MARGIN * sideOf(crop), picture);
  return cutByGain(picture, window, gainOfLogits(picture, window, crop, logits));
}
