import type { Editor } from '@/lib/editor/editor';
import { viewportOf } from '@/lib/editor/state';
import type { PointerInput } from '@/lib/editor/tool-input';
import { toPicture, type ScreenPoint } from '@/lib/editor/viewport';
import { clamp, type Point } from '@/lib/image/geometry';

const ARROWS: Readonly<Record<string, [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** In screen pixels, without and with Shift. */
const STEP = 2;
const LONG_STEP = 20;

/** A pointer worked by keys while the viewer has focus, so that every tool can be used without a mouse. */
export function bindKeyboardPointer(
  element: HTMLElement,
  editor: Editor,
  show: (pointer?: ScreenPoint) => void,
  signal: AbortSignal,
): void {
  let pointer: ScreenPoint | undefined;
  /** While the button is held. */
  let trail: Point[] | undefined;

  function send(type: PointerInput['type'], isAltHeld: boolean): void {
    const { width, height } = editor.state.viewerSize;
    pointer ??= { left: Math.round(width / 2), top: Math.round(height / 2) };
    const at = toPicture(pointer, viewportOf(editor.state));
    trail = type === 'press' ? [at] : trail && [...trail, at];
    editor.set({ pointer: at });
    editor.input({ type, at, isAltHeld, trail });
    if (type === 'release') trail = undefined;
    show(pointer);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const { key, shiftKey, altKey } = event;
    const arrow = ARROWS[key];
    if (key === 'Escape') trail = undefined;
    // Mod+Enter is left to close a shape.
    if ((!arrow && key !== 'Enter') || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (arrow && pointer) {
      const { width, height } = editor.state.viewerSize;
      const step = shiftKey ? LONG_STEP : STEP;
      pointer = {
        left: clamp(pointer.left + arrow[0] * step, 0, width),
        top: clamp(pointer.top + arrow[1] * step, 0, height),
      };
      return send('move', altKey);
    }
    const wasHeld = trail !== undefined;
    if (!wasHeld) send('press', altKey);
    if (wasHeld || !shiftKey) send('release', altKey);
  }

  element.addEventListener('keydown', onKeyDown, { signal });
  element.addEventListener('focus', () => send('move', false), { signal });
  element.addEventListener(
    'blur',
    () => {
      if (trail) send('release', false);
      show(undefined);
    },
    { signal },
  );
}
