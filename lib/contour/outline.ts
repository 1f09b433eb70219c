import { clamp, type Box, type Point, type Size } from '../image/geometry';
import { createMask, forEachRun, maskBounds, type Mask } from '../image/mask';

/** A closed walk along the cracks between pixels, with the inside on its right. */
export interface Outline {
  /** The pixel corner where the walk starts: the leftmost one of its top row. */
  readonly x: number;
  readonly y: number;
  /** A direction for each crack. The first is EAST around a part and SOUTH around a hole. */
  readonly steps: Uint8Array;
}

export const EAST = 0;
export const SOUTH = 1;
export const WEST = 2;
export const NORTH = 3;
export const STEP_X = Int8Array.of(1, 0, -1, 0);
export const STEP_Y = Int8Array.of(0, 1, 0, -1);

/** From a corner, the pixel ahead and to the right of each heading. Ahead and left is the entry before it. */
export const AHEAD_RIGHT_X = Int8Array.of(0, -1, -1, 0);
export const AHEAD_RIGHT_Y = Int8Array.of(0, 0, -1, -1);

/** Every outline of a mask, in the raster order of their starts. Pixels that touch only at a corner stay apart. */
export function traceOutlines(mask: Mask): Outline[] {
  const bounds = maskBounds(mask);
  if (!bounds) return [];
  const { width, height, data } = mask;
  const isInside = (x: number, y: number): boolean =>
    x >= 0 && y >= 0 && x < width && y < height && data[y * width + x] === 1;
  // Vertical cracks already walked, by the corner at their top.
  const walked = new Uint8Array((bounds.width + 1) * bounds.height);
  const crackAt = (x: number, y: number): number => (y - bounds.top) * (bounds.width + 1) + x - bounds.left;

  function walk(startX: number, startY: number, firstHeading: number): Outline {
    const steps: number[] = [];
    let x = startX;
    let y = startY;
    let heading = firstHeading;
    do {
      steps.push(heading);
      if (heading === SOUTH) walked[crackAt(x, y)] = 1;
      if (heading === NORTH) walked[crackAt(x, y - 1)] = 1;
      x += STEP_X[heading];
      y += STEP_Y[heading];
      const leftTurn = (heading + 3) & 3;
      if (!isInside(x + AHEAD_RIGHT_X[heading], y + AHEAD_RIGHT_Y[heading])) heading = (heading + 1) & 3;
      else if (isInside(x + AHEAD_RIGHT_X[leftTurn], y + AHEAD_RIGHT_Y[leftTurn])) heading = leftTurn;
    } while (x !== startX || y !== startY);
    return { x: startX, y: startY, steps: Uint8Array.from(steps) };
  }

  const outlines: Outline[] = [];
  forEachRun(mask, bounds, (y, start, end) => {
    if (!walked[crackAt(start, y)]) outlines.push(walk(start, y, EAST));
    if (!walked[crackAt(end, y)]) outlines.push(walk(end, y, SOUTH));
  });
  return outlines;
}

/** The exact reverse of `traceOutlines`. What lies beyond `size` is left out. */
export function fillOutlines(outlines: readonly Outline[], size: Size, reused?: Mask): Mask {
  const mask = reused ?? createMask(size);
  reused?.data.fill(0);
  const crossings = new Array<number[] | undefined>(size.height);
  for (const { x: startX, y: startY, steps } of outlines) {
    for (let at = 0, x = startX, y = startY; at < steps.length; at++) {
      const heading = steps[at];
      const row = heading === SOUTH ? y : y - 1;
      if (heading & 1 && row >= 0 && row < size.height) (crossings[row] ??= []).push(clamp(x, 0, size.width));
      x += STEP_X[heading];
      y += STEP_Y[heading];
    }
  }
  crossings.forEach((columns = [], y) => {
    columns.sort((a, b) => a - b);
    for (let at = 0; at + 1 < columns.length; at += 2) {
      mask.data.fill(1, y * size.width + columns[at], y * size.width + columns[at + 1]);
    }
  });
  return mask;
}

/** Every corner that a path passes, from its start to its end. */
export function outlineTrack({ x, y, steps }: Point & { steps: ArrayLike<number> }): {
  xs: Int32Array;
  ys: Int32Array;
} {
  const xs = new Int32Array(steps.length + 1);
  const ys = new Int32Array(steps.length + 1);
  xs[0] = x;
  ys[0] = y;
  for (let at = 0; at < steps.length; at++) {
    xs[at + 1] = xs[at] + STEP_X[steps[at]];
    ys[at + 1] = ys[at] + STEP_Y[steps[at]];
  }
  return { xs, ys };
}

export function moveOutlines(outlines: readonly Outline[], dx: number, dy: number): Outline[] {
  return outlines.map(({ x, y, steps }) => ({ x: x + dx, y: y + dy, steps }));
}

/** With no outlines, a box of no size. */
export function outlineBounds(outlines: readonly Outline[]): Box {
  let left = outlines[0]?.x ?? 0;
  let top = outlines[0]?.y ?? 0;
  let right = left;
  let bottom = top;
  for (const { xs, ys } of outlines.map(outlineTrack)) {
    for (let at = 0; at < xs.length; at++) {
      left = Math.min(left, xs[at]);
      right = Math.max(right, xs[at]);
      top = Math.min(top, ys[at]);
      bottom = Math.max(bottom, ys[at]);
    }
  }
  return { left, top, width: right - left, height: bottom - top };
}

/** The corners where an outline turns. */
export function outlineCorners({ x: startX, y: startY, steps }: Outline): Point[] {
  const corners: Point[] = [];
  for (let at = 0, x = startX, y = startY; at < steps.length; at++) {
    if (steps[at] !== steps[at - 1]) corners.push({ x, y });
    x += STEP_X[steps[at]];
    y += STEP_Y[steps[at]];
  }
  return corners;
}

export function areSameOutlines(a: readonly Outline[], b: readonly Outline[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ x, y, steps }, index) => {
      const other = b[index];
      return (
        x === other.x &&
        y === other.y &&
        steps.length === other.steps.length &&
        steps.every((heading, at) => heading === other.steps[at])
      );
    })
  );
}
