import { distanceTo } from '../../contour/distance';
import { bonesOf, HEAD, LIMBS, SHOULDERS, trunkLength } from '../../depth/figure';
import { axesOf, posed } from '../../depth/head';
import { boxBetween, clamp, mix, type Box, type Point, type Size } from '../../image/geometry';
import { createMask, paintStroke, placeMask, type Mask } from '../../image/mask';
import { cropPicture, type Picture } from '../../image/picture';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { segmentByStrokes } from '../../segment/graph-cut';
import { BACKGROUND, OBJECT } from '../../segment/trimap';
import { windowOn } from '../window';
import { isCloseUp, sizeOfPerson, type Person } from './find';
import type { Networks } from './networks';

const SELFIE_SIDE = 256;
const MOST_SQUEEZE = 1.5;
/** The shares of a limb's radius and of a head's that are taken for the person whatever the network says. */
const SURE_GIRTH = 0.25;
const SURE_SKULL = 0.55;
const LEAST_AGREEMENT = 0.4;
/** In lengths of the trunk: how far from the skeleton a person may reach, and how far off the network's outline may be. */
const FURTHEST = 0.5;
const DOUBTFUL_INSIDE = 0.03;
const DOUBTFUL_OUTSIDE = 0.06;

/** The person's skeleton, with its bones so many times their radius. With `onlySeen`, those that were guessed are left out. */
function drawn({ head, pose }: Person, size: Size, origin: Point, girth: number, onlySeen: boolean): Mask {
  const mask = createMask(size);
  const draw = (points: readonly Point[], radius: number): void =>
    paintStroke(
      mask,
      points.map(({ x, y }) => ({ x: x - origin.x, y: y - origin.y })),
      girth * radius,
      1,
    );
  if (head) {
    // Dark hair on a dark ground is easily lost, so most of the skull is taken for sure.
    const [x, y] = posed([0, -0.3, 0], axesOf(head)).map((length) => length * head.radius);
    draw(
      [{ x: head.middle.x + x, y: head.middle.y + y }, head.middle],
      head.radius * Math.max(1, SURE_SKULL / girth),
    );
  }
  if (head && !onlySeen && isCloseUp({ head, pose }))
    draw(
      [2.5, 9].map((down) => ({ x: head.middle.x, y: head.middle.y + down * head.radius })),
      2.4 * head.radius,
    );
  if (!pose) return mask;
  const bones = bonesOf(pose.joints);
  const isSure = [
    SHOULDERS.every((joint) => pose.isSeen[joint]),
    ...Array<boolean>(2).fill(pose.isSeen[HEAD]),
    false,
    false,
    ...LIMBS.map(([from, to]) => pose.isSeen[from] && pose.isSeen[to]),
  ];
  bones.forEach(({ from, to, radius }, at) => (isSure[at] || !onlySeen) && draw([from, to], radius));
  return mask;
}

function boxAround({ x, y }: Point, side: number, size: Size): Box {
  return boxBetween({ x: x - side / 2, y: y - side / 2 }, { x: x + side / 2, y: y + side / 2 }, size);
}

/** The network fails on people who are squeezed. */
function narrowed(box: Box, middle: number): Box {
  const width = Math.min(box.width, Math.round(MOST_SQUEEZE * box.height));
  return {
    ...box,
    width,
    left: clamp(Math.round(middle - width / 2), box.left, box.left + box.width - width),
  };
}

/** What the network is shown, from the tightest, which it does best on. */
function framingsOf({ head, pose }: Person, size: Size): Box[] {
  const whole = pose
    ? [boxAround(pose.window.middle, Math.max(pose.window.width, 2.5 * trunkLength(pose.joints)), size)]
    : [];
  if (!head || !isCloseUp({ head, pose })) return whole;
  const { middle, radius } = head;
  return [4, 6.5, 12].map((side) =>
    boxAround({ x: middle.x, y: middle.y + (side / 2 - 1.7) * radius }, side * radius, size),
  );
}

/** For each pixel of the last framing: how likely it is to be anyone's. */
async function probabilitiesIn(
  networks: Networks,
  picture: Picture,
  framings: readonly Box[],
  middle: number,
): Promise<Plane> {
  const box = framings[framings.length - 1];
  const probabilities = createPlane(box);
  const weights = createPlane(box);
  probabilities.data.fill(0.5);
  for (const [rank, { left, top, width, height }] of framings
    .map((framing) => narrowed(framing, middle))
    .entries()) {
    const [data] = await networks('selfie', picture, windowOn({ left, top, width, height }));
    const seen = { width: SELFIE_SIDE, height: SELFIE_SIDE, data: data as Float32Array<ArrayBuffer> };
    for (let y = Math.max(top, box.top); y < Math.min(top + height, box.top + box.height); y++) {
      for (let x = Math.max(left, box.left); x < Math.min(left + width, box.left + box.width); x++) {
        const pixel = (y - box.top) * box.width + x - box.left;
        const probability = samplePlane(
          seen,
          ((x + 0.5 - left) * SELFIE_SIDE) / width - 0.5,
          ((y + 0.5 - top) * SELFIE_SIDE) / height - 0.5,
        );
        weights.data[pixel] += 4 ** -rank;
        probabilities.data[pixel] = mix(
          probabilities.data[pixel],
          probability,
          4 ** -rank / weights.data[pixel],
        );
      }
    }
  }
  return probabilities;
}

/**
 * A network says roughly where people are, the skeleton says which is this one, and a graph cut finds the true edge.
 * Undefined if the network sees nobody there, unless a face leaves no doubt.
 */
export async function silhouetteOf(
  networks: Networks,
  picture: Picture,
  person: Person,
  others: readonly Person[],
): Promise<Mask | undefined> {
  const framings = framingsOf(person, picture);
  const box = framings[framings.length - 1];
  const origin = { x: box.left, y: box.top };
  const unit = sizeOfPerson(person);
  const { data: probabilities } = await probabilitiesIn(
    networks,
    picture,
    framings,
    (person.head ?? person.pose)?.window.middle.x ?? 0,
  );
  const trimap = drawn(person, box, origin, SURE_GIRTH, true);
  const onBones = probabilities.filter((_, pixel) => trimap.data[pixel]);
  const isSeen =
    onBones.reduce((sum, probability) => sum + probability, 0) > LEAST_AGREEMENT * onBones.length;
  if (onBones.length === 0 || (!isSeen && !person.isCertain)) return undefined;

  const fromBody = distanceTo(drawn(person, box, origin, 1, false), 1).data;
  const fromOthers = others.map((other) => distanceTo(drawn(other, box, origin, 1, true), 1).data);
  const likely = createMask(box);
  const possible = drawn(person, box, origin, 1.2, isSeen);
  probabilities.forEach((probability, pixel) => {
    if (
      fromBody[pixel] > (isCloseUp(person) ? FURTHEST / 2 : FURTHEST) * unit ||
      fromOthers.some((from) => from[pixel] < fromBody[pixel])
    )
      return;
    if (probability > 0.9) likely.data[pixel] = 1;
    if (probability > 0.3) possible.data[pixel] = 1;
  });
  const inside = distanceTo(likely, 0).data;
  const outside = distanceTo(possible, 1).data;
  trimap.data.forEach((isBone, pixel) => {
    trimap.data[pixel] =
      isBone || inside[pixel] > DOUBTFUL_INSIDE * unit
        ? OBJECT
        : outside[pixel] > DOUBTFUL_OUTSIDE * unit
          ? BACKGROUND
          : 0;
  });
  return placeMask(segmentByStrokes(cropPicture(picture, box), trimap), box, picture);
}
