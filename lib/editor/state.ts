import type { Depth } from '../depth/scene';
import type { Box, Point, Size } from '../image/geometry';
import { keyframeAt, shotAt, type Keyframe, type Project, type Region, type Shot } from '../project/document';
import type { Stroke } from '../segment/marks';
import { EMPTY_HISTORY, type History } from './history';
import type { RegionShape } from './shapes';
import { viewModeOf } from './view-modes';
import { fitViewport, type Viewport } from './viewport';

export type CutMode = 'box' | 'object' | 'background';

/** A box or stroke that the graph cut has yet to answer. */
export interface PendingCut {
  readonly regionId: string;
  readonly frame: number;
  readonly box?: Box;
  readonly stroke?: Stroke;
}

export interface ToolSettings {
  /** In screen pixels. */
  readonly brushRadius: number;
  readonly snapsToEdges: boolean;
  readonly coolsPath: boolean;
  /** The artist's pick for one region on one frame. Elsewhere the graph cut offers what fits. */
  readonly cutChoice?: { readonly mode: CutMode; readonly selection?: string; readonly frame: number };
}

export interface EditorState {
  readonly project: Project;
  readonly history: History;
  readonly frame: number;
  readonly isPlaying: boolean;
  /** A region's id. Without one, the background is selected. */
  readonly selection?: string;
  readonly pickedCorner?: number;
  readonly tool: string;
  /** Any state but `idle` is the middle of a gesture. */
  readonly toolState: { readonly is: string };
  readonly settings: ToolSettings;
  readonly pendingCuts: readonly PendingCut[];
  readonly viewMode: string;
  readonly viewerSize: Size;
  /** Without one, the picture is fitted to the viewer. */
  readonly viewport?: Viewport;
  /** In picture pixels, while it is over the viewer. */
  readonly pointer?: Point;
  /** Of the frame on show. */
  readonly shapes: readonly RegionShape[];
  readonly dialog?: 'export' | 'shortcuts';
  /** Something that went wrong, or that the artist should know. */
  readonly notice?: string;
}

export const IDLE = { is: 'idle' } as const;

export function initialState(project: Project): EditorState {
  const isLabelled = project.shots.some(({ regions }) => regions.length > 0);
  return {
    project,
    history: EMPTY_HISTORY,
    frame: 0,
    isPlaying: false,
    tool: isLabelled ? 'select' : 'graphCut',
    toolState: IDLE,
    settings: { brushRadius: 6, snapsToEdges: true, coolsPath: true },
    pendingCuts: [],
    // Labelled work opens in 3D that needs no glasses.
    viewMode: isLabelled ? 'wiggle' : 'source',
    viewerSize: project.footage,
    shapes: [],
  };
}

export function currentShot({ project, frame }: EditorState): Shot {
  return shotAt(project, frame);
}

export function selectedRegion(state: EditorState): Region | undefined {
  return currentShot(state).regions.find(({ id }) => id === state.selection);
}

export function selectedKeyframe(state: EditorState): Keyframe | undefined {
  return keyframeAt(selectedRegion(state), state.frame);
}

export function selectedDepth(state: EditorState): Depth {
  return selectedRegion(state)?.depth ?? currentShot(state).background;
}

export function viewportOf({ viewport, project: { footage }, viewMode, viewerSize }: EditorState): Viewport {
  return (
    viewport ??
    fitViewport({ width: footage.width * viewModeOf(viewMode).span, height: footage.height }, viewerSize)
  );
}

/** Picture pixels to a screen pixel. */
export function pixelSizeOf(state: EditorState): number {
  return 1 / viewportOf(state).zoom;
}
