import { outlineCorners } from '../../contour/outline';
import { boxBetween, isInsideBox, wholeBox, type Point } from '../../image/geometry';
import { dotOf } from '../../segment/model/clicks';
import type { MaskChange } from '../../authoring/outliner';
import { pendingHere, requestChange } from '../pending-edits';
import { IDLE, pixelSizeOf, selectedKeyframe, selectedRegion, type EditorState } from '../state';
import { boxLine, finishBox } from './box';
import { isDrag, type OverlayLine, type Tool } from './tool';

export type ClickState =
  | { readonly is: 'idle'; readonly cursor?: Point; readonly isAltHeld?: boolean }
  | { readonly is: 'pressing' | 'boxing'; readonly from: Point; readonly cursor: Point };

/** In screen pixels. */
const MARK_RADIUS = 4;

/** What a click here would ask for, if anything. With no mask model it is a dab for the graph cut. */
export function changeOfClick(state: EditorState, at: Point, isAltHeld: boolean): MaskChange | undefined {
  const { footage } = state.project;
  const hasRegion = selectedRegion(state) !== undefined || pendingHere(state).length > 0;
  if (!isInsideBox(at, wholeBox(footage)) || (isAltHeld && !hasRegion)) return undefined;
  const click = { x: Math.floor(at.x) + 0.5, y: Math.floor(at.y) + 0.5, isObject: !isAltHeld };
  return state.hasMaskModel
    ? { kind: 'click', click, choice: state.clickChoice }
    : { kind: 'stroke', stroke: dotOf(click, footage) };
}

function marksOf(state: EditorState): OverlayLine[] {
  const recipe = selectedKeyframe(state)?.recipe;
  const made = recipe?.tool === 'graphCut' ? recipe.strokes.filter(({ points }) => points.length === 1) : [];
  const waiting = pendingHere(state).flatMap(({ change }) =>
    change.kind === 'click'
      ? { isObject: change.click.isObject, points: [change.click] }
      : change.kind === 'stroke'
        ? change.stroke
        : [],
  );
  return [...made, ...waiting].map(({ points, isObject }) => ({
    points,
    width: 2 * MARK_RADIUS * pixelSizeOf(state),
    style: isObject ? 'object' : 'background',
  }));
}

export const clickTool: Tool<ClickState> = {
  id: 'click',
  label: 'Click to outline',
  key: 'Q',
  needsSource: true,

  step(state, input, editor) {
    // With nothing under way, Esc lets go of the region, so that the next click starts another.
    if (input.type === 'cancel' && state.is === 'idle') {
      if (editor.state.pendingEdits.length === 0) editor.select(undefined);
      editor.set({ pendingEdits: [] });
      return state;
    }
    if (input.type === 'cancel' || input.type === 'undo' || (input.type === 'leave' && state.is === 'idle'))
      return IDLE;
    if (!('at' in input)) return state;
    const { at: cursor, isAltHeld } = input;
    if (input.type === 'press') return { is: 'pressing', from: cursor, cursor };
    if (state.is === 'idle') return { is: 'idle', cursor, isAltHeld };
    if (input.type !== 'release')
      return {
        ...state,
        cursor,
        is: state.is === 'boxing' || isDrag(state.from, cursor, editor.state) ? 'boxing' : 'pressing',
      };
    // A box too small to mean anything was a click with a shaking hand.
    const isBox = state.is === 'boxing' && finishBox(state.from, cursor, editor, editor.state.hasMaskModel);
    const change = isBox ? undefined : changeOfClick(editor.state, state.from, isAltHeld);
    if (change) requestChange(editor, change);
    editor.set({ clickChoice: 0 });
    return IDLE;
  },

  overlay(state, editor) {
    const preview = state.is === 'boxing' ? [] : (editor.clickPreview ?? []);
    const lines: OverlayLine[] = preview.map((outline) => ({
      style: 'wire',
      points: [outline, ...outlineCorners(outline), outline],
    }));
    if (state.is === 'boxing')
      lines.push(boxLine(boxBetween(state.from, state.cursor, editor.project.footage)));
    return {
      lines: [...lines, ...marksOf(editor)],
      handles: [],
      cursor: editor.pendingEdits.length > 0 ? 'progress' : 'crosshair',
    };
  },

  hint(_, editor) {
    const region = selectedRegion(editor);
    if (region?.keyframes.length)
      return `Click to add to ${region.name}, and Alt-click to take away. Esc lets go of it, to start another.`;
    return `Click on a subject, or drag a box around it.${editor.hasMaskModel ? ' M steps through part and whole.' : ''}`;
  },
};
