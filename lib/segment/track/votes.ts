import { PATCH_STRIDE, type PatchFlow } from '../../image/flow';
import type { Mask } from '../../image/mask';
import { PATCH_SIDE } from '../../image/patch';
import { colourDistance, wordsOf, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';

/** Colour distance (the sum over channels) at which a pixel is half believed to be the one that moved there. */
const MATCH_SCALE = 16;
const likeness = Float32Array.from({ length: 766 }, (_, distance) => 1 / (1 + (distance / MATCH_SCALE) ** 3));
/** A patch's cost at which its votes count half. */
const COST_SCALE = 0.002;

/** Each pixel lies in this many patches. */
const OVERLAP = (PATCH_SIDE / PATCH_STRIDE) ** 2;

/**
 * How well each pixel of `to` is explained as one with `label` that the patches brought there, from 0 to
 * about 1. `scale` is how many pixels of the pictures one pixel of the flow stands for.
 */
export function supportFrom(
  flow: PatchFlow,
  scale: number,
  { from, to }: { from: Picture; to: Picture },
  mask: Mask,
  label: number,
): Plane {
  const { width, height } = from;
  const source = wordsOf(from);
  const target = wordsOf(to);
  const support = createPlane(from);
  const { data } = support;
  const side = PATCH_SIDE * scale;
  for (let at = 0; at < flow.cost.data.length; at++) {
    if (flow.cost.data[at] === Infinity) continue;
    const weight = 1 / (1 + flow.cost.data[at] / COST_SCALE) / OVERLAP;
    const dx = Math.round(flow.dx.data[at] * scale);
    const dy = Math.round(flow.dy.data[at] * scale);
    const left = (at % flow.cost.width) * PATCH_STRIDE * scale;
    const top = Math.floor(at / flow.cost.width) * PATCH_STRIDE * scale;
    const startX = Math.max(left, -dx);
    const endX = Math.min(left + side, width, width - dx);
    const shift = dy * width + dx;
    for (let y = Math.max(top, -dy); y < Math.min(top + side, height, height - dy); y++) {
      for (let pixel = y * width + startX; pixel < y * width + endX; pixel++) {
        if (mask.data[pixel] === label)
          data[pixel + shift] += weight * likeness[colourDistance(source[pixel], target[pixel + shift])];
      }
    }
  }
  return support;
}

/** How far beyond its own square a patch carries the outline's distance field, in pixels. */
const SHAPE_MARGIN = 3;
/** A faint vote that every pixel gets, so that one which no good patch reaches is outside. */
const OUTSIDE = { insideBy: -4, weight: 0.1 };

/** The old outline's distance field as the subject's patches carry it. */
export function carryShape(flow: PatchFlow, inside: Plane): Plane {
  const { width, height, data: source } = inside;
  const carried = createPlane(inside);
  const sums = carried.data;
  const weights = new Float32Array(sums.length);
  for (let at = 0; at < flow.cost.data.length; at++) {
    if (flow.cost.data[at] === Infinity) continue;
    const weight = 1 / (1 + flow.cost.data[at] / COST_SCALE);
    // The new pixel at source + whole reads the old field `part` of the way back towards the pixel before.
    const wholeX = Math.floor(flow.dx.data[at]);
    const wholeY = Math.floor(flow.dy.data[at]);
    const partX = flow.dx.data[at] - wholeX;
    const partY = flow.dy.data[at] - wholeY;
    const left = (at % flow.cost.width) * PATCH_STRIDE - SHAPE_MARGIN;
    const top = Math.floor(at / flow.cost.width) * PATCH_STRIDE - SHAPE_MARGIN;
    const side = PATCH_SIDE + 2 * SHAPE_MARGIN;
    const startX = Math.max(left, 0, -wholeX);
    const endX = Math.min(left + side, width, width - wholeX);
    const shift = wholeY * width + wholeX;
    for (let y = Math.max(top, 0, -wholeY); y < Math.min(top + side, height, height - wholeY); y++) {
      const up = y > 0 ? width : 0;
      for (let x = startX, pixel = y * width + startX; x < endX; x++, pixel++) {
        const before = x > 0 ? pixel - 1 : pixel;
        const here = source[pixel] + (source[before] - source[pixel]) * partX;
        const above = source[pixel - up] + (source[before - up] - source[pixel - up]) * partX;
        sums[pixel + shift] += weight * (here + (above - here) * partY);
        weights[pixel + shift] += weight;
      }
    }
  }
  for (let pixel = 0; pixel < sums.length; pixel++)
    sums[pixel] = (sums[pixel] + OUTSIDE.weight * OUTSIDE.insideBy) / (weights[pixel] + OUTSIDE.weight);
  return carried;
}
