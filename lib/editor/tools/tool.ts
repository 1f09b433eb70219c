import type { Handle } from '../../depth/model';
import { distance, type Point } from '../../image/geometry';
import type { Editor } from '../editor';
import { pixelSizeOf, type EditorState } from '../state';

export interface PointerInput {
  readonly type: 'press' | 'move' | 'release' | 'doubleClick';
  /** In picture pixels. */
  readonly at: Point;
  readonly isAltHeld: boolean;
  /** For a move: where the pointer has been since the press, if it is down. Dropped moves lose none of it. */
  readonly trail?: readonly Point[];
}

export type ToolInput = PointerInput | { readonly type: 'confirm' | 'cancel' | 'erase' | 'undo' | 'leave' };

export interface OverlayLine {
  readonly points: readonly Point[];
  readonly style: 'guide' | 'sliderGizmo' | 'path' | 'wire' | 'box' | 'object' | 'background';
  /** In picture pixels, for strokes. Other lines keep their width on screen. */
  readonly width?: number;
}

export interface OverlayHandle {
  readonly at: Point;
  readonly shape: Handle['shape'] | 'anchor' | 'tangent' | 'snap' | 'brush';
  readonly label?: string;
  readonly isActive?: boolean;
  /** In screen pixels, for the brush. */
  readonly radius?: number;
}

/** All that the viewer shows for a tool. */
interface Overlay {
  readonly lines: readonly OverlayLine[];
  readonly handles: readonly OverlayHandle[];
  /** A CSS cursor that shows what a click will do. */
  readonly cursor: string;
}

/** A state machine with no React in it. It starts, and rests, in `{ is: 'idle' }`. */
export interface Tool<State extends { readonly is: string } = { readonly is: string }> {
  readonly id: string;
  readonly label: string;
  readonly key: string;
  /** It works on the source's pixels, so picking it leaves a stereo view. */
  readonly needsSource: boolean;
  /** Its work shows only in depth, so picking it leaves a view that has none. */
  readonly needsDepth?: boolean;
  isAvailable?(editor: EditorState): boolean;
  step(state: State, input: ToolInput, editor: Editor): State | Promise<State>;
  overlay(state: State, editor: EditorState): Overlay;
  hint(state: State, editor: EditorState): string;
}

/** In screen pixels: a hand that shakes less than this during a click has not dragged. */
const DRAG_THRESHOLD = 3;
/** How near, in screen pixels, the pointer must be to take hold of something. */
const GRAB_RADIUS = 9;

/** The index of the nearest point within reach, or -1. */
export function indexWithinReach(points: readonly Point[], at: Point, state: EditorState): number {
  let best = -1;
  let least = GRAB_RADIUS * pixelSizeOf(state);
  points.forEach((point, index) => {
    if (distance(point, at) <= least) [best, least] = [index, distance(point, at)];
  });
  return best;
}

export function isDrag(from: Point, to: Point, state: EditorState): boolean {
  return distance(from, to) >= DRAG_THRESHOLD * pixelSizeOf(state);
}
