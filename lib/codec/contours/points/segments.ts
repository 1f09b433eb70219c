import { EAST, NORTH, outlineTrack, SOUTH, WEST, type Outline } from '../../../contour/outline';
import type { Point } from '../../../image/geometry';

/** How the cracks from one control point to the next are found. */
export type SegmentKind = 'straight' | 'scissors' | 'smoothed' | 'repeated';

export interface PathSegment {
  readonly kind: SegmentKind;
  /** How many of the outline's steps have been taken when it ends. The first segment starts after one. */
  readonly end: number;
}

export interface PointedOutline extends Outline {
  readonly segments: readonly PathSegment[];
  /** From where its repeated segments lay in the frame before. */
  readonly shift: Point;
}

/** Along either axis. */
export const MAX_SEGMENT_SPAN = 255;
export const NO_SHIFT: Point = { x: 0, y: 0 };

export function hasPoints(outline: Outline): outline is PointedOutline {
  return 'segments' in outline;
}

export function controlPointsOf(outline: Outline): Point[] {
  const { xs, ys } = outlineTrack(outline);
  return hasPoints(outline) ? outline.segments.map(({ end }) => ({ x: xs[end], y: ys[end] })) : [];
}

/** How far across a straight segment has got when it passes the middle of its `row`, counted from 0. */
export function acrossAt(dx: number, rows: number, row: number): number {
  return Math.floor(((2 * row + 1) * dx + rows) / (2 * rows));
}

/** The cracks nearest to a straight line. */
export function straightSteps(dx: number, dy: number): number[] {
  const steps: number[] = [];
  const rows = Math.abs(dy);
  for (let row = 0, x = 0; row <= rows; row++) {
    for (const to = row < rows ? acrossAt(dx, rows, row) : dx; x !== to; x += Math.sign(dx))
      steps.push(dx > 0 ? EAST : WEST);
    if (row < rows) steps.push(dy > 0 ? SOUTH : NORTH);
  }
  return steps;
}

export function cornerKey(x: number, y: number): number {
  return y * 0x20000 + x;
}

/** The corner where a segment starts -> its steps. Of several from one corner, the last. */
export function segmentsByStart(outlines: readonly Outline[]): Map<number, Uint8Array> {
  const found = new Map<number, Uint8Array>();
  for (const outline of outlines.filter(hasPoints)) {
    const { xs, ys } = outlineTrack(outline);
    outline.segments.forEach(({ end }, index) => {
      const start = index > 0 ? outline.segments[index - 1].end : 1;
      found.set(cornerKey(xs[start], ys[start]), outline.steps.subarray(start, end));
    });
  }
  return found;
}
