import { distance, type Point } from '../../image/geometry';
import type { Stroke } from '../../segment/trimap';
import { pixelSizeOf, type EditorState } from '../state';
import type { OverlayHandle, OverlayLine } from './tool';

/** Points closer together than a quarter of the brush add nothing, and would only swell the project. */
export function extendStroke(stroke: Stroke, trail: readonly Point[]): Stroke {
  const points: Point[] = [];
  trail.forEach(({ x, y }, index) => {
    const last = points.at(-1);
    if (last && index < trail.length - 1 && distance(last, { x, y }) < stroke.radius / 2) return;
    points.push({ x: Math.round(x * 10) / 10, y: Math.round(y * 10) / 10 });
  });
  return { ...stroke, points };
}

export function startStroke(state: EditorState, at: Point, isObject: boolean): Stroke {
  return extendStroke({ isObject, radius: state.settings.brushSize / 2, points: [] }, [at]);
}

export function brushHandle(state: EditorState, at: Point): OverlayHandle {
  return { at, shape: 'brush', radius: state.settings.brushSize / 2 / pixelSizeOf(state) };
}

export function strokeLine({ points, radius, isObject }: Stroke): OverlayLine {
  return { points, width: radius * 2, style: isObject ? 'object' : 'background' };
}
