// kernels/planes.ts and kernels/tracking.ts in plain TypeScript, a pixel at a time.
import { PATCH_SIDE, PATCH_STRIDE } from '@/lib/image/flow';
import { colourDistance, wordsOf } from '@/lib/image/picture';
import { createPlane } from '@/lib/image/plane';

/** Filters the rows and transposes, so that a second call does the columns. */
function blurRowsTransposed({ width, height, data }, radius: number) {
  const out = createPlane({ width: height, height: width });
  for (let y = 0; y < height; y++) {
    const row = y * width;
    let count = Math.min(radius, width);
    let sum = 0;
    for (let x = 0; x < count; x++) sum += data[row + x];
    for (let x = 0; x < width; x++) {
      if (x + radius < width) {
        sum += data[row + x + radius];
        count++;
      }
      if (x > radius) {
        sum -= data[row + x - radius - 1];
        count--;
      }
      out.data[x * height + y] = sum / count;
    }
  }
  return out;
}

/** The mean over a square window, cut to the plane at its borders. */
export function boxBlur(plane, radius: number) {
  return blurRowsTransposed(blurRowsTransposed(plane, radius), radius);
}

export function roughSignedDistance({ width, height, data: labels }) {
  const plane = createPlane({ width, height });
  const { data } = plane;
  data.fill(width + height);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      if (x > 0 && labels[at] !== labels[at - 1]) data[at] = data[at - 1] = 0.5;
      if (y > 0 && labels[at] !== labels[at - width]) data[at] = data[at - width] = 0.5;
    }
  }
  for (const step of [1, -1]) {
    for (let y = 0, at = step > 0 ? 0 : data.length - 1; y < height; y++) {
      const above = y > 0 ? step * width : 0;
      for (let x = 0; x < width; x++, at += step) {
        const back = x > 0 ? step : 0;
        const on = x < width - 1 ? step : 0;
        const straight = data[at - back] < data[at - above] ? data[at - back] : data[at - above];
        const diagonal =
          data[at - above - back] < data[at - above + on] ? data[at - above - back] : data[at - above + on];
        if (straight + 1 < data[at]) data[at] = straight + 1;
        if (diagonal + Math.SQRT2 < data[at]) data[at] = diagonal + Math.SQRT2;
      }
    }
  }
  for (let at = 0; at < data.length; at++) if (labels[at] === 0) data[at] = -data[at];
  return plane;
}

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
export function supportFrom(flow, scale: number, { from, to }, mask, label: number) {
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
export function carryShape(flow, inside) {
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

const SAMPLES = 48;
const RADIUS = 22;
const COLOUR_SCALE = 18;
/** Keeps a colour that neither side has from counting for either. */
const FLOOR = 0.01;

const nearbyLikeness = Float32Array.from(
  { length: 766 },
  (_, distance) => 1 / (1 + (distance / COLOUR_SCALE) ** 4),
);

/** A sunflower spiral, densest at its middle. */
const spiral = (along: (angle: number) => number): Int8Array =>
  Int8Array.from({ length: SAMPLES }, (_, at) =>
    Math.round(RADIUS * ((at + 1) / SAMPLES) ** 0.9 * along(at * 2.39996)),
  );
const OFFSET_X = spiral(Math.cos);
const OFFSET_Y = spiral(Math.sin);

/**
 * A local colour model with nothing to fit: the log of how much likelier a colour is among the subject's
 * pixels around a place than among the background's.
 */
export function nearbyColourGain(picture, mask): (word: number, x: number, y: number) => number {
  const { width, height } = picture;
  const words = wordsOf(picture);
  const labels = mask.data;
  return (word, centreX, centreY) => {
    let object = 0;
    let all = 0;
    let objectCount = 0;
    let count = 0;
    for (let sample = 0; sample < SAMPLES; sample++) {
      const x = centreX + OFFSET_X[sample];
      const y = centreY + OFFSET_Y[sample];
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      const weight = nearbyLikeness[colourDistance(word, words[y * width + x])];
      const label = labels[y * width + x];
      all += weight;
      object += weight * label;
      objectCount += label;
      count++;
    }
    return Math.log(
      (object / (objectCount + 2) + FLOOR) / ((all - object) / (count - objectCount + 2) + FLOOR),
    );
  };
}
