import { clamp, distance, mix } from '../image/geometry';
import { snapCorner } from './mesh';
import type { Corner, Mesh } from './params';

/** A joint at this depth lies in the plane that the figure stands in. */
export const LEVEL = 0.5;

/** Left and right are the person's own. Places are those of someone who faces us, in shares of their box. */
// prettier-ignore
const JOINTS: readonly (readonly [name: string, x: number, y: number])[] = [
  ['Head', 0.5, 0.08],
  ['Left shoulder', 0.72, 0.2], ['Right shoulder', 0.28, 0.2], ['Left elbow', 0.85, 0.36], ['Right elbow', 0.15, 0.36],
  ['Left wrist', 0.9, 0.5], ['Right wrist', 0.1, 0.5], ['Left hip', 0.63, 0.52], ['Right hip', 0.37, 0.52],
  ['Left knee', 0.64, 0.73], ['Right knee', 0.36, 0.73], ['Left ankle', 0.65, 0.94], ['Right ankle', 0.35, 0.94],
];
export const JOINT_NAMES = JOINTS.map(([name]) => name);
export const STANDING: Mesh = {
  corners: JOINTS.map(([, x, y]) => snapCorner({ x, y, depth: LEVEL })),
  faces: [],
};
export const [HEAD, SHOULDERS, HIPS] = [0, [1, 2], [7, 8]] as const;
/** From the joint nearer the trunk to the other, with the limb's radius and length in lengths of the trunk. */
// prettier-ignore
export const LIMBS = [
  [1, 3, 0.11, 0.58], [2, 4, 0.11, 0.58], [3, 5, 0.09, 0.5], [4, 6, 0.09, 0.5],
  [7, 9, 0.17, 0.82], [8, 10, 0.17, 0.82], [9, 11, 0.12, 0.8], [10, 12, 0.12, 0.8],
] as const;
const TRUNK_RADIUS = 0.33;
const HEAD_RADIUS = 0.23;
const NECK_RADIUS = 0.12;

export interface Bone {
  readonly from: Corner;
  readonly to: Corner;
  readonly radius: number;
}

const midway = (a: Corner, b: Corner): Corner => ({
  x: (a.x + b.x) / 2,
  y: (a.y + b.y) / 2,
  depth: (a.depth + b.depth) / 2,
});

/** Of joints in pixels. A trunk that leans to the camera looks short, but its shoulders stay as wide. */
export function trunkLength(joints: readonly Corner[]): number {
  const [neck, pelvis] = [SHOULDERS, HIPS].map(([left, right]) => midway(joints[left], joints[right]));
  return Math.max(1, distance(neck, pelvis), 1.3 * distance(joints[SHOULDERS[0]], joints[SHOULDERS[1]]));
}

export function bonesOf(joints: readonly Corner[]): Bone[] {
  const unit = trunkLength(joints);
  const [neck, pelvis] = [SHOULDERS, HIPS].map(([left, right]) => midway(joints[left], joints[right]));
  const bone = (from: Corner, to: Corner, radius: number): Bone => ({ from, to, radius: radius * unit });
  return [
    bone(midway(neck, midway(neck, pelvis)), pelvis, TRUNK_RADIUS),
    bone(neck, joints[HEAD], NECK_RADIUS),
    bone(joints[HEAD], joints[HEAD], HEAD_RADIUS),
    ...[SHOULDERS, HIPS].map(([left, right]) => bone(joints[left], joints[right], NECK_RADIUS)),
    ...LIMBS.map(([from, to, radius]) => bone(joints[from], joints[to], radius)),
  ];
}

/**
 * How much nearer than its plane the figure is at a pixel. Each bone is a capsule. Where several cover the pixel the
 * nearest counts most, and beyond them all, as in loose clothes, the closest does.
 */
export function figureRelief(
  bones: readonly Bone[],
  reach: number,
  thickness: number,
): (x: number, y: number) => number {
  const trunk = bones[0].radius;
  return (x, y) => {
    let sum = 0;
    let total = 0;
    for (const { from, to, radius } of bones) {
      const runX = to.x - from.x;
      const runY = to.y - from.y;
      const along = clamp(
        ((x - from.x) * runX + (y - from.y) * runY) / (runX * runX + runY * runY + 1e-6),
        0,
        1,
      );
      const away = ((x - from.x - along * runX) ** 2 + (y - from.y - along * runY) ** 2) / (radius * radius);
      const swell = Math.sqrt((1 - away + Math.sqrt((1 - away) * (1 - away) + 0.1)) / 2);
      const lead = 2 * (mix(from.depth, to.depth, along) - LEVEL);
      const girth = (swell * radius) / trunk;
      const weight = Math.exp(5 * girth + 6 * lead) / (1 + away ** 4);
      sum += weight * (reach * lead + thickness * girth);
      total += weight;
    }
    return sum / total;
  };
}
