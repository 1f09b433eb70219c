import type { CSSProperties } from 'react';
import type { EditorState } from '@/lib/editor/state';
import { clamp } from '@/lib/image/geometry';
import { lengthOf, type FrameRange } from '@/lib/project/document';

const MAX_TICKS = 16;
const MIN_FRAMES = 8;

/** The frames on show. A zoomed timeline turns a page when the playhead leaves it. */
export function visibleRange({ timelineRange, frame, project: { footage } }: EditorState): FrameRange {
  if (!timelineRange) return { first: 0, last: footage.frameCount - 1 };
  const length = lengthOf(timelineRange);
  const first = clamp(
    timelineRange.first + length * Math.floor((frame - timelineRange.first) / length),
    0,
    footage.frameCount - length,
  );
  return { first, last: first + length - 1 };
}

/** Keeps the playhead where it is. Undefined once everything fits. */
export function zoomedRange(state: EditorState, factor: number): FrameRange | undefined {
  const view = visibleRange(state);
  const { frameCount } = state.project.footage;
  const length = Math.max(MIN_FRAMES, (factor > 1 ? Math.ceil : Math.floor)(lengthOf(view) * factor));
  if (length >= frameCount) return undefined;
  const first = clamp(
    state.frame - Math.floor(((state.frame - view.first) * length) / lengthOf(view)),
    0,
    frameCount - length,
  );
  return { first, last: first + length - 1 };
}

/** Where the middle of a frame's slot lies. */
export function atFrame(frame: number, view: FrameRange): CSSProperties {
  return { left: `${(100 * (frame - view.first + 0.5)) / lengthOf(view)}%` };
}

/** The part of some frames' slots that is on show. */
export function overFrames(frames: FrameRange, view: FrameRange): CSSProperties {
  const shown = { first: Math.max(frames.first, view.first), last: Math.min(frames.last, view.last) };
  if (shown.last < shown.first) return { display: 'none' };
  return {
    left: `${(100 * (shown.first - view.first)) / lengthOf(view)}%`,
    width: `${(100 * lengthOf(shown)) / lengthOf(view)}%`,
  };
}

export function isShown(frame: number, { first, last }: FrameRange): boolean {
  return frame >= first && frame <= last;
}

export function ticksFor(view: FrameRange): number[] {
  const scale = 10 ** Math.max(0, Math.floor(Math.log10(lengthOf(view) / MAX_TICKS)));
  const step = scale * ([1, 2, 5].find((multiple) => lengthOf(view) / (scale * multiple) <= MAX_TICKS) ?? 10);
  return Array.from(
    { length: MAX_TICKS + 1 },
    (_, index) => (Math.ceil(view.first / step) + index) * step,
  ).filter((frame) => frame <= view.last);
}
