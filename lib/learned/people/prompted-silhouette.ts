import { HEAD, HIPS, SHOULDERS } from '../../depth/figure';
import { axesOf, posed } from '../../depth/head';
import {
  boxAround,
  growBox,
  isInsideBox,
  pixelAt,
  wholeBox,
  type Point,
  type Size,
} from '../../image/geometry';
import { maskBounds, type Mask } from '../../image/mask';
import type { Clicker } from '../../segment/model/clicks';
import type { Head } from './faces';
import { sizeOfPerson, type Person } from './find';

/** In lengths of the trunk: how far flesh and clothes reach beyond the joints. */
const GIRTH = 0.25;
/** In radii of the head, above its middle. */
const CROWN = 0.85;
/** With no silhouette to bear them out, only a pose this sure is taken for a person. */
const SURE_ALONE = 0.6;

/** The model takes hair for a thing of its own unless it is told. */
function crownOf(head: Head): Point {
  const [x, y] = posed([0, -CROWN, 0], axesOf(head)).map((length) => length * head.radius);
  return { x: head.middle.x + x, y: head.middle.y + y };
}

/** Points that are surely on them: the head, and the chest and belly if those were seen. */
function pointsOn({ head, pose }: Person): Point[] {
  const points = head ? [head.middle, crownOf(head)] : pose?.isSeen[HEAD] ? [pose.joints[HEAD]] : [];
  if (!pose || !SHOULDERS.every((joint) => pose.isSeen[joint])) return points;
  const [neck, pelvis] = [SHOULDERS, HIPS].map(([left, right]) => ({
    x: (pose.joints[left].x + pose.joints[right].x) / 2,
    y: (pose.joints[left].y + pose.joints[right].y) / 2,
  }));
  const shares = HIPS.some((joint) => pose.isSeen[joint]) ? [0.25, 0.9] : [0.25];
  return [
    ...points,
    ...shares.map((share) => ({
      x: neck.x + (pelvis.x - neck.x) * share,
      y: neck.y + (pelvis.y - neck.y) * share,
    })),
  ];
}

/**
 * A person's mask from the mask model, prompted with their skeleton and any `rough` silhouette. It also outlines people
 * in whom the selfie network sees nothing, as in black and white. Undefined if its answer leaves most of them out.
 */
export async function promptedSilhouette(
  clicker: Clicker,
  size: Size,
  person: Person,
  others: readonly Person[],
  rough?: Mask,
): Promise<Mask | undefined> {
  const { pose } = person;
  if (!rough && (pose?.confidence ?? 0) < SURE_ALONE) return undefined;
  const isShown = (point: Point): boolean => isInsideBox(point, wholeBox(size));
  const joints =
    pose?.joints
      .filter((_, at) => pose.isSeen[at])
      .map(({ x, y }) => ({ left: x, top: y, width: 0, height: 0 })) ?? [];
  const skeleton =
    joints.length > 0 ? growBox(boxAround(joints), GIRTH * sizeOfPerson(person), size) : undefined;
  const boxes = [rough && maskBounds(rough), skeleton].filter((box) => box !== undefined);
  const own = pointsOn(person).filter(isShown);
  if (boxes.length === 0 || own.length === 0) return undefined;
  const box = boxAround(boxes);
  const theirs = others
    .flatMap((other) => pointsOn(other).slice(0, 1))
    .filter((point) => isInsideBox(point, box));
  const clicks = [
    ...own.map(({ x, y }) => ({ x, y, isObject: true })),
    ...theirs.map(({ x, y }) => ({ x, y, isObject: false })),
  ];
  const { mask } = await clicker.start({ clicks, box });
  const held = own.map((point) => pixelAt(point, size)).filter(({ x, y }) => mask.data[y * size.width + x]);
  return held.length > own.length / 2 ? mask : undefined;
}
