import type { Point } from '../../image/geometry';
import type { Stroke } from '../../segment/trimap';
import { pendingHere, requestChange } from '../pending-edits';
import { IDLE, selectedRegion } from '../state';
import { brushHandle, extendStroke, startStroke, strokeLine } from './strokes';
import type { Tool } from './tool';

type BrushState =
  | { readonly is: 'idle'; readonly cursor?: Point }
  | { readonly is: 'painting'; readonly stroke: Stroke; readonly cursor: Point };

/** Sets pixels just where it goes. Alt makes each of the two the other. */
function paintTool(id: string, label: string, key: string, adds: boolean): Tool<BrushState> {
  return {
    id,
    label,
    key,
    needsSource: true,

    step(state, input, editor) {
      if (input.type === 'cancel' || input.type === 'undo' || (input.type === 'leave' && state.is === 'idle'))
        return IDLE;
      if (!('at' in input)) return state;
      const cursor = input.at;
      if (input.type === 'press')
        return {
          is: 'painting',
          stroke: startStroke(editor.state, cursor, adds !== input.isAltHeld),
          cursor,
        };
      if (state.is === 'idle') return { is: 'idle', cursor };
      const stroke = input.trail ? extendStroke(state.stroke, input.trail) : state.stroke;
      if (input.type !== 'release') return { ...state, stroke, cursor };
      // Erasing from nothing would only leave an empty region behind.
      if (stroke.isObject || selectedRegion(editor.state)) requestChange(editor, { kind: 'paint', stroke });
      return { is: 'idle', cursor };
    },

    overlay(state, editor) {
      const strokes = pendingHere(editor).flatMap(({ change }) =>
        change.kind === 'paint' ? change.stroke : [],
      );
      return {
        lines: [...strokes, ...(state.is === 'painting' ? [state.stroke] : [])].map(strokeLine),
        handles: state.cursor ? [brushHandle(editor, state.cursor)] : [],
        cursor: 'crosshair',
      };
    },

    hint(_, editor) {
      const name = selectedRegion(editor)?.name;
      if (!adds)
        return name
          ? `Paint to take pixels out of ${name}. Hold Alt to add. [ and ] size the brush.`
          : 'Select a region to erase from.';
      return `Paint to ${name ? `add pixels to ${name}` : 'start a new region'}. Hold Alt to erase. [ and ] size the brush.`;
    },
  };
}

export const brushTool = paintTool('brush', 'Brush', 'B', true);
export const eraserTool = paintTool('eraser', 'Eraser', 'E', false);
