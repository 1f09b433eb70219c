import { HEAD, trunkLength } from '../../depth/figure';
import { snapCorner } from '../../depth/mesh';
import { createDepth, modelOf } from '../../depth/models';
import { snapValues, type Values } from '../../depth/params';
import { distance, type Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { animateThrough, type AnimatedDepth, type FrameRange } from '../../project/document';
import { smoothed, thinned, type Sampled } from '../../project/keying';
import { squareAt } from '../window';
import { detectFaces, findHeadIn, fitHead, type Head } from './faces';
import type { Networks } from './networks';
import { fitPose, type Pose } from './poses';

/** After so many frames unseen, a person is taken to have left. */
const MOST_MISSES = 24;

/** How one kind of model follows a person. */
interface PersonFollower<Found> {
  readonly model: string;
  next(networks: Networks, picture: Picture, last: Found): Promise<Found | undefined>;
  numbersOf(found: Found): number[];
  /** For each number: over how many frames it is smoothed, and how far keys may let it stray. */
  easeOf(first: Found): { frames: number; tolerance: number }[];
  valuesOf(numbers: readonly number[], size: Size): Values;
  /** Those that hold for the whole shot. Volume goes with size in the picture, as parallax does. */
  constantsOf(first: Found, size: Size): Values;
}

const faceFollower: PersonFollower<Head> = {
  model: 'face',
  async next(networks, picture, { window, middle, radius }) {
    let head = await fitHead(networks, picture, window);
    const [near] = head
      ? []
      : await detectFaces(networks, picture, squareAt(window.middle, 2.5 * window.width));
    if (near) head = await findHeadIn(networks, picture, near.face);
    return head &&
      distance(head.middle, middle) < 2 * radius &&
      Math.abs(Math.log(head.radius / radius)) < 0.4
      ? head
      : undefined;
  },
  numbersOf: ({ middle, radius, turn, nod, tilt }) => [middle.x, middle.y, radius, turn, nod, tilt],
  easeOf: ({ radius }) => [
    ...[1, 1, 3].map((frames) => ({ frames, tolerance: radius / 25 })),
    ...[2, 2, 2].map((frames) => ({ frames, tolerance: 3 })),
  ],
  valuesOf: ([x, y, radius, turn, nod, tilt], { width, height }) => ({
    x: x / width,
    y: y / height,
    size: (2 * radius) / height,
    turn,
    nod,
    tilt,
  }),
  constantsOf: ({ radius }, { width }) => ({
    relief: Math.min(0.25, 0.04 + radius / width),
    rounding: Math.min(0.1, (0.6 * radius) / width),
  }),
};

const bodyFollower: PersonFollower<Pose> = {
  model: 'body',
  async next(networks, picture, { window, joints }) {
    const pose =
      (await fitPose(networks, picture, window)) ??
      (await fitPose(networks, picture, squareAt(window.middle, 1.6 * window.width)));
    return pose && distance(pose.joints[HEAD], joints[HEAD]) < 1.5 * trunkLength(joints) ? pose : undefined;
  },
  numbersOf: ({ joints }) => joints.flatMap(({ x, y, depth }) => [x, y, depth]),
  easeOf: ({ joints }) =>
    joints.flatMap(() => [
      ...[1, 1].map((frames) => ({ frames, tolerance: trunkLength(joints) / 12 })),
      { frames: 4, tolerance: 0.1 },
    ]),
  valuesOf: (numbers, { width, height }) => ({
    joints: {
      corners: Array.from({ length: numbers.length / 3 }, (_, at) =>
        snapCorner({
          x: numbers[3 * at] / width,
          y: numbers[3 * at + 1] / height,
          depth: numbers[3 * at + 2],
        }),
      ),
      faces: [],
    },
  }),
  constantsOf({ joints }, { width }) {
    const share = trunkLength(joints) / width;
    return { thickness: Math.min(0.15, 0.015 + 0.2 * share), reach: Math.min(0.3, 0.6 * share) };
  },
};

export interface Following {
  readonly networks: Networks;
  readonly pictureAt: (frame: number) => Picture | Promise<Picture>;
  readonly size: Size;
  readonly shot: FrameRange;
  /** The one on which the person was found. */
  readonly frame: number;
  readonly onFrame?: () => void;
}

async function follow<Found>(
  follower: PersonFollower<Found>,
  first: Found,
  { networks, pictureAt, size, shot, frame, onFrame }: Following,
): Promise<AnimatedDepth> {
  const samples: Sampled[] = [{ frame, numbers: follower.numbersOf(first) }];
  for (const way of [1, -1]) {
    for (
      let at = frame + way, last = first, misses = 0;
      at >= shot.first && at <= shot.last && misses < MOST_MISSES;
      at += way
    ) {
      const found = await follower.next(networks, await pictureAt(at), last);
      [last, misses] = found ? [found, 0] : [last, misses + 1];
      if (found) samples.push({ frame: at, numbers: follower.numbersOf(found) });
      onFrame?.();
    }
  }
  const ease = follower.easeOf(first);
  const steady = smoothed(
    samples.sort((a, b) => a.frame - b.frame),
    ease.map(({ frames }) => frames),
  );
  const snapped = (values: Values): Values => snapValues(modelOf(follower.model).params, values);
  const keys = thinned(
    steady,
    ease.map(({ tolerance }) => tolerance),
  ).map((key) => ({ frame: key.frame, values: snapped(follower.valuesOf(key.numbers, size)) }));
  return animateThrough(createDepth(follower.model, snapped(follower.constantsOf(first, size))), keys);
}

/** A face model, keyed through the shot. */
export const followHead = (head: Head, following: Following): Promise<AnimatedDepth> =>
  follow(faceFollower, head, following);

/** A body model, keyed through the shot. */
export const followPose = (pose: Pose, following: Following): Promise<AnimatedDepth> =>
  follow(bodyFollower, pose, following);
