import { addFace } from '../../depth/mesh';
import type { Corner } from '../../depth/params';
import { meshDepthAt } from '../../depth/mesh-surface';
import type { Point } from '../../image/geometry';
import { editMesh, selectedGizmo, selectedMesh } from '../depth-edits';
import type { Editor } from '../editor';
import { IDLE, type EditorState } from '../state';
import { indexWithinReach, type OverlayLine, type Tool } from './tool';

/** `corner` is the index of the mesh corner that it shares, or -1. */
interface Placed extends Point {
  readonly corner: number;
}

type FaceState =
  | { readonly is: 'idle' }
  | { readonly is: 'placing'; readonly points: readonly Placed[]; readonly cursor: Point };

/** A new face starts this much nearer than what it covers, so that it shows. */
const RAISE = 0.1;

function cornerPlaces(state: EditorState): Point[] {
  const { width, height } = state.project.footage;
  return selectedMesh(state)?.mesh.corners.map(({ x, y }) => ({ x: x * width, y: y * height })) ?? [];
}

function finish(points: readonly Placed[], editor: Editor): FaceState {
  const size = editor.state.project.footage;
  editMesh(editor, (mesh) => {
    const depth = Math.max(...points.map((point) => meshDepthAt(mesh, size, point))) + RAISE;
    return addFace(
      mesh,
      points.map(({ x, y, corner }): number | Corner =>
        corner >= 0 ? corner : { x: x / size.width, y: y / size.height, depth },
      ),
    );
  });
  return IDLE;
}

/** Draws the faces of a free polyhedron. */
export const faceTool: Tool<FaceState> = {
  id: 'face',
  label: 'Draw a stage face',
  key: 'D',
  needsSource: false,

  isAvailable: (state) => selectedMesh(state)?.isFree === true,

  step(state, input, editor) {
    const points = state.is === 'placing' ? state.points : [];
    if (input.type === 'cancel' || !selectedMesh(editor.state)?.isFree) return IDLE;
    if (input.type === 'press') {
      const hit = indexWithinReach(points, input.at, editor.state);
      if (hit >= 0) return hit === 0 && points.length >= 3 ? finish(points, editor) : state;
      const places = cornerPlaces(editor.state);
      const corner = indexWithinReach(places, input.at, editor.state);
      return {
        is: 'placing',
        points: [...points, { ...(places[corner] ?? input.at), corner }],
        cursor: input.at,
      };
    }
    if (state.is === 'idle') return state;
    if (input.type === 'move') return { ...state, cursor: input.at };
    if (input.type === 'erase' || input.type === 'undo')
      return points.length > 1 ? { ...state, points: points.slice(0, -1) } : IDLE;
    return (input.type === 'confirm' || input.type === 'doubleClick') && points.length >= 3
      ? finish(points, editor)
      : state;
  },

  overlay(state, editor) {
    const points = state.is === 'placing' ? state.points : [];
    const guides = selectedMesh(editor) ? selectedGizmo(editor).guides : [];
    const lines = guides.map((guide): OverlayLine => ({ points: guide, style: 'guide' }));
    if (state.is === 'placing') lines.push({ points: [...points, state.cursor], style: 'wire' });
    return {
      lines,
      handles: [
        ...cornerPlaces(editor).map((at) => ({ at, shape: 'corner' as const })),
        ...points.map((at) => ({ at, shape: 'corner' as const, isActive: true })),
      ],
      cursor: selectedMesh(editor)?.isFree ? 'crosshair' : 'not-allowed',
    };
  },

  hint: (_, editor) =>
    selectedMesh(editor)?.isFree
      ? 'Click the corners of a new face; click an old corner to share it. Enter or the first corner closes it.'
      : 'Faces belong to the Stage model. Choose it in the inspector first.',
};
