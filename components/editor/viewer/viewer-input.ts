import type { Editor } from '@/lib/editor/editor';
import { viewportOf } from '@/lib/editor/state';
import type { PointerInput } from '@/lib/editor/tool-input';
import { toPicture, zoomAbout, type ScreenPoint } from '@/lib/editor/viewport';
import type { Point } from '@/lib/image/geometry';
import { isKeyTaken } from '../../ui/keyboard';

const LEFT_BUTTON = 0;
const MIDDLE_BUTTON = 1;
const ZOOM_PER_WHEEL_PIXEL = 0.0018;
const PIXELS_PER_WHEEL_LINE = 32;

/** Turns the browser's events on the viewer into tool input, panning and zooming, until `signal` aborts. */
export function bindViewerInput(
  element: HTMLElement,
  editor: Editor,
  showPanCursor: (cursor?: string) => void,
  signal: AbortSignal,
): void {
  let pointer: ScreenPoint | undefined;
  /** While the tool's button is down. */
  let trail: Point[] | undefined;
  let isPanning = false;
  /** While Space is down: it plays on release, unless it was used to pan. */
  let space: { hasPanned: boolean } | undefined;

  function locate({ clientX, clientY }: MouseEvent): ScreenPoint {
    const { left, top } = element.getBoundingClientRect();
    return { left: clientX - left, top: clientY - top };
  }

  function send(type: PointerInput['type'], isAltHeld: boolean): void {
    if (!pointer) return;
    const at = toPicture(pointer, viewportOf(editor.state));
    if (type !== 'doubleClick') trail?.push(at);
    editor.set({ pointer: at });
    editor.input({ type, at, isAltHeld, trail: trail && [...trail] });
  }

  function endDrag(): void {
    trail = undefined;
    isPanning = false;
    showPanCursor(space && 'grab');
  }

  const on = <Type extends keyof HTMLElementEventMap>(
    target: EventTarget,
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
  ): void => target.addEventListener(type, listener as EventListener, { signal, passive: false });

  // Focus is for the keyboard's pointer. After a click, the arrow keys must still step through frames.
  on(element, 'mousedown', (event) => event.preventDefault());
  on(element, 'pointerdown', (event) => {
    if (event.button > MIDDLE_BUTTON || !event.isPrimary) return;
    (document.activeElement as HTMLElement | null)?.blur();
    element.setPointerCapture(event.pointerId);
    pointer = locate(event);
    if (event.button === LEFT_BUTTON && !space) {
      trail = [];
      return send('press', event.altKey);
    }
    event.preventDefault();
    isPanning = true;
    if (space) space.hasPanned = true;
    showPanCursor('grabbing');
  });
  on(element, 'pointermove', (event) => {
    const before = pointer;
    pointer = locate(event);
    if (!isPanning || !before) return send('move', event.altKey);
    const view = viewportOf(editor.state);
    editor.set({
      viewport: {
        ...view,
        left: view.left + pointer.left - before.left,
        top: view.top + pointer.top - before.top,
      },
    });
  });
  on(element, 'pointerup', (event) => {
    if (trail) send('release', event.altKey);
    endDrag();
  });
  on(element, 'pointercancel', () => {
    if (trail) editor.input({ type: 'undo' });
    endDrag();
  });
  on(element, 'pointerleave', () => {
    pointer = undefined;
    editor.set({ pointer: undefined });
    editor.input({ type: 'leave' });
  });
  on(element, 'dblclick', (event) => space ?? send('doubleClick', event.altKey));
  on(element, 'wheel', (event) => {
    event.preventDefault();
    const view = viewportOf(editor.state);
    const pixels =
      event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_WHEEL_LINE);
    editor.set({
      viewport: zoomAbout(view, locate(event), view.zoom * Math.exp(-pixels * ZOOM_PER_WHEEL_PIXEL)),
    });
  });

  function onKey(event: KeyboardEvent): void {
    const isDown = event.type === 'keydown';
    if (event.key === 'Alt' && pointer) {
      // Or the browser would open its menu.
      event.preventDefault();
      if (!event.repeat) send('move', isDown);
    }
    if (event.key !== ' ' || (isDown ? isKeyTaken(event) : !space)) return;
    event.preventDefault();
    if (!isDown && !space?.hasPanned) editor.setPlaying(!editor.state.isPlaying);
    space = isDown ? (space ?? { hasPanned: false }) : undefined;
    if (!isPanning) showPanCursor(space && 'grab');
  }
  on(window, 'keydown', onKey);
  on(window, 'keyup', onKey);
  on(window, 'blur', () => {
    space = undefined;
    showPanCursor(undefined);
  });
}
