import { insertCorner, removeCorner } from '../../depth/mesh';
import { meshDepthAt } from '../../depth/mesh-surface';
import type { Handle } from '../../depth/model';
import type { Point } from '../../image/geometry';
import { editMesh, selectedGizmo, selectedMesh, setValues } from '../depth-edits';
import type { Editor } from '../editor';
import { shapeAt, type RegionShape } from '../../authoring/shapes';
import { currentShot, IDLE, pixelSizeOf, type EditorState } from '../state';
import { viewModeOf } from '../../authoring/view-modes';
import { indexWithinReach, type OverlayLine, type Tool } from './tool';

type SelectState =
  | { readonly is: 'idle'; readonly hover?: Point }
  | { readonly is: 'dragging'; readonly handle: Handle; readonly pressedAt: Point; readonly gesture: object };

/** In screen pixels. */
const EDGE_REACH = 6;

function handleAt(state: EditorState, at?: Point): Handle | undefined {
  const { handles } = selectedGizmo(state);
  return (
    at &&
    handles[
      indexWithinReach(
        handles.map((handle) => handle.at),
        at,
        state,
      )
    ]
  );
}

/** Clicks pass through locked regions. */
function unlockedShapes(state: EditorState): RegionShape[] {
  return state.shapes.filter((shape) =>
    currentShot(state).regions.some(({ id, isLocked }) => id === shape.id && !isLocked),
  );
}

function addCornerAt(editor: Editor, at: Point): void {
  const size = editor.state.project.footage;
  const reach = (EDGE_REACH * pixelSizeOf(editor.state)) / size.height;
  const mesh = editMesh(editor, (old) =>
    insertCorner(
      old,
      { x: at.x / size.width, y: at.y / size.height, depth: meshDepthAt(old, size, at) },
      reach,
    ),
  );
  if (mesh) editor.set({ pickedCorner: mesh.corners.length - 1 });
}

export function erasePickedCorner(editor: Editor): void {
  const { pickedCorner } = editor.state;
  if (pickedCorner === undefined || !selectedMesh(editor.state)?.isFree) return;
  editMesh(editor, (mesh) => removeCorner(mesh, pickedCorner));
  editor.set({ pickedCorner: undefined });
}

export const selectTool: Tool<SelectState> = {
  id: 'select',
  label: 'Select and shape depth',
  key: 'V',
  needsSource: false,

  step(state, input, editor) {
    if (state.is === 'dragging') {
      if (input.type === 'move') {
        const { handle, pressedAt, gesture } = state;
        const to = { x: handle.at.x + input.at.x - pressedAt.x, y: handle.at.y + input.at.y - pressedAt.y };
        setValues(editor, handle.dragTo(to), { gesture });
      }
      if (input.type === 'cancel' || input.type === 'undo') editor.rollBack(state.gesture);
      return ['release', 'cancel', 'undo'].includes(input.type) ? IDLE : state;
    }
    if (input.type === 'erase') erasePickedCorner(editor);
    if (input.type === 'cancel') editor.select(undefined);
    if (!('at' in input)) return IDLE;

    const handle = handleAt(editor.state, input.at);
    if (input.type === 'doubleClick' && !handle && selectedMesh(editor.state)?.isFree)
      addCornerAt(editor, input.at);
    if (input.type !== 'press') return { is: 'idle', hover: input.at };
    if (!handle) editor.select(shapeAt(unlockedShapes(editor.state), input.at)?.id);
    editor.set({ pickedCorner: handle?.corner });
    return handle
      ? { is: 'dragging', handle, pressedAt: input.at, gesture: {} }
      : { is: 'idle', hover: input.at };
  },

  overlay(state, editor) {
    const hover = state.is === 'idle' ? state.hover : undefined;
    // Stereo is left clean for looking at, until the pointer comes over it.
    if (state.is === 'idle' && !hover && viewModeOf(editor.viewMode).isStereo)
      return { lines: [], handles: [], cursor: 'default' };
    const { handles, guides } = selectedGizmo(editor);
    const active = state.is === 'dragging' ? state.handle : handleAt(editor, hover);
    return {
      lines: [
        ...guides.map((points): OverlayLine => ({ points, style: 'guide' })),
        ...handles.flatMap(({ sliderGizmo }): OverlayLine[] =>
          sliderGizmo ? [{ points: sliderGizmo, style: 'sliderGizmo' }] : [],
        ),
      ],
      handles: handles.map(({ id, at, shape, label, corner }) => ({
        at,
        shape,
        label,
        isActive:
          id === active?.id || (shape === 'corner' && corner !== undefined && corner === editor.pickedCorner),
      })),
      cursor: state.is === 'dragging' ? 'grabbing' : active ? 'grab' : 'default',
    };
  },

  hint(state, editor) {
    if (state.is === 'dragging') return 'Esc puts it back.';
    if (selectedMesh(editor)?.isFree === false) return 'Drag a joint, or click it to set its depth.';
    return selectedMesh(editor)
      ? 'Drag a corner, or click it to set its depth. Double-click adds a corner; Backspace removes one.'
      : 'Click a region to select it, and drag its handles to shape its depth.';
  },
};
