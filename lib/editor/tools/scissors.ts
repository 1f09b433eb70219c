import { pathFromDigits, pathToDigits, type PixelPath } from '../../contour/pixel-path';
import { distance, type Point } from '../../image/geometry';
import type { Anchor } from '../../project/document';
import type { Editor } from '../editor';
import type { DrawnRecipe } from '../../authoring/outliner';
import { commitOutline, describeOutlineEffect, isEditable, recommitOutline } from './drawn-outline';
import { IDLE, pixelSizeOf, selectedKeyframe, type EditorState } from '../state';
import type { PointerInput, ToolInput } from '../tool-input';
import { ageWire, cooledUpTo, NO_WIRE, type AgedWire } from './path-cooling';
import {
  anchorFor,
  centreOf,
  lessonBefore,
  moveAnchor,
  removeAnchor,
  splitStretch,
  wireFrom,
  type ScissorsOutline,
} from './scissors-outline';
import { indexWithinReach, isDrag, type OverlayHandle, type OverlayLine, type Tool } from './tool';

interface ScissorsIdle {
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
interface ScissorsAdjusting extends ScissorsOutline {
  readonly is: 'adjusting';
  readonly held: number;
  readonly cursor: Point;
  readonly hasChanged: boolean;
}

type ScissorsState = ScissorsIdle | Tracing | ScissorsAdjusting;

const MIN_ANCHORS = 3;

function storedAnchors(state: EditorState): readonly Anchor[] {
  const recipe = selectedKeyframe(state)?.recipe;
  return recipe?.tool === 'scissors' && isEditable(state, recipe) ? recipe.anchors : [];
}

function anchorUnder(anchors: readonly Anchor[], at: Point | undefined, state: EditorState): number {
  return at ? indexWithinReach(anchors.map(centreOf), at, state) : -1;
}

function wouldClose({ anchors }: Tracing, at: Point, state: EditorState): boolean {
  return anchors.length >= MIN_ANCHORS && anchorUnder(anchors, at, state) === 0;
}

function storedOutline(state: EditorState): ScissorsOutline {
  const recipe = selectedKeyframe(state)?.recipe;
  const anchors = storedAnchors(state);
  return {
    anchors,
    paths:
      recipe?.tool === 'scissors'
        ? anchors.map((anchor, index) => pathFromDigits(anchor, recipe.paths[index] ?? ''))
        : [],
  };
}

function recipeOf({ anchors, paths }: ScissorsOutline): DrawnRecipe {
  return { tool: 'scissors', anchors, paths: paths.map(pathToDigits) };
}

function lastLesson(state: Tracing, editor: Editor): PixelPath {
  return lessonBefore(state, state.anchors.length - 1, editor.state);
}

async function close(state: Tracing, isStraight: boolean, editor: Editor): Promise<ScissorsState> {
  if (state.anchors.length < MIN_ANCHORS) return state;
  const anchors = state.anchors.with(0, { ...state.anchors[0], isStraight });
  const { path } = await wireFrom(state, anchors.length - 1, anchors[0], editor);
  return commitOutline(editor, recipeOf({ anchors, paths: [...state.paths, path] }));
}

async function drag<State extends Tracing | ScissorsAdjusting>(
  state: State,
  held: number,
  input: PointerInput,
  editor: Editor,
): Promise<State | undefined> {
  if (!isDrag(state.cursor, input.at, editor.state)) return undefined;
  // Once it has started, a drag follows every move.
  return {
    ...state,
    ...(await moveAnchor(state, held, await anchorFor(input, editor), editor)),
    cursor: { x: Infinity, y: Infinity },
  };
}

async function followPointer(state: Tracing, input: PointerInput, editor: Editor): Promise<Tracing> {
  const { anchors, paths } = state;
  const pointed = await anchorFor(input, editor, lastLesson(state, editor));
  const target = wouldClose(state, input.at, editor.state)
    ? { ...anchors[0], isStraight: pointed.isStraight }
    : pointed;
  const found = await wireFrom(state, anchors.length - 1, target, editor);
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
  const anchor = await anchorFor(input, editor, lastLesson(state, editor));
  if (wouldClose(state, input.at, editor.state)) return close(state, anchor.isStraight, editor);
  const held = anchorUnder(anchors, input.at, editor.state);
  const pressed = { ...state, wire: NO_WIRE, cursor: input.at };
  if (held >= 0) return { ...pressed, held };
  const { path } = await wireFrom(state, anchors.length - 1, anchor, editor);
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

async function stepAdjusting(
  state: ScissorsAdjusting,
  input: ToolInput,
  editor: Editor,
): Promise<ScissorsState> {
  if (input.type === 'cancel' || input.type === 'undo') return IDLE;
  if (input.type === 'release')
    return state.hasChanged ? recommitOutline(editor, recipeOf(state)) : { is: 'idle', cursor: input.at };
  const dragged = input.type === 'move' ? await drag(state, state.held, input, editor) : undefined;
  return dragged ? { ...dragged, hasChanged: true } : state;
}

/** Takes hold of the selected outline by an anchor, or by a new one on a stretch, or else starts another. */
async function pressWhileIdle(input: PointerInput, editor: Editor): Promise<ScissorsState> {
  const outline = storedOutline(editor.state);
  const adjusting = { is: 'adjusting', cursor: input.at } as const;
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

async function stepIdle(state: ScissorsIdle, input: ToolInput, editor: Editor): Promise<ScissorsState> {
  if (input.type === 'press') return pressWhileIdle(input, editor);
  if (input.type === 'move' && !editor.state.isPlaying)
    return { is: 'idle', cursor: input.at, snapped: await anchorFor(input, editor) };
  const anchors = storedAnchors(editor.state);
  const hovered = anchorUnder(anchors, state.cursor, editor.state);
  if (input.type !== 'erase' || hovered < 0 || anchors.length <= MIN_ANCHORS)
    return input.type === 'leave' ? IDLE : state;
  return recommitOutline(editor, recipeOf(await removeAnchor(storedOutline(editor.state), hovered, editor)));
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
      return 'Drag an anchor, or the outline to add one; Backspace over one removes it. Click elsewhere to start another.';
    return `Click on the subject's edge to ${describeOutlineEffect(editor)}.`;
  },
};
