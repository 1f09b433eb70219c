import type { MaskChange } from '../authoring/outliner';
import type { Outline } from '../contour/outline';
import type { Brush } from '../depth/paint/brushes';
import type { Values } from '../depth/params';
import type { Depth } from '../depth/scene';
import type { Point, Size } from '../image/geometry';
import { depthAt } from '../project/animation';
import type { Assets } from '../project/assets';
import {
  keyframeAt,
  shotAt,
  type AnimatedDepth,
  type FrameRange,
  type Keyframe,
  type Project,
  type Region,
  type Shot,
} from '../project/document';
import { transitionAt } from '../segment/transitions/transition';
import type { ExportOptions } from '../settings/export-options';
import type { DepthReading } from '../stereo/comfort/reading';
import { EMPTY_HISTORY, type History } from './history';
import type { RegionShape } from '../authoring/shapes';
import { viewModeOf } from '../authoring/view-modes';
import { fitViewport, type Viewport } from './viewport';

export type CutMode = 'box' | 'object' | 'background';

/** A change of mask that the worker has yet to answer. */
export interface PendingEdit {
  readonly regionId: string;
  readonly frame: number;
  readonly change: MaskChange;
}

/** What a closed outline does to the selected region. `fresh` starts from nothing. */
export type Combine = 'fresh' | 'add' | 'subtract';

export interface ToolSettings {
  /** Its width, in picture pixels. */
  readonly brushSize: number;
  readonly depthBrush: Brush;
  /** Both from 0 to 1. */
  readonly paintDepth: number;
  readonly paintStrength: number;
  readonly snapsToEdges: boolean;
  readonly coolsPath: boolean;
  readonly learnsEdge: boolean;
  readonly combine: Combine;
  /** For grow, shrink and smooth, in picture pixels. */
  readonly reshapeRadius: number;
  /** Whether those change every frame of the shot. */
  readonly reshapesShot: boolean;
  readonly tracksWithModel: boolean;
  /** The artist's pick for one region on one frame. Elsewhere the graph cut offers what fits. */
  readonly cutChoice?: { readonly mode: CutMode; readonly selection?: string; readonly frame: number };
}

/** What the export dialog is set to. Settings not yet touched take their defaults. */
export type ExportChoices = Partial<ExportOptions> & { readonly extension?: string };

/** What Copy took. */
export interface Copied {
  readonly frame: number;
  readonly shot: Shot;
  /** It was taken on the board, and stands for the shot's settings. */
  readonly isShot: boolean;
  /** Without one, it is of the background. */
  readonly region?: Region;
  /** The region's stored mask on that frame. */
  readonly outline?: Uint8Array;
  readonly depth: AnimatedDepth;
  /** The model's, on that frame. */
  readonly values: Values;
}

/** What is left of some work on many shots. Each list holds their first frames. */
export interface FilmJob {
  readonly depth: readonly number[];
  readonly subjects: readonly number[];
  readonly fit: readonly number[];
  /** As against a fit alone. */
  readonly isDraft?: boolean;
  /** The fit also changes shots that the artist has set or approved. */
  readonly overrules?: boolean;
  /** How many shots were to be searched for subjects, and how many shots' worth the searches under way have done. */
  readonly shotCount: number;
  readonly share?: number;
}

