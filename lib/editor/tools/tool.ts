import type { Handle } from '../../depth/model';
import { distance, type Point } from '../../image/geometry';
import type { ToolMachine } from '../editor';
import { pixelSizeOf, type EditorState } from '../state';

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

/** A tool's state machine, with what the interface shows of it. */
export interface Tool<
  State extends { readonly is: string } = { readonly is: string },
> extends ToolMachine<State> {
  readonly id: string;
  readonly label: string;
  readonly key: string;
  isAvailable?(editor: EditorState): boolean;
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
