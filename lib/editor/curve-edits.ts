import { MOST_CURVE_POINTS, type DepthCurve } from '../depth/directing/curve';
import { clamp, type Point } from '../image/geometry';
import type { Editor, EditOptions } from './editor';
import { currentShot } from './state';

/** Points stay this far apart across, or the curve could jump. */
const LEAST_APART = 0.01;

export function setCurve(editor: Editor, curve: DepthCurve, options?: EditOptions): void {
  editor.editShot(
    'Change the depth curve',
    (shot) => {
      if (curve.length > 0) shot.curve = [...curve];
      else delete shot.curve;
    },
    options,
  );
}

/** Undefined if there is no room between the two. */
function keptBetween(
  { x, y }: Point,
  before: Point = { x: 0, y: 0 },
  after: Point = { x: 1, y: 1 },
): Point | undefined {
  if (after.x - before.x < 1.9 * LEAST_APART) return undefined;
  return { x: clamp(x, before.x + LEAST_APART, after.x - LEAST_APART), y: clamp(y, before.y, after.y) };
}

/** It stops at its neighbours, so that nothing changes places in depth. */
export function moveCurvePoint(editor: Editor, index: number, to: Point, options?: EditOptions): void {
  const { curve = [] } = currentShot(editor.state);
  const point = keptBetween(to, curve[index - 1], curve[index + 1]);
  if (point && index < curve.length) setCurve(editor, curve.with(index, point), options);
}

/** Returns its index, or −1 if there is no room for it. */
export function addCurvePoint(editor: Editor, at: Point, options?: EditOptions): number {
  const { curve = [] } = currentShot(editor.state);
  const index = curve.filter(({ x }) => x < at.x).length;
  const point = keptBetween(at, curve[index - 1], curve[index]);
  if (!point || curve.length >= MOST_CURVE_POINTS) return -1;
  setCurve(editor, curve.toSpliced(index, 0, point), options);
  return index;
}
