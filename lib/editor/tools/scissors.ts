import { distance, type Point } from '../../image/geometry';
import { newId, type Anchor } from '../../project/document';
import type { Editor } from '../editor';
import { describeOutlineTarget, regionAwaitingOutline, setKeyframe } from '../region-edits';
import { IDLE, pixelSizeOf, selectedKeyframe, type EditorState } from '../state';
import { ageWire, cooledUpTo, NO_WIRE, type AgedWire } from './path-cooling';
import {
  anchorFor,
  centreOf,
  closedOutline,
  moveAnchor,
  pathBetween,
  splitStretch,
  type ScissorsOutline,
} from './scissors-outline';
import {
  indexWithinReach,
  type OverlayHandle,
  type OverlayLine,
  type PointerInput,
  type Tool,
  type ToolInput,
} from './tool';

interface Idle {
  readonly is: 'idle';
  readonly cursor?: Point;
  /** Where a click would put the first anchor. */
  readonly snapped?: Point;
}

/** An open outline, with a live wire from its last anchor unless an anchor is being held. */
interface Tracing extends ScissorsOutline {
  readonly is: 'tracing';
  readonly wire: AgedWire;
  readonly cursor: Point;
  readonly held?: number;
}

/** An anchor of a keyframe's closed outline is being dragged. */
interface Adjusting extends ScissorsOutline {
  readonly is: 'adjusting';
  readonly regionId: string;
  readonly held: number;
  readonly cursor: Point;
  readonly hasChanged: boolean;
}

type ScissorsState = Idle | Tracing | Adjusting;

const MIN_ANCHORS = 3;
/** In screen pixels: a hand that shakes less than this during a click has not dragged. */
const DRAG_THRESHOLD = 3;

function storedAnchors(state: EditorState): readonly Anchor[] {
  const recipe = selectedKeyframe(state)?.recipe;
  return recipe?.tool === 'scissors' ? recipe.anchors : [];
}

function anchorUnder(anchors: readonly Anchor[], at: Point | undefined, state: EditorState): number {
  return at ? indexWithinReach(anchors.map(centreOf), at, state) : -1;
}

function wouldClose({ anchors }: Tracing, at: Point, state: EditorState): boolean {
  return anchors.length >= MIN_ANCHORS && anchorUnder(anchors, at, state) === 0;
}

async function commit(
  { anchors, paths }: ScissorsOutline,
  regionId: string,
  label: string,
  editor: Editor,
): Promise<Idle> {
  const { frame } = editor.state;
  const mask = await editor.outliner.fill(frame, paths.flat());
  setKeyframe(editor, label, { regionId, frame, mask, recipe: { tool: 'scissors', anchors } });
  return IDLE;
}

async function close(state: Tracing, isStraight: boolean, editor: Editor): Promise<ScissorsState> {
  if (state.anchors.length < MIN_ANCHORS) return state;
  const anchors = state.anchors.with(0, { ...state.anchors[0], isStraight });
  const paths = [...state.paths, await pathBetween(anchors[anchors.length - 1], anchors[0], editor)];
  return commit(
    { anchors, paths },
    regionAwaitingOutline(editor.state)?.id ?? newId(),
    'Outline with scissors',
    editor,
  );
}

async function drag<State extends Tracing | Adjusting>(
  state: State,
  held: number,
  input: PointerInput,
  editor: Editor,
): Promise<State | undefined> {
  if (distance(input.at, state.cursor) < DRAG_THRESHOLD * pixelSizeOf(editor.state)) return undefined;
  // Once it has started, a drag follows every move.
  return {
    ...state,
    ...(await moveAnchor(state, held, await anchorFor(input, editor), editor)),
    cursor: { x: Infinity, y: Infinity },
  };
}

async function followPointer(state: Tracing, input: PointerInput, editor: Editor): Promise<Tracing> {
  const { anchors, paths } = state;
  const pointed = await anchorFor(input, editor);
  const target = wouldClose(state, input.at, editor.state)
    ? { ...anchors[0], isStraight: pointed.isStraight }
    : pointed;
  const found = await editor.outliner.wire(editor.state.frame, anchors[anchors.length - 1], target);
  const wire = ageWire(state.wire, found.path, distance(state.cursor, input.at));
  const cooled = editor.state.settings.coolsPath ? cooledUpTo(wire, found, pixelSizeOf(editor.state)) : -1;
  if (cooled < 0) return { ...state, wire, cursor: input.at };
  return {
    is: 'tracing',
    anchors: [...anchors, { ...wire.path[cooled], isStraight: false }],
    paths: [...paths, wire.path.slice(0, cooled + 1)],
    wire: { path: wire.path.slice(cooled), ages: wire.ages.slice(cooled) },
    cursor: input.at,
  };
}

async function pressWhileTracing(
  state: Tracing,
  input: PointerInput,
  editor: Editor,
): Promise<ScissorsState> {
  const { anchors, paths } = state;
  const anchor = await anchorFor(input, editor);
  if (wouldClose(state, input.at, editor.state)) return close(state, anchor.isStraight, editor);
  const held = anchorUnder(anchors, input.at, editor.state);
  const pressed = { ...state, wire: NO_WIRE, cursor: input.at };
  if (held >= 0) return { ...pressed, held };
  const path = await pathBetween(anchors[anchors.length - 1], anchor, editor);
  return { ...pressed, anchors: [...anchors, anchor], paths: [...paths, path], held: anchors.length };
}

