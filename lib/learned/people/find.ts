import { HEAD, HIPS, trunkLength } from '../../depth/figure';
import { distance } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { squareAt, windowsOver } from '../window';
import { detectFaces, findHeadIn, type Head } from './faces';
import type { Networks } from './networks';
import { detectPoses, fitPose, type Pose } from './poses';

/** One of the two, at least. */
export interface Person {
  readonly head?: Head;
  readonly pose?: Pose;
  /** Their face leaves no doubt that they are one. */
  readonly isCertain?: boolean;
}

/** Animals and machines get less. A pose that is not this sure may still show where a face is. */
const SURE_POSE = 0.5;

const isOn = ({ middle, radius }: Head, { joints }: Pose): boolean =>
  distance(middle, joints[HEAD]) < 1.2 * radius;

function isSamePose(a: Pose, b: Pose): boolean {
  const reach = 0.3 * Math.max(trunkLength(a.joints), trunkLength(b.joints));
  const seen = a.joints.filter((_, at) => a.isSeen[at]);
  const shared = seen.filter((joint) =>
    b.joints.some((other, at) => b.isSeen[at] && distance(joint, other) < reach),
  );
  return shared.length >= seen.length / 2;
}

async function posesIn(networks: Networks, picture: Picture): Promise<Pose[]> {
  const poses: Pose[] = [];
  for (const tile of windowsOver(picture)) {
    for (const window of await detectPoses(networks, picture, tile)) {
      const pose = await fitPose(networks, picture, window);
      if (pose) poses.push(pose);
    }
  }
  return poses
    .sort((a, b) => b.confidence - a.confidence)
    .filter((pose, at) => !poses.slice(0, at).some((surer) => isSamePose(pose, surer)));
}

async function headsIn(
  networks: Networks,
  picture: Picture,
  poses: readonly Pose[],
): Promise<{ head: Head; isCertain: boolean }[]> {
  const heads: { head: Head; isCertain: boolean }[] = [];
  const aroundHeads = poses.map(({ joints }) => squareAt(joints[HEAD], 1.5 * trunkLength(joints)));
  for (const tile of [...aroundHeads, ...windowsOver(picture)]) {
    for (const { face, isCertain } of await detectFaces(networks, picture, tile)) {
      const known = heads.find(({ head }) => distance(head.middle, face.middle) < 1.2 * head.radius);
      if (known) known.isCertain ||= isCertain;
      const head = !known && (await findHeadIn(networks, picture, face));
      if (head) heads.push({ head, isCertain });
    }
  }
  return heads;
}

/** The length of their trunk, in pixels. */
export function sizeOfPerson({ head, pose }: Person): number {
  return pose ? trunkLength(pose.joints) : 4 * (head?.radius ?? 0);
}

/** From the smallest, who is likely the farthest. */
export async function findPeople(networks: Networks, picture: Picture): Promise<Person[]> {
  const candidates = await posesIn(networks, picture);
  const heads = await headsIn(networks, picture, candidates);
  const poses = candidates.filter(({ confidence }) => confidence >= SURE_POSE);
  return [
    ...heads.map(({ head, isCertain }) => ({
      head,
      isCertain,
      pose: poses.find((pose) => isOn(head, pose)),
    })),
    ...poses.filter((pose) => !heads.some(({ head }) => isOn(head, pose))).map((pose) => ({ pose })),
  ]
    .filter((person: Person) => person.pose ?? person.isCertain)
    .sort((a, b) => sizeOfPerson(a) - sizeOfPerson(b));
}

/** In a close-up the face matters most, and once the hips show, the limbs do. */
export function isCloseUp({ head, pose }: Person): boolean {
  return head !== undefined && !(pose && HIPS.some((hip) => pose.isSeen[hip] && pose.isSeen[hip + 2]));
}