export interface EditorState {
  readonly project: Project;
  readonly assets: Assets;
  /** Rises as tracked frames arrive in `assets`, which is changed in place. */
  readonly trackedCount: number;
  /** Raised whenever a shot's stored tracks have come into memory. */
  readonly loadedCount: number;
  readonly isTrackingOn: boolean;
  /** Whether the server is drafting depth. The count is raised whenever more maps have come. */
  readonly isDrafting: boolean;
  readonly draftedCount: number;
  readonly filmJob?: FilmJob;
  /** It starts once the job, the depth and tracking are done. */
  readonly waitingExport?: ExportChoices;
  readonly history: History;
  readonly copied?: Copied;
  readonly showsBoard: boolean;
  /** The first frames of those that are selected on the board. */
  readonly pickedShots: ReadonlySet<number>;
  /** The three steps to a result. */
  readonly showsSteps: boolean;
  readonly frame: number;
  readonly isPlaying: boolean;
  /** While playing: 1 is forwards as shot, and negative is backwards. */
  readonly speed: number;
  /** A region's id. Without one, the background is selected. */
  readonly selection?: string;
  readonly pickedCorner?: number;
  readonly tool: string;
  /** Any state but `idle` is the middle of a gesture. */
  readonly toolState: { readonly is: string };
  readonly settings: ToolSettings;
  readonly pendingEdits: readonly PendingEdit[];
  /** Whether the server has one installed. */
  readonly hasMaskModel: boolean;
  /** How often the artist has stepped through part and whole since the last click. */
  readonly clickChoice: number;
  /** What a click under the pointer would make. */
  readonly clickPreview?: readonly Outline[];
  readonly viewMode: string;
  readonly showsControlPoints: boolean;
  readonly showsFilled: boolean;
  readonly showsComfort: boolean;
  /** Of depth along the footage, in frame order. So many are still to be taken, or taken again. */
  readonly readings: readonly DepthReading[];
  readonly readingsLeft: number;
  readonly exportChoices: ExportChoices;
  readonly viewerSize: Size;
  /** Without one, the picture is fitted to the viewer. */
  readonly viewport?: Viewport;
  /** In picture pixels, while it is over the viewer. */
  readonly pointer?: Point;
  /** Of the frame on show. */
  readonly shapes: readonly RegionShape[];
  /** The frames that the timeline shows. Without it, all of them. */
  readonly timelineRange?: FrameRange;
  readonly dialog?: 'export' | 'shortcuts' | 'draft' | 'maskModel';
  /** Something that went wrong, or that the artist should know. */
  readonly notice?: string;
}

export const IDLE = { is: 'idle' } as const;

/** Past any fade from black, as a black viewer looks broken. */
function openingFrameOf({ transitions, footage }: Project): number {
  const fade = transitionAt(transitions, 0);
  return fade ? Math.min(fade.last + 1, footage.frameCount - 1) : 0;
}

export function initialState(project: Project, assets: Assets): EditorState {
  const isLabelled = project.shots.some(({ regions }) => regions.length > 0);
  return {
    project,
    assets,
    history: EMPTY_HISTORY,
    showsBoard: false,
    pickedShots: new Set(),
    showsSteps: true,
    frame: openingFrameOf(project),
    isPlaying: false,
    speed: 1,
    tool: isLabelled ? 'select' : 'graphCut',
    toolState: IDLE,
    settings: {
      brushSize: Math.max(6, Math.round(project.footage.width / 160)),
      depthBrush: 'pull',
      paintDepth: 0.7,
      paintStrength: 0.3,
      snapsToEdges: true,
      coolsPath: true,
      learnsEdge: true,
      combine: 'fresh',
      reshapeRadius: 2,
      reshapesShot: false,
      tracksWithModel: true,
    },
    hasMaskModel: false,
    clickChoice: 0,
    pendingEdits: [],
    isTrackingOn: true,
    trackedCount: 0,
    loadedCount: 0,
    isDrafting: false,
    draftedCount: 0,
    // Labelled work opens in 3D that needs no glasses.
    viewMode: isLabelled ? 'wiggle' : 'source',
    showsControlPoints: false,
    showsFilled: false,
    showsComfort: false,
    readings: [],
    readingsLeft: 0,
    exportChoices: {},
    viewerSize: project.footage,
    shapes: [],
  };
}

/** Whether tracking and Find subjects ask the mask model. */
export function usesMaskModel({ hasMaskModel, settings }: EditorState): boolean {
  return hasMaskModel && settings.tracksWithModel;
}

/** The artist is at work with the mask model, which needs every core to answer in time. */
export function isPointingWithModel({ tool, hasMaskModel, pointer }: EditorState): boolean {
  return tool === 'click' && hasMaskModel && pointer !== undefined;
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

export function selectedAnimation(state: EditorState): AnimatedDepth {
  return selectedRegion(state)?.depth ?? currentShot(state).background;
}

const evaluated = new WeakMap<AnimatedDepth, { frame: number; depth: Depth }>();

/** The selection's values on this frame. It is the same object until they change, as React needs. */
export function selectedDepth(state: EditorState): Depth {
  const { frame, assets, project } = state;
  const animation = selectedAnimation(state);
  const known = evaluated.get(animation);
  const depth =
    known?.frame === frame ? known.depth : depthAt(animation, frame, assets.camera, project.footage);
  evaluated.set(animation, { frame, depth });
  return depth;
}

/** Between the in and out points, or else the whole footage. */
export function playRange({ project }: EditorState): FrameRange {
  return project.range ?? { first: 0, last: project.footage.frameCount - 1 };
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