async function stepTracing(state: Tracing, input: ToolInput, editor: Editor): Promise<ScissorsState> {
  switch (input.type) {
    case 'press':
      return pressWhileTracing(state, input, editor);
    case 'move':
      return state.held === undefined
        ? followPointer(state, input, editor)
        : ((await drag(state, state.held, input, editor)) ?? state);
    case 'release':
      return { ...state, held: undefined, cursor: input.at };
    case 'confirm':
    case 'doubleClick':
      return close(state, editor.state.settings.snapsToEdges === ('at' in input && input.isAltHeld), editor);
    case 'erase':
    case 'undo':
      if (state.anchors.length === 1) return IDLE;
      return {
        is: 'tracing',
        anchors: state.anchors.slice(0, -1),
        paths: state.paths.slice(0, -1),
        wire: NO_WIRE,
        cursor: state.cursor,
      };
    case 'leave':
      return { ...state, wire: NO_WIRE };
    case 'cancel':
      return IDLE;
  }
}

async function stepAdjusting(state: Adjusting, input: ToolInput, editor: Editor): Promise<ScissorsState> {
  if (input.type === 'cancel' || input.type === 'undo') return IDLE;
  if (input.type === 'release')
    return state.hasChanged
      ? commit(state, state.regionId, 'Move anchor', editor)
      : { is: 'idle', cursor: input.at };
  const dragged = input.type === 'move' ? await drag(state, state.held, input, editor) : undefined;
  return dragged ? { ...dragged, hasChanged: true } : state;
}

/** Takes hold of the selected outline by an anchor, or by a new one on a stretch, or else starts another. */
async function pressWhileIdle(input: PointerInput, editor: Editor): Promise<ScissorsState> {
  const { selection: regionId = '' } = editor.state;
  const outline = await closedOutline(storedAnchors(editor.state), editor);
  const adjusting = { is: 'adjusting', regionId, cursor: input.at } as const;
  const held = anchorUnder(outline.anchors, input.at, editor.state);
  if (held >= 0) return { ...adjusting, ...outline, held, hasChanged: false };
  for (const [stretch, path] of outline.paths.entries()) {
    const pixel = indexWithinReach(path.map(centreOf), input.at, editor.state);
    if (pixel >= 0)
      return { ...adjusting, ...splitStretch(outline, stretch, pixel), held: stretch + 1, hasChanged: true };
  }
  return {
    is: 'tracing',
    anchors: [await anchorFor(input, editor)],
    paths: [],
    wire: NO_WIRE,
    cursor: input.at,
    held: 0,
  };
}

async function stepIdle(state: Idle, input: ToolInput, editor: Editor): Promise<ScissorsState> {
  if (input.type === 'press') return pressWhileIdle(input, editor);
  if (input.type === 'move' && !editor.state.isPlaying)
    return { is: 'idle', cursor: input.at, snapped: await anchorFor(input, editor) };
  const anchors = storedAnchors(editor.state);
  const hovered = anchorUnder(anchors, state.cursor, editor.state);
  if (input.type !== 'erase' || hovered < 0 || anchors.length <= MIN_ANCHORS)
    return input.type === 'leave' ? IDLE : state;
  return commit(
    await closedOutline(anchors.toSpliced(hovered, 1), editor),
    editor.state.selection ?? '',
    'Delete anchor',
    editor,
  );
}

export const scissorsTool: Tool<ScissorsState> = {
  id: 'scissors',
  label: 'Intelligent Scissors',
  key: 'S',
  needsSource: true,

  step(state, input, editor) {
    if (state.is === 'tracing') return stepTracing(state, input, editor);
    return state.is === 'adjusting' ? stepAdjusting(state, input, editor) : stepIdle(state, input, editor);
  },

  overlay(state, editor) {
    const anchors = state.is === 'idle' ? storedAnchors(editor) : state.anchors;
    const held = state.is === 'idle' ? undefined : state.held;
    const active = held ?? anchorUnder(anchors, state.cursor, editor);
    const handles = anchors.map((anchor, index): OverlayHandle => ({
      at: centreOf(anchor),
      shape: 'anchor',
      isActive: index === active,
    }));
    const lines: OverlayLine[] =
      state.is === 'idle' ? [] : [{ points: state.paths.flat().map(centreOf), style: 'path' }];
    if (state.is === 'tracing') lines.push({ points: state.wire.path.map(centreOf), style: 'wire' });
    if (state.is === 'idle' && state.snapped && active < 0)
      handles.push({ at: centreOf(state.snapped), shape: 'snap' });
    const closes = state.is === 'tracing' && wouldClose(state, state.cursor, editor);
    return { lines, handles, cursor: closes ? 'pointer' : active >= 0 ? 'move' : 'crosshair' };
  },

  hint(state, editor) {
    if (state.is === 'adjusting') return 'Hold Alt to place it freely. Esc puts it back.';
    if (state.is === 'tracing')
      return 'Follow the edge and click to drop anchors. Alt draws straight. Enter closes, Backspace steps back, Esc cancels.';
    if (storedAnchors(editor).length > 0)
      return 'Drag an anchor, or the outline to add one; Backspace over one removes it. Click elsewhere to outline a new region.';
    return `Click on the subject's edge to start ${describeOutlineTarget(editor)}.`;
  },
};
