import { anglesOf, CHIN, EYE, FOREHEAD, posed, type Angles, type Axes, type Vector } from '../../depth/head';
import { distance, type Point } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { placeIn, squareAt, type NetworkWindow } from '../window';
import type { Networks } from './networks';

/** A head in a picture, in pixels. */
export interface Head extends Angles {
  readonly middle: Point;
  /** Half its height. */
  readonly radius: number;
  /** Where to look for it next. */
  readonly window: NetworkWindow;
}

/** BlazeFace's two grids of anchors: cells a side, and anchors a cell. */
const ANCHOR_GRIDS = [
  [16, 2],
  [8, 6],
];
const DETECTOR_SIDE = 256;
const MESH_SIDE = 192;
/** Face Mesh wants this many times the face's size around it. */
const MARGIN = 1.5;
/** Among its landmarks. Left and right are the picture's, for a face that looks at us. */
const LEFT_EYE = [33, 133];
const RIGHT_EYE = [263, 362];
const TOP = [10];
const BOTTOM = [152];
/** In log odds. */
const LEAST_DETECTION = -0.5;
const CERTAIN_DETECTION = 1;
const LEAST_PRESENCE = 0.5;

/** Where faces may be, likeliest first. */
export async function detectFaces(
  networks: Networks,
  picture: Picture,
  window: NetworkWindow,
): Promise<{ face: NetworkWindow; isCertain: boolean }[]> {
  const outputs = await networks('blazeface', picture, window);
  const found = ANCHOR_GRIDS.flatMap(([cells, perCell], grid) =>
    [...outputs[grid]].flatMap((score, anchor) => {
      if (score < LEAST_DETECTION) return [];
      const cell = Math.floor(anchor / perCell);
      const values = outputs[2 + grid].subarray(16 * anchor);
      const [middle, leftEye, rightEye] = [0, 4, 6].map((at) =>
        placeIn(
          window,
          ((cell % cells) + 0.5) / cells + values[at] / DETECTOR_SIDE,
          (Math.floor(cell / cells) + 0.5) / cells + values[at + 1] / DETECTOR_SIDE,
        ),
      );
      const angle = Math.atan2(rightEye.y - leftEye.y, rightEye.x - leftEye.x);
      return { score, face: squareAt(middle, (MARGIN * values[2] * window.width) / DETECTOR_SIDE, angle) };
    }),
  );
  return found
    .sort((a, b) => b.score - a.score)
    .map(({ face, score }) => ({ face, isCertain: score >= CERTAIN_DETECTION }))
    .filter(({ face }, at, all) =>
      all.slice(0, at).every(({ face: other }) => distance(other.middle, face.middle) > other.width / 3),
    );
}

const combined = (a: Vector, b: Vector, times: number): Vector => [
  a[0] + times * b[0],
  a[1] + times * b[1],
  a[2] + times * b[2],
];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a: Vector): Vector => combined([0, 0, 0], a, 1 / Math.hypot(...a));

/** The head whose face is in the window, if one is. */
export async function fitHead(
  networks: Networks,
  picture: Picture,
  window: NetworkWindow,
): Promise<Head | undefined> {
  const [mesh, [presence]] = await networks('facemesh', picture, window);
  if (presence < LEAST_PRESENCE) return undefined;
  const landmarks = Array.from({ length: mesh.length / 3 }, (_, at): Vector => {
    const { x, y } = placeIn(window, mesh[3 * at] / MESH_SIDE, mesh[3 * at + 1] / MESH_SIDE);
    return [x, y, (-mesh[3 * at + 2] * window.width) / MESH_SIDE];
  });
  const meanOf = (some: readonly Vector[]): Vector =>
    some.reduce((sum, each) => combined(sum, each, 1 / some.length), [0, 0, 0]);
  const [left, right, top, bottom] = [LEFT_EYE, RIGHT_EYE, TOP, BOTTOM].map((some) =>
    meanOf(some.map((at) => landmarks[at])),
  );
  const eyeLine = combined(right, left, -1);
  const faceLine = combined(bottom, top, -1);
  const across = unit(eyeLine);
  const down = unit(combined(faceLine, across, -dot(faceLine, across)));
  const axes: Axes = [
    across,
    down,
    [
      across[1] * down[2] - across[2] * down[1],
      across[2] * down[0] - across[0] * down[2],
      across[0] * down[1] - across[1] * down[0],
    ],
  ];
  const radius = Math.hypot(...faceLine) / (CHIN[1] - FOREHEAD[1]);
  const [x, y] = combined(meanOf([left, right]), posed([0, EYE[1], EYE[2]], axes), -radius);

  const [xs, ys] = [0, 1].map((axis) => landmarks.map((landmark) => landmark[axis]));
  const [[leftmost, rightmost], [highest, lowest]] = [xs, ys].map((values) => [
    Math.min(...values),
    Math.max(...values),
  ]);
  const next = squareAt(
    { x: (leftmost + rightmost) / 2, y: (highest + lowest) / 2 },
    MARGIN * Math.max(rightmost - leftmost, lowest - highest),
    Math.atan2(-down[0], down[1]),
  );
  return { ...anglesOf(axes), middle: { x, y }, radius, window: next };
}

/** Near where a head was. A first fit gives a better window for the second. */
export async function findHeadIn(
  networks: Networks,
  picture: Picture,
  window: NetworkWindow,
): Promise<Head | undefined> {
  const rough = await fitHead(networks, picture, window);
  return rough && fitHead(networks, picture, rough.window);
}
