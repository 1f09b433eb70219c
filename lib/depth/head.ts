// A head made of ellipsoids. Lengths are in half heights of the head, from its middle: x to the right, y down, z to the viewer.

export type Vector = readonly [x: number, y: number, z: number];
/** The head's own x, y and z, as they point in the picture. */
export type Axes = readonly [Vector, Vector, Vector];

export interface Angles {
  readonly turn: number;
  readonly nod: number;
  readonly tilt: number;
}

interface HeadPart {
  readonly centre: Vector;
  readonly radii: Vector;
}

const both = ([x, y, z]: Vector, radii: Vector): HeadPart[] =>
  [-x, x].map((side) => ({ centre: [side, y, z], radii }));

/** Its edge is soft and wide, as hair and outlines never follow it exactly. */
const SKULL: HeadPart = { centre: [0, -0.15, -0.05], radii: [0.72, 0.88, 0.8] };
const FEATURES: readonly HeadPart[] = [
  /* jaw */ { centre: [0, 0.38, 0.2], radii: [0.52, 0.6, 0.55] },
  /* chin */ { centre: [0, 0.8, 0.46], radii: [0.22, 0.18, 0.24] },
  /* lips */ { centre: [0, 0.54, 0.57], radii: [0.25, 0.15, 0.2] },
  /* brow */ { centre: [0, -0.24, 0.42], radii: [0.48, 0.2, 0.33] },
  /* bridge of the nose */ { centre: [0, 0.1, 0.68], radii: [0.1, 0.26, 0.2] },
  /* its tip */ { centre: [0, 0.26, 0.76], radii: [0.16, 0.13, 0.22] },
  /* cheeks */ ...both([0.3, 0.24, 0.38], [0.26, 0.24, 0.27]),
];
/** Where a face's landmarks lie on it. */
export const EYE: Vector = [0.27, -0.02, 0.68];
export const CHIN: Vector = [0, 0.98, 0.62];
export const FOREHEAD: Vector = [0, -0.6, 0.66];
export const NOSE_TIP: Vector = [0, 0.26, 0.98];
const SOCKET_RADIUS = 0.17;
const SOCKET_DEPTH = 0.07;
/** Parts melt into each other over this length. */
const MELT = 0.05;
/** Beyond this distance from its middle, nothing is left of it. */
const REACH = 1.7;

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

/** It turns to the picture's right, then nods down, then tilts clockwise. */
export function axesOf({ turn, nod, tilt }: Angles): Axes {
  const [[sinTurn, cosTurn], [sinNod, cosNod], [sinTilt, cosTilt]] = [turn, nod, tilt].map((angle) => [
    Math.sin(radians(angle)),
    Math.cos(radians(angle)),
  ]);
  const tilted = (x: number, y: number, z: number): Vector => [
    x * cosTilt - y * sinTilt,
    x * sinTilt + y * cosTilt,
    z,
  ];
  return [
    tilted(cosTurn, -sinTurn * sinNod, -sinTurn * cosNod),
    tilted(0, cosNod, -sinNod),
    tilted(sinTurn, cosTurn * sinNod, cosTurn * cosNod),
  ];
}

/** The inverse of `axesOf`. */
export function anglesOf([across, down, forward]: Axes): Angles {
  const degrees = (angle: number): number => (angle * 180) / Math.PI;
  return {
    turn: degrees(Math.atan2(-across[2], forward[2])),
    nod: degrees(Math.atan2(-down[2], Math.hypot(down[0], down[1]))),
    tilt: degrees(Math.atan2(-down[0], down[1])),
  };
}

export function posed([x, y, z]: Vector, [across, down, forward]: Axes): Vector {
  const along = (axis: number): number => x * across[axis] + y * down[axis] + z * forward[axis];
  return [along(0), along(1), along(2)];
}

/** For a line of sight: the depth of its middle in the part, half its length there, and by how much it is inside. */
function sighted(
  { centre, radii }: HeadPart,
  axes: Axes,
): (x: number, y: number) => [middle: number, half: number, inside: number] {
  const [a, b, c] = axes.map((axis, at) => axis.map((value) => value / radii[at]));
  const [centreX, centreY, centreZ] = posed(centre, axes);
  const steepness = a[2] * a[2] + b[2] * b[2] + c[2] * c[2];
  return (x, y) => {
    const u = a[0] * (x - centreX) + a[1] * (y - centreY);
    const v = b[0] * (x - centreX) + b[1] * (y - centreY);
    const w = c[0] * (x - centreX) + c[1] * (y - centreY);
    const along = (u * a[2] + v * b[2] + w * c[2]) / steepness;
    return [
      centreZ - along,
      1 / Math.sqrt(steepness),
      1 - (u * u + v * v + w * w - along * along * steepness),
    ];
  };
}

/** How far the head's surface stands out towards the viewer at each place, falling smoothly to 0 around it. */
export function headRelief(angles: Angles): (x: number, y: number) => number {
  const axes = axesOf(angles);
  const [skull, ...features] = [SKULL, ...FEATURES].map((part) => sighted(part, axes));
  const sockets = both(EYE, EYE).map(({ centre }) => posed(centre, axes));
  return (x, y) => {
    const fade = 1 - ((x * x + y * y) / (REACH * REACH)) ** 2;
    if (fade <= 0) return 0;
    const [, skullHalf, inSkull] = skull(x, y);
    let sum = Math.exp(
      (skullHalf * Math.sqrt((inSkull + Math.sqrt(inSkull * inSkull + 0.05)) / 2) + SKULL.centre[2]) / MELT,
    );
    for (const feature of features) {
      const [middle, half, inside] = feature(x, y);
      // Like an ellipsoid in its middle, but without the cliff at its edge.
      if (inside > -4)
        sum += Math.exp((middle + half * (1 - 0.5 * (1 - inside) - 0.2 * (1 - inside) ** 2)) / MELT);
    }
    let height = MELT * Math.log(sum);
    for (const [eyeX, eyeY, eyeZ] of sockets)
      height -=
        SOCKET_DEPTH *
        Math.max(0, eyeZ / EYE[2]) *
        Math.exp(-((x - eyeX) ** 2 + (y - eyeY) ** 2) / SOCKET_RADIUS ** 2);
    return Math.max(0, height) * Math.min(1, 2 * fade);
  };
}
