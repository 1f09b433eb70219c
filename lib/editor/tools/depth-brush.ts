import { castDraft } from 'immer';
import type { Brush } from '../../depth/paint/brushes';
import type { Point } from '../../image/geometry';
import { newId, type PaintStroke } from '../../project/document';
import type { Stroke } from '../../segment/trimap';
import { editSelectedDepth } from '../depth-edits';
import type { Editor } from '../editor';
import { IDLE, selectedRegion, type ToolSettings } from '../state';
import { brushHandle, extendStroke, startStroke } from './strokes';
import type { Tool } from './tool';

type DepthBrushState =
  | { readonly is: 'idle'; readonly cursor?: Point }
  | {
      readonly is: 'painting';
      readonly cursor: Point;
      readonly line: Stroke;
      readonly stroke: PaintStroke;
      readonly gesture: object;
    };

const OPPOSITES: Partial<Record<Brush, Brush>> = { pull: 'push', push: 'pull' };
/** The change in depth of `pull` and `push` at full strength. */
const MOST_CHANGE = 0.2;

export const takesDepth = (brush: Brush): boolean => brush === 'set' || brush === 'spread';

function amountOf(brush: Brush, { paintDepth, paintStrength }: ToolSettings): number {
  return takesDepth(brush) ? paintDepth : brush === 'smooth' ? paintStrength : MOST_CHANGE * paintStrength;
}

/** The stroke is in the project from its first point, so that the preview shows it as it grows. */
function put(editor: Editor, stroke: PaintStroke, gesture: object): void {
  editSelectedDepth(
    editor,
    'Paint depth',
    (depth) =>
      void (depth.paint = [...(depth.paint ?? []).filter(({ id }) => id !== stroke.id), castDraft(stroke)]),
    { gesture },
  );
}

export const depthBrushTool: Tool<DepthBrushState> = {
  id: 'depthBrush',
  label: 'Paint depth',
  key: 'R',
  needsSource: false,
  needsDepth: true,

  step(state, input, editor) {
    if (state.is === 'painting' && (input.type === 'cancel' || input.type === 'undo'))
      editor.rollBack(state.gesture);
    if (!('at' in input)) return input.type === 'leave' && state.is === 'painting' ? state : IDLE;
    const { settings, frame } = editor.state;
    const cursor = input.at;
    if (input.type === 'press') {
      const brush = (input.isAltHeld && OPPOSITES[settings.depthBrush]) || settings.depthBrush;
      const line = startStroke(editor.state, cursor, true);
      const gesture = {};
      const stroke = {
        id: newId(),
        frame,
        brush,
        amount: amountOf(brush, settings),
        radius: line.radius,
        points: line.points,
      };
      put(editor, stroke, gesture);
      return { is: 'painting', cursor, line, stroke, gesture };
    }
    if (state.is === 'idle') return { is: 'idle', cursor };
    if (input.trail)
      put(editor, { ...state.stroke, points: extendStroke(state.line, input.trail).points }, state.gesture);
    return input.type === 'release' ? { is: 'idle', cursor } : { ...state, cursor };
  },

  overlay: ({ cursor }, editor) => ({
    lines: [],
    handles: cursor ? [brushHandle(editor, cursor)] : [],
    cursor: 'crosshair',
  }),

  hint(_, editor) {
    const name = selectedRegion(editor)?.name ?? 'the background';
    const hints: Record<Brush, string> = {
      set: `Paint ${name} at the depth above.`,
      pull: `Paint to bring ${name} nearer. Hold Alt to push it back.`,
      push: `Paint to push ${name} back. Hold Alt to bring it nearer.`,
      smooth: `Paint to smooth the depth of ${name}.`,
      spread: `Draw a line on ${name}. Its depth spreads up to the picture's edges.`,
    };
    return `${hints[editor.settings.depthBrush]} [ and ] size the brush.`;
  },
};
