// Each of these says, from 0 to 1, how much each pixel stands out as a subject's.
import { fitMotion, residualFlow } from '../../image/camera-motion';
import { boxBlur } from '../../image/filters';
import { patchFlowBetween, spreadOverPixels } from '../../image/flow';
import { clamp } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { createPlane, planeOf, type Plane } from '../../image/plane';
import { lumaOf } from '../../image/pyramid';
import { barrierDistance, rimCosts } from './barrier-distance';

const RIM_PATCHES = 2;
const RIM_PIXELS = 3;
/** The bottom is background as far as it moves with the camera. Near ground has parallax, so its motion counts for little. */
const BOTTOM_WEIGHT = 0.2;
/** Motion counts fully from this share of the liveliest patches' on, so that a body counts beside its swinging limbs. */
const FULL_MOTION = 0.6;
const LIVELIEST = 0.98;
/** In pixels. Less is noise, however still the rest is. */
const LEAST_MOTION = 0.5;
/** How much of the verdict rests on colour, which tells a subject from its shadow and from water. */
const COLOUR_SHARE = 0.7;
const HUE_WEIGHT = 1.5;
/** A subject is this share of a map's range nearer than what lies to both sides of it, or more. */
const FULL_STEP = 0.2;
/** Below this, a plane holds nothing worth stretching to full strength. */
const LEAST_PEAK = 0.5;

function quantileOf({ data }: Plane, share: number): number {
  return data.slice().sort()[Math.floor(share * (data.length - 1))];
}

function medianOfNeighbours(plane: Plane): Plane {
  const { width, height, data } = plane;
  const around = new Float32Array(9);
  return planeOf(plane, (pixel) => {
    for (let at = 0; at < 9; at++) {
      const x = clamp((pixel % width) + (at % 3) - 1, 0, width - 1);
      const y = clamp(Math.floor(pixel / width) + Math.floor(at / 3) - 1, 0, height - 1);
      around[at] = data[y * width + x];
    }
    return around.sort()[4];
  });
}

/** By patch. Ground and walls have parallax too, but theirs changes smoothly out to the rim, where a subject's has an edge all round. */
function enclosedMotion(from: Plane, to: Plane): Plane {
  const flow = patchFlowBetween(from, to);
  const { dx, dy } = residualFlow(flow, fitMotion(flow));
  const starts = rimCosts(dx, RIM_PATCHES, (at) => BOTTOM_WEIGHT * Math.hypot(dx.data[at], dy.data[at]));
  const across = barrierDistance(medianOfNeighbours(dx), starts);
  const down = barrierDistance(medianOfNeighbours(dy), starts);
  const motion = planeOf(dx, (at) => Math.hypot(across[at], down[at]));
  const full = Math.max(LEAST_MOTION, FULL_MOTION * quantileOf(motion, LIVELIEST));
  return planeOf(motion, (at) => Math.min(1, motion.data[at] / full));
}

function enclosedColour(picture: Picture): Plane {
  const { data } = picture;
  const starts = rimCosts(picture, RIM_PIXELS);
  const [brightness, warmth, blueness] = [
    (at: number): number => (data[at] + 2 * data[at + 1] + data[at + 2]) / 4,
    (at: number): number => HUE_WEIGHT * (data[at] - data[at + 1]),
    (at: number): number => HUE_WEIGHT * (data[at + 2] - (data[at] + data[at + 1]) / 2),
  ].map((valueAt) =>
    barrierDistance(
      boxBlur(
        planeOf(picture, (pixel) => valueAt(4 * pixel)),
        1,
      ),
      starts,
    ),
  );
  const sum = planeOf(picture, (pixel) => brightness[pixel] + warmth[pixel] + blueness[pixel]);
  const full = Math.max(1, quantileOf(sum, LIVELIEST));
  return planeOf(sum, (pixel) => Math.min(1, sum.data[pixel] / full));
}

/** What moves against the camera between a picture and others of its size, from just before and after it. */
export function motionSaliency(picture: Picture, others: readonly Picture[]): Plane {
  if (others.length === 0) return createPlane(picture);
  const luma = lumaOf(picture);
  const motions = others.map((other) => enclosedMotion(luma, lumaOf(other)));
  // A mean of roots favours what moves in all of them over what is uncovered in one.
  const meanAt = (at: number): number =>
    motions.reduce((sum, { data }) => sum + Math.sqrt(data[at]), 0) / motions.length;
  const motion = spreadOverPixels(
    planeOf(motions[0], (at) => meanAt(at) ** 2),
    picture,
  ).data;
  const colour = enclosedColour(picture).data;
  const saliency = planeOf(
    picture,
    (pixel) => motion[pixel] * (1 - COLOUR_SHARE + COLOUR_SHARE * colour[pixel]),
  );
  const peak = Math.max(LEAST_PEAK, quantileOf(saliency, 0.995));
  return planeOf(saliency, (pixel) => Math.min(1, saliency.data[pixel] / peak));
}

/** What a depth map has nearer than both sides of its row. Ground is level along a row, and a wall recedes one way. */
export function depthSaliency(depth: Plane): Plane {
  const { width, height, data } = depth;
  const full = FULL_STEP * Math.max(0.25, quantileOf(depth, 0.99) - quantileOf(depth, 0.01));
  const saliency = createPlane(depth);
  const farthestToLeft = new Float32Array(width);
  for (let row = 0; row < width * height; row += width) {
    for (let x = 0, farthest = Infinity; x < width; x++)
      farthestToLeft[x] = farthest = Math.min(farthest, data[row + x]);
    for (let x = width - 1, farthest = Infinity; x >= 0; x--) {
      farthest = Math.min(farthest, data[row + x]);
      saliency.data[row + x] = Math.min(1, (data[row + x] - Math.max(farthest, farthestToLeft[x])) / full);
    }
  }
  return saliency;
}
