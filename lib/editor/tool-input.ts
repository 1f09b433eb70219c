import type { Point } from '../image/geometry';

export interface PointerInput {
  readonly type: 'press' | 'move' | 'release' | 'doubleClick';
  /** In picture pixels. */
  readonly at: Point;
  readonly isAltHeld: boolean;
  /** For a move: where the pointer has been since the press, if it is down. Dropped moves lose none of it. */
  readonly trail?: readonly Point[];
}

export type ToolInput = PointerInput | { readonly type: 'confirm' | 'cancel' | 'erase' | 'undo' | 'leave' };
