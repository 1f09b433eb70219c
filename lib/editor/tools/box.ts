import { boxBetween, type Box, type Point } from '../../image/geometry';
import { newId } from '../../project/document';
import type { Editor } from '../editor';
import { pendingHere, requestEdits } from '../pending-edits';
import { regionAwaitingOutline } from '../region-edits';
import { pixelSizeOf } from '../state';
import type { OverlayLine } from './tool';

/** In screen pixels. Anything smaller was a slip of the hand. */
const MIN_BOX = 6;

/** Asks for the outline of what is in a box. Returns whether it was large enough for that. */
export function finishBox(from: Point, to: Point, editor: Editor, usesModel = false): boolean {
  const { state } = editor;
  const box = boxBetween(from, to, state.project.footage);
  if (Math.min(box.width, box.height) < MIN_BOX * pixelSizeOf(state)) return false;
  const awaiting = pendingHere(state).length === 0 ? regionAwaitingOutline(state) : undefined;
  requestEdits(editor, [
    { regionId: awaiting?.id ?? newId(), frame: state.frame, change: { kind: 'box', box, usesModel } },
  ]);
  return true;
}

export function boxLine({ left, top, width, height }: Box): OverlayLine {
  // prettier-ignore
  return { style: 'box', points: [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]].map(([x, y]) => ({ x: left + x * width, y: top + y * height })) };
}
