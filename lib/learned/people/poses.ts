import { HEAD, HIPS, LEVEL, LIMBS, SHOULDERS, trunkLength } from '../../depth/figure';
import type { Corner } from '../../depth/params';
import { distance, type Point } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { placeIn, squareAt, type NetworkWindow } from '../window';
import type { Networks } from './networks';

/** A figure in a picture. Its joints are in pixels, with those that were not seen hanging from the others. */
export interface Pose {
  readonly joints: readonly Corner[];
  readonly isSeen: readonly boolean[];
  /** From 0 to 1. */
  readonly confidence: number;
  /** Where to look for it next. */
  readonly window: NetworkWindow;
}

interface Keypoint extends Point {
  readonly score: number;
}

/** MoveNet gives y, x and a score for each of COCO's keypoints. The first five are on the head, and the rest are our joints. */
const KEYPOINTS = 17;
const ON_HEAD = 5;
const MULTIPOSE_RECORD = 56;
const LEAST_SCORE = 0.25;
const LEAST_CANDIDATE = 0.12;
const LEAST_CONFIDENCE = 0.3;
/** An arm that looks shorter than this share of its length points at the camera. A trunk's length of that is so much depth. */
const FORESHORTENED = 0.8;
const DEPTH_PER_TRUNK = 0.5;

function keypointsOf(values: Float32Array, window: NetworkWindow): Keypoint[] {
  return Array.from({ length: KEYPOINTS }, (_, at) => ({
    ...placeIn(window, values[3 * at + 1], values[3 * at]),
    score: values[3 * at + 2],
  }));
}

function windowAround(points: readonly Point[]): NetworkWindow {
  const [[left, right], [top, bottom]] = (['x', 'y'] as const).map((axis) =>
    [Math.min, Math.max].map((most) => most(...points.map((point) => point[axis]))),
  );
  return squareAt(
    { x: (left + right) / 2, y: (top + bottom) / 2 },
    1.6 * Math.max(right - left, bottom - top, 16),
  );
}

function poseOf(keypoints: readonly Keypoint[]): Pose | undefined {
  const onHead = keypoints.slice(0, ON_HEAD);
  const weight = onHead.reduce((sum, { score }) => sum + score, 1e-9);
  const meanOf = (axis: 'x' | 'y'): number =>
    onHead.reduce((sum, point) => sum + point[axis] * point.score, 0) / weight;
  const points = [{ x: meanOf('x'), y: meanOf('y'), score: weight / ON_HEAD }, ...keypoints.slice(ON_HEAD)];
  const best = points
    .map(({ score }) => score)
    .sort((a, b) => b - a)
    .slice(0, 5);
  const confidence = best.reduce((sum, score) => sum + score) / best.length;
  const isSeen = points.map(({ score }) => score >= LEAST_SCORE);
  if (confidence < LEAST_CONFIDENCE || !SHOULDERS.some((joint) => isSeen[joint])) return undefined;

  const joints = points.map(({ x, y }) => ({ x, y, depth: LEVEL }));
  const trunk = trunkLength(joints);
  HIPS.forEach((hip, side) => {
    if (!isSeen[hip]) joints[hip] = { ...joints[SHOULDERS[side]], y: joints[SHOULDERS[side]].y + trunk };
  });
  // The person's left is on our right while they face us.
  const facing = Math.max(-1, Math.min(1, (2 * (joints[SHOULDERS[0]].x - joints[SHOULDERS[1]].x)) / trunk));
  for (const [from, to, , length] of LIMBS) {
    if (!isSeen[to]) joints[to] = { ...joints[from], y: joints[from].y + length * trunk };
    const hidden = (FORESHORTENED * length) ** 2 - (distance(joints[from], joints[to]) / trunk) ** 2;
    if (to < HIPS[0])
      joints[to].depth = joints[from].depth + facing * DEPTH_PER_TRUNK * Math.sqrt(Math.max(0, hidden));
  }
  const around = [
    ...joints.filter((_, at) => isSeen[at]),
    joints[HEAD],
    ...SHOULDERS.map((joint) => joints[joint]),
  ];
  return { joints, isSeen, confidence, window: windowAround(around) };
}

/** Where people may be. */
export async function detectPoses(
  networks: Networks,
  picture: Picture,
  window: NetworkWindow,
): Promise<NetworkWindow[]> {
  const [values] = await networks('movenet-multipose', picture, window);
  return Array.from({ length: values.length / MULTIPOSE_RECORD }, (_, at) =>
    values.subarray(at * MULTIPOSE_RECORD),
  )
    .filter((record) => record[MULTIPOSE_RECORD - 1] >= LEAST_CANDIDATE)
    .map((record) => keypointsOf(record, window).filter(({ score }) => score >= LEAST_CANDIDATE))
    .filter((seen) => seen.length >= ON_HEAD)
    .map(windowAround);
}

export async function fitPose(
  networks: Networks,
  picture: Picture,
  window: NetworkWindow,
): Promise<Pose | undefined> {
  return poseOf(keypointsOf((await networks('movenet-lightning', picture, window))[0], window));
}
