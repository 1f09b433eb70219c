import { encodeMask } from '../../codec/stored-mask';
import { HEAD } from '../../depth/figure';
import { pixelAt, type Point } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { AnimatedDepth } from '../../project/document';
import { findPeople, isCloseUp, type Person } from './find';
import { followHead, followPose, type Following } from './follow';
import { silhouetteOf } from './silhouette';

export interface Proposal {
  /** In its stored form, on the frame that was searched. */
  readonly mask: Uint8Array;
  readonly depth: AnimatedDepth;
}

export interface Search extends Omit<Following, 'onFrame'> {
  /** From 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

function followingOf(search: Search, people: number): Following {
  let done = 0;
  return {
    ...search,
    onFrame: () => search.onProgress?.(++done / (people * (search.shot.last - search.shot.first))),
  };
}

function follow(
  { head, pose }: Person,
  asFace: boolean,
  following: Following,
): Promise<AnimatedDepth> | undefined {
  return asFace ? head && followHead(head, following) : pose && followPose(pose, following);
}

/** A region for each person on a frame, from back to front, with a face or a body that follows them through the shot. */
export async function proposePeople(search: Search): Promise<Proposal[]> {
  const picture = await search.pictureAt(search.frame);
  const people = await findPeople(search.networks, picture);
  const outlined = [];
  for (const person of people) {
    const mask = await silhouetteOf(
      search.networks,
      picture,
      person,
      people.filter((other) => other !== person),
    );
    if (mask) outlined.push({ person, mask: encodeMask(mask) });
  }
  const following = followingOf(search, outlined.length);
  const proposals = [] as Proposal[];
  for (const { person, mask } of outlined) {
    const depth = await follow(person, isCloseUp(person), following);
    if (depth) proposals.push({ mask, depth });
  }
  return proposals;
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
  return person && follow(person, model === 'face', followingOf(search, 1));
}
