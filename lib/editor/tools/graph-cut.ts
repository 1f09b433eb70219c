import { boxBetween, type Point } from '../../image/geometry';
import type { Stroke } from '../../segment/trimap';
import type { Editor } from '../editor';
import { pendingHere, requestChange } from '../pending-edits';
import { describeOutlineTarget } from '../region-edits';
import { IDLE, selectedKeyframe, selectedRegion, type CutMode, type EditorState } from '../state';
import { boxLine, finishBox } from './box';
import { brushHandle, extendStroke, startStroke, strokeLine } from './strokes';
import type { Tool } from './tool';

type CutState =
  | { readonly is: 'idle'; readonly cursor?: Point }
  | { readonly is: 'boxing'; readonly from: Point; readonly cursor: Point }
  | { readonly is: 'stroking'; readonly stroke: Stroke; readonly cursor: Point };

/** A box starts an outline and strokes refine one, unless the artist has picked otherwise. */
export function cutModeOf(state: EditorState): CutMode {
  const { cutChoice } = state.settings;
  if (cutChoice && cutChoice.selection === state.selection && cutChoice.frame === state.frame)
    return cutChoice.mode;
  return selectedRegion(state)?.keyframes.length || pendingHere(state).length > 0 ? 'object' : 'box';
}

export function chooseCutMode(editor: Editor, mode?: CutMode): void {
  const { selection, frame } = editor.state;
  editor.changeSettings({ cutChoice: mode && { mode, selection, frame } });
}

export const graphCutTool: Tool<CutState> = {
  id: 'graphCut',
  label: 'Graph cut',
  key: 'G',
  needsSource: true,

  step(state, input, editor) {
    if (input.type === 'cancel' && state.is === 'idle') editor.set({ pendingEdits: [] });
    if (input.type === 'cancel' || input.type === 'undo' || (input.type === 'leave' && state.is === 'idle'))
      return IDLE;
    if (!('at' in input)) return state;
    const cursor = input.at;
    if (input.type === 'press') {
      // The worker can get ready while the stroke is being drawn. If it fails, so will the stroke, and say why.
      editor.outliner.prepare(editor.state.frame).catch(() => undefined);
      const mode = cutModeOf(editor.state);
      if (mode === 'box' && !input.isAltHeld) return { is: 'boxing', from: cursor, cursor };
      const isObject = mode !== 'box' && (mode === 'object') !== input.isAltHeld;
      return { is: 'stroking', stroke: startStroke(editor.state, cursor, isObject), cursor };
    }
    if (input.type === 'release') {
      if (state.is === 'boxing' && finishBox(state.from, cursor, editor)) chooseCutMode(editor, undefined);
      if (state.is === 'stroking') requestChange(editor, { kind: 'stroke', stroke: state.stroke });
      return { is: 'idle', cursor };
    }
    if (state.is !== 'stroking' || !input.trail) return { ...state, cursor };
    return {
      ...state,
      cursor,
      stroke: extendStroke(state.stroke, input.trail),
    };
  },

  overlay(state, editor) {
    const recipe = selectedKeyframe(editor)?.recipe;
    const lines = recipe?.tool === 'graphCut' ? recipe.strokes.map(strokeLine) : [];
    for (const { change } of pendingHere(editor)) {
      if (change.kind === 'box') lines.push(boxLine(change.box));
      if (change.kind === 'stroke') lines.push(strokeLine(change.stroke));
    }
    if (state.is === 'boxing')
      lines.push(boxLine(boxBetween(state.from, state.cursor, editor.project.footage)));
    if (state.is === 'stroking') lines.push(strokeLine(state.stroke));
    const hasBrush = state.is === 'stroking' || (state.is === 'idle' && cutModeOf(editor) !== 'box');
    return {
      lines,
      handles: hasBrush && state.cursor ? [brushHandle(editor, state.cursor)] : [],
      cursor: editor.pendingEdits.length > 0 ? 'progress' : 'crosshair',
    };
  },

  hint(_, editor) {
    if (editor.pendingEdits.length > 0) return 'Cutting… You can go on drawing. Esc cancels.';
    const mode = cutModeOf(editor);
    if (mode === 'box') return `Drag a box around the subject to make ${describeOutlineTarget(editor)}.`;
    return mode === 'object'
      ? 'Paint over what is missing. Hold Alt to paint what does not belong. [ and ] size the brush.'
      : 'Paint over what does not belong. Hold Alt to paint what is missing. [ and ] size the brush.';
  },
};
