import {
  flattenCurve,
  NO_TANGENT,
  offsetBy,
  offsetTo,
  splitCurve,
  type Curve,
  type CurveNode,
} from '../../contour/curve';
import { distance, type Point } from '../../image/geometry';
import type { EditorState } from '../state';
import { indexWithinReach } from './tool';

export interface NodeRef {
  readonly curve: number;
  readonly node: number;
}

/** A node, or one of its tangent handles. */
export interface Grip extends NodeRef {
  readonly part: 'node' | 'before' | 'after';
}

export const MIN_NODES = 3;

const scaled = ({ x, y }: Point, factor: number): Point => ({ x: x * factor, y: y * factor });
const lengthOf = (offset: Point): number => distance(offset, NO_TANGENT);

export function placeOf(curves: readonly Curve[], { curve, node, part }: Grip): Point {
  const at = curves[curve][node];
  return part === 'node' ? at : offsetBy(at, at[part]);
}

/** Every node, and the tangents of the active one. */
export function gripsOf(curves: readonly Curve[], active?: NodeRef): Grip[] {
  const nodes = curves.flatMap((each, curve) => each.map((_, node): Grip => ({ curve, node, part: 'node' })));
  const node = active && curves.at(active.curve)?.at(active.node);
  const tangents = node
    ? (['before', 'after'] as const)
        .filter((part) => lengthOf(node[part]) > 0)
        .map((part) => ({ ...active, part }))
    : [];
  return [...tangents, ...nodes];
}

export function gripAt(
  curves: readonly Curve[],
  active: NodeRef | undefined,
  at: Point | undefined,
  state: EditorState,
): Grip | undefined {
  const grips = gripsOf(curves, active);
  return (
    at &&
    grips[
      indexWithinReach(
        grips.map((grip) => placeOf(curves, grip)),
        at,
        state,
      )
    ]
  );
}

function changeNode(curves: readonly Curve[], { curve, node }: NodeRef, change: Partial<CurveNode>): Curve[] {
  return curves.with(curve, curves[curve].with(node, { ...curves[curve][node], ...change }));
}

/** A tangent swings its opposite round with it, unless `isAlone`. */
export function moveGrip(curves: readonly Curve[], grip: Grip, to: Point, isAlone: boolean): Curve[] {
  if (grip.part === 'node') return changeNode(curves, grip, { x: to.x, y: to.y });
  const node = curves[grip.curve][grip.node];
  const tangent = offsetTo(node, to);
  const other = grip.part === 'before' ? 'after' : 'before';
  const opposite =
    isAlone || lengthOf(tangent) === 0
      ? node[other]
      : scaled(tangent, -lengthOf(node[other]) / lengthOf(tangent));
  return changeNode(curves, grip, { [grip.part]: tangent, [other]: opposite });
}

export function pulledOut(node: CurveNode, to: Point): CurveNode {
  return { ...node, after: offsetTo(node, to), before: offsetTo(to, node) };
}

/** A corner becomes smooth, along the line between its neighbours, and a smooth node becomes a corner. */
export function toggleSmooth(curves: readonly Curve[], ref: NodeRef): Curve[] {
  const curve = curves[ref.curve];
  const { before, after } = curve[ref.node];
  if (lengthOf(before) + lengthOf(after) > 0)
    return changeNode(curves, ref, { before: NO_TANGENT, after: NO_TANGENT });
  const across = offsetTo(
    curve[(ref.node + curve.length - 1) % curve.length],
    curve[(ref.node + 1) % curve.length],
  );
  return changeNode(curves, ref, { before: scaled(across, -1 / 4), after: scaled(across, 1 / 4) });
}

/** A curve with too few nodes left goes, unless it is the only one. */
export function removeNode(curves: readonly Curve[], { curve, node }: NodeRef): readonly Curve[] {
  if (curves[curve].length > MIN_NODES) return curves.with(curve, curves[curve].toSpliced(node, 1));
  return curves.length > 1 ? curves.toSpliced(curve, 1) : curves;
}

/** Puts a node on the curve under a point, if there is one. */
export function insertNodeAt(
  curves: readonly Curve[],
  at: Point,
  state: EditorState,
): { curves: Curve[]; grip: Grip } | undefined {
  for (const [curve, each] of curves.entries()) {
    for (const [node, points] of flattenCurve(each).entries()) {
      const hit = indexWithinReach(points, at, state);
      if (hit >= 0)
        return {
          curves: curves.with(curve, splitCurve(each, node, hit / (points.length - 1))),
          grip: { curve, node: node + 1, part: 'node' },
        };
    }
  }
  return undefined;
}
