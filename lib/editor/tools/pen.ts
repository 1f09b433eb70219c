import { flattenCurve, flattenStretch, NO_TANGENT, type Curve, type CurveNode } from '../../contour/curve';
import type { Point } from '../../image/geometry';
import type { Editor } from '../editor';
import { IDLE, selectedKeyframe, type EditorState } from '../state';
import type { ToolInput } from '../tool-input';
import { commitOutline, describeOutlineEffect, isEditable, recommitOutline } from './drawn-outline';
import {
  gripAt,
  gripsOf,
  insertNodeAt,
  MIN_NODES,
  moveGrip,
  placeOf,
  pulledOut,
  removeNode,
  toggleSmooth,
  type Grip,
  type NodeRef,
} from './pen-curves';
import { indexWithinReach, isDrag, type OverlayHandle, type OverlayLine, type Tool } from './tool';

interface PenIdle {
  readonly is: 'idle';
  readonly cursor?: Point;
  /** The node whose tangents show. */
  readonly active?: NodeRef;
}

/** An open curve. While its last node is held, the pointer pulls out that node's tangents. */
interface Drawing {
  readonly is: 'drawing';
  readonly nodes: readonly CurveNode[];
  readonly cursor: Point;
  readonly held?: true;
}

interface PenAdjusting {
  readonly is: 'adjusting';
  readonly curves: readonly Curve[];
  readonly active: Grip;
  readonly cursor: Point;
  readonly hasChanged: boolean;
}

type PenState = PenIdle | Drawing | PenAdjusting;

const cornerAt = ({ x, y }: Point): CurveNode => ({ x, y, before: NO_TANGENT, after: NO_TANGENT });

function storedCurves(state: EditorState): readonly Curve[] {
  const recipe = selectedKeyframe(state)?.recipe;
  return recipe?.tool === 'pen' && isEditable(state, recipe) ? recipe.curves : [];
}

async function keep(curves: readonly Curve[], next: Omit<PenIdle, 'is'>, editor: Editor): Promise<PenIdle> {
  return { ...(await recommitOutline(editor, { tool: 'pen', curves })), ...next };
}

function stepDrawing(state: Drawing, input: ToolInput, editor: Editor): PenState | Promise<PenState> {
  const { nodes } = state;
  const last = nodes[nodes.length - 1];
  const close = (): PenState | Promise<PenState> =>
    nodes.length >= MIN_NODES ? commitOutline(editor, { tool: 'pen', curves: [nodes] }) : state;
  switch (input.type) {
    case 'press': {
      const hit = indexWithinReach([nodes[0], last], input.at, editor.state);
      if (hit >= 0) return hit === 0 ? close() : state;
      return { is: 'drawing', nodes: [...nodes, cornerAt(input.at)], cursor: input.at, held: true };
    }
    case 'move':
      return {
        ...state,
        cursor: input.at,
        nodes:
          state.held && isDrag(last, input.at, editor.state)
            ? nodes.with(-1, pulledOut(last, input.at))
            : nodes,
      };
    case 'release':
      return { ...state, held: undefined };
    case 'confirm':
    case 'doubleClick':
      return close();
    case 'erase':
    case 'undo':
      return nodes.length > 1 ? { ...state, nodes: nodes.slice(0, -1), held: undefined } : IDLE;
    case 'leave':
      return state;
    case 'cancel':
      return IDLE;
  }
}

function stepAdjusting(state: PenAdjusting, input: ToolInput, editor: Editor): PenState | Promise<PenState> {
  const { curves, active, hasChanged } = state;
  if (input.type === 'cancel' || input.type === 'undo') return IDLE;
  if (input.type === 'release')
    return hasChanged
      ? keep(curves, { active, cursor: input.at }, editor)
      : { is: 'idle', active, cursor: input.at };
  if (input.type !== 'move' || !(hasChanged || isDrag(state.cursor, input.at, editor.state))) return state;
  return { ...state, curves: moveGrip(curves, active, input.at, input.isAltHeld), hasChanged: true };
}

function stepIdle(state: PenIdle, input: ToolInput, editor: Editor): PenState | Promise<PenState> {
  const curves = storedCurves(editor.state);
  const cursor = 'at' in input ? input.at : state.cursor;
  const grip = gripAt(curves, state.active, cursor, editor.state);
  if (input.type === 'press') {
    if (grip) return { is: 'adjusting', curves, active: grip, cursor: input.at, hasChanged: false };
    const inserted = insertNodeAt(curves, input.at, editor.state);
    if (inserted)
      return {
        is: 'adjusting',
        curves: inserted.curves,
        active: inserted.grip,
        cursor: input.at,
        hasChanged: true,
      };
    return { is: 'drawing', nodes: [cornerAt(input.at)], cursor: input.at, held: true };
  }
  if (grip?.part === 'node' && input.type === 'doubleClick')
    return keep(toggleSmooth(curves, grip), { active: grip, cursor }, editor);
  if (grip?.part === 'node' && input.type === 'erase')
    return keep(removeNode(curves, grip), { cursor }, editor);
  return input.type === 'cancel' ? IDLE : { ...state, cursor };
}

export const penTool: Tool<PenState> = {
  id: 'pen',
  label: 'Pen',
  key: 'P',
  needsSource: true,

  step(state, input, editor) {
    if (state.is === 'drawing') return stepDrawing(state, input, editor);
    return state.is === 'adjusting' ? stepAdjusting(state, input, editor) : stepIdle(state, input, editor);
  },

  overlay(state, editor) {
    const curves =
      state.is === 'drawing' ? [state.nodes] : state.is === 'adjusting' ? state.curves : storedCurves(editor);
    const active = state.is === 'drawing' ? { curve: 0, node: state.nodes.length - 1 } : state.active;
    const hovered = state.is === 'adjusting' ? state.active : gripAt(curves, active, state.cursor, editor);
    const lines = curves.map((curve): OverlayLine => ({
      points: flattenCurve(curve)
        .slice(0, state.is === 'drawing' ? -1 : undefined)
        .flat(),
      style: 'path',
    }));
    if (state.is === 'drawing' && !state.held)
      lines.push({
        points: flattenStretch(state.nodes[state.nodes.length - 1], cornerAt(state.cursor)),
        style: 'wire',
      });
    const handles = gripsOf(curves, active).map((grip): OverlayHandle => {
      const at = placeOf(curves, grip);
      if (grip.part !== 'node') lines.push({ points: [curves[grip.curve][grip.node], at], style: 'guide' });
      const isActive =
        grip.curve === hovered?.curve && grip.node === hovered.node && grip.part === hovered.part;
      return { at, shape: grip.part === 'node' ? 'anchor' : 'tangent', isActive };
    });
    return { lines, handles, cursor: !hovered ? 'crosshair' : state.is === 'drawing' ? 'pointer' : 'move' };
  },

  hint(state, editor) {
    if (state.is === 'adjusting') return 'Hold Alt to move one tangent alone. Esc puts it back.';
    if (state.is === 'drawing')
      return 'Click for a corner, drag for a curve. Enter closes, Backspace steps back, Esc cancels.';
    if (storedCurves(editor).length > 0)
      return 'Drag an anchor or its tangents; click the curve to add one. Double-click smooths or sharpens; Backspace removes.';
    return `Click or drag to ${describeOutlineEffect(editor)}.`;
  },
};
