import { HEAD } from '../../depth/figure';
import { pixelAt, type Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { Picture } from '../../image/picture';
import type { AnimatedDepth } from '../../project/document';
import type { Clicker } from '../../segment/model/clicks';
import { findPeople, isCloseUp, type Person } from './find';
import { followHead, followPose, type Following } from './follow';
import type { Networks } from './networks';
import { promptedSilhouette } from './prompted-silhouette';
import { silhouetteOf } from './silhouette';

export interface Search extends Omit<Following, 'onFrame'> {
  /** From 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

function followingOf(search: Search): Following {
  let done = 0;
  return { ...search, onFrame: () => search.onProgress?.(++done / (search.shot.last - search.shot.first)) };
}

function follow(
  { head, pose }: Person,
  asFace: boolean,
  following: Following,
): Promise<AnimatedDepth> | undefined {
  return asFace ? head && followHead(head, following) : pose && followPose(pose, following);
}

/** A face for a close-up, and otherwise a body, that follows them through the shot. */
export async function followPerson(person: Person, following: Following): Promise<AnimatedDepth | undefined> {
  return follow(person, isCloseUp(person), following);
}

/** Each person in a picture, with their mask. A mask model, if it is given, makes the masks. */
export async function outlinePeople(
  networks: Networks,
  picture: Picture,
  clicker?: Clicker,
): Promise<{ person: Person; mask: Mask }[]> {
  const people = await findPeople(networks, picture);
  const outlined = [];
  for (const person of people) {
    const others = people.filter((other) => other !== person);
    const rough = await silhouetteOf(networks, picture, person, others);
    const mask = (clicker && (await promptedSilhouette(clicker, picture, person, others, rough))) ?? rough;
    if (mask) outlined.push({ person, mask });
  }
  return outlined;
}

/** A face or a body that follows the person whose head is in a region. */
export async function placeOnPerson(
  search: Search,
  mask: Mask,
  model: string,
): Promise<AnimatedDepth | undefined> {
  const isInside = (point?: Point): boolean =>
    point !== undefined && mask.data[pixelAt(point, mask).y * mask.width + pixelAt(point, mask).x] === 1;
  const people = await findPeople(search.networks, await search.pictureAt(search.frame));
  const person = people.findLast(({ head, pose }) =>
    isInside(model === 'face' ? head?.middle : pose?.joints[HEAD]),
  );
  return person && follow(person, model === 'face', followingOf(search));
}
