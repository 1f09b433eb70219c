import { clamp, type Point, type Size } from '../image/geometry';

/** A point in the viewer, in CSS pixels from its top left. */
export interface ScreenPoint {
  readonly left: number;
  readonly top: number;
}

/** Where the picture's top left corner is in the viewer, and how many screen pixels a picture pixel takes. */
export interface Viewport extends ScreenPoint {
  readonly zoom: number;
}

const MIN_ZOOM = 0.02;
const MAX_ZOOM = 32;
/** Room around a fitted picture, for the handles on its edges. */
const FIT_MARGIN = 28;

export function toPicture({ left, top }: ScreenPoint, view: Viewport): Point {
  return { x: (left - view.left) / view.zoom, y: (top - view.top) / view.zoom };
}

export function toScreen({ x, y }: Point, view: Viewport): ScreenPoint {
  return { left: view.left + x * view.zoom, top: view.top + y * view.zoom };
}

export function fitViewport(picture: Size, viewer: Size): Viewport {
  const fitted = Math.min(
    (viewer.width - 2 * FIT_MARGIN) / picture.width,
    (viewer.height - 2 * FIT_MARGIN) / picture.height,
  );
  const zoom = clamp(fitted, MIN_ZOOM, MAX_ZOOM);
  return {
    zoom,
    left: Math.round((viewer.width - picture.width * zoom) / 2),
    top: Math.round((viewer.height - picture.height * zoom) / 2),
  };
}

/** What is under `pivot` stays under it. */
export function zoomAbout(view: Viewport, pivot: ScreenPoint, wanted: number): Viewport {
  const zoom = clamp(wanted, MIN_ZOOM, MAX_ZOOM);
  const { x, y } = toPicture(pivot, view);
  return { zoom, left: pivot.left - x * zoom, top: pivot.top - y * zoom };
}
