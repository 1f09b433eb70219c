import type { Box, Point, Size } from '../image/geometry';
import type { Plane } from '../image/plane';
import type { Footprint } from './footprint';
import type { MonocularHints } from './monocular/hints';
import type { Params, Values, ValuesOf } from './params';
import type { DepthMap } from './pixels';

/** Writes depths in 0..1 to `row[start]` up to `row[end - 1]`, for picture row `y`. */
export type Surface = (row: Float32Array, y: number, start: number, end: number) => void;

export interface SurfaceContext {
  readonly footprint: Footprint;
  /** The depth of everything behind this region, at the picture's size. Undefined for the background. */
  readonly beneath?: Plane;
  readonly size: Size;
  /** How much nearer the region's own rounding will bring its thickest part. */
  readonly rounding: number;
  /** Present whenever the model's `readsPicture` said so. */
  readonly hints?: MonocularHints;
  /** The frame's map, if it has one, for a model that `readsPixels`. */
  readonly pixels?: DepthMap;
}

export interface HandleContext {
  readonly footprint: Footprint;
  readonly size: Size;
  readonly isBackground: boolean;
  /** Picture pixels to a screen pixel, so that handles keep their size at any zoom. */
  readonly pixelSize: number;
  /** The mesh corner that the artist last picked. */
  readonly pickedCorner?: number;
}

/** Something on the picture to drag. */
export interface Handle<V = Values> {
  readonly id: string;
  readonly at: Point;
  readonly shape: 'knob' | 'corner' | 'foot';
  readonly label?: string;
  /** The track that a knob slides on. */
  readonly sliderGizmo?: readonly [Point, Point];
  /** The mesh corner that this handle belongs to. */
  readonly corner?: number;
  readonly dragTo: (point: Point) => Partial<V>;
}

export interface Gizmo<V = Values> {
  readonly handles: readonly Handle<V>[];
  /** Lines through points, drawn to show the surface. */
  readonly guides: readonly (readonly Point[])[];
}

export interface DepthModel<P extends Params = Params> {
  readonly id: string;
  /** The model flag μ of Zhang's Table II, which names it in the cue stream. A model that never gets that far has none. */
  readonly flag?: number;
  readonly label: string;
  readonly summary: string;
  /** In the order that the cue stream stores them. */
  readonly params: P;
  readonly readsPixels?: boolean;
  /** It is not for the background. */
  readonly needsOutline?: boolean;
  readsPicture?(values: ValuesOf<P>): boolean;
  /** Names of the values that are seldom set, or are set on the picture. The inspector folds them away. */
  readonly rareParams?: readonly string[];
  /** Names of the values that have no effect just now. */
  idleParams?(values: ValuesOf<P>, isBackground: boolean): (keyof P)[];
  /** The values that hold places in the picture, as shares of its size, after the camera has moved them. */
  carried?(values: ValuesOf<P>, move: (point: Point) => Point): Partial<ValuesOf<P>>;
  /** The values that lay it over a part of the picture, in pixels, when it is first chosen. */
  placedIn?(box: Box, size: Size): Partial<ValuesOf<P>>;
  /** Values that must change along with an edit. */
  knockOn?(
    edit: Partial<ValuesOf<P>>,
    values: ValuesOf<P>,
    footprint: Footprint,
    size: Size,
  ): Partial<ValuesOf<P>>;
  /** For a model with `onGround` and `depth`. */
  readonly stance?: {
    /** Where it meets the ground, if that is not the footprint's standing point. */
    foot?(values: ValuesOf<P>, footprint: Footprint, size: Size): Point;
    /** How much nearer than the ground its front is. */
    room?(values: ValuesOf<P>): number;
  };
  surface(values: ValuesOf<P>, context: SurfaceContext): Surface;
  gizmo(values: ValuesOf<P>, context: HandleContext): Gizmo<ValuesOf<P>>;
}

export function defineDepthModel<P extends Params>(model: DepthModel<P>): DepthModel<P> {
  return model;
}
