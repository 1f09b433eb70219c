import { clamp } from '../image/geometry';
import type { Editor } from './editor';
import { addRegion, canReorder, removeKeyframe, removeRegion, reorderSelected } from './region-edits';
import { currentShot, selectedKeyframe, selectedRegion, viewportOf, type EditorState } from './state';
import { tools } from './tools';
import { viewModes } from './view-modes';
import { zoomAbout } from './viewport';

/** Something the artist can do. Buttons, tooltips, keys and the shortcut sheet all come from these. */
export interface Command {
  readonly id: string;
  readonly label: string;
  /** Such as `Mod+Shift+Z`. Mod is Ctrl or Cmd. */
  readonly keys: readonly string[];
  isEnabled?(state: EditorState): boolean;
  run(editor: Editor): void;
}

export const BRUSH_RADII = { min: 1, max: 60 };

function neighbourKeyframe(state: EditorState, step: 1 | -1): number | undefined {
  const selected = selectedRegion(state);
  const frames = (selected ? [selected] : currentShot(state).regions).flatMap(({ keyframes }) =>
    keyframes.map(({ frame }) => frame),
  );
  return frames.filter((frame) => (frame - state.frame) * step > 0).sort((a, b) => (a - b) * step)[0];
}

function keyframeJump(id: string, label: string, key: string, step: 1 | -1): Command {
  return {
    id,
    label,
    keys: [key],
    isEnabled: (state) => neighbourKeyframe(state, step) !== undefined,
    run: (editor) => editor.goTo((frame) => neighbourKeyframe(editor.state, step) ?? frame),
  };
}

function frameStep(id: string, label: string, key: string, step: number): Command {
  return { id, label, keys: [key], run: (editor) => editor.goTo((frame) => frame + step) };
}

function zoomTo(editor: Editor, zoom: (current: number) => number): void {
  const { width, height } = editor.state.viewerSize;
  const view = viewportOf(editor.state);
  editor.set({ viewport: zoomAbout(view, { left: width / 2, top: height / 2 }, zoom(view.zoom)) });
}

function resizeBrush(editor: Editor, step: 1 | -1): void {
  const { settings } = editor.state;
  const brushRadius = clamp(
    settings.brushRadius + step * Math.ceil(settings.brushRadius / 5),
    BRUSH_RADII.min,
    BRUSH_RADII.max,
  );
  editor.set({ settings: { ...settings, brushRadius } });
}

export const commandGroups: Readonly<Record<string, readonly Command[]>> = {
  Tools: [
    ...tools.map((tool): Command => ({
      id: `tool.${tool.id}`,
      label: tool.label,
      keys: [tool.key],
      isEnabled: (state) => tool.isAvailable?.(state) ?? true,
      run: (editor) => editor.pickTool(tool.id),
    })),
    {
      id: 'confirm',
      label: 'Close the shape',
      keys: ['Enter'],
      run: (editor) => editor.input({ type: 'confirm' }),
    },
    {
      id: 'erase',
      label: 'Remove an anchor or corner',
      keys: ['Backspace'],
      run: (editor) => editor.input({ type: 'erase' }),
    },
    { id: 'cancel', label: 'Cancel', keys: ['Escape'], run: (editor) => editor.input({ type: 'cancel' }) },
    { id: 'brush.smaller', label: 'Smaller brush', keys: ['['], run: (editor) => resizeBrush(editor, -1) },
    { id: 'brush.larger', label: 'Larger brush', keys: [']'], run: (editor) => resizeBrush(editor, 1) },
  ],
  Time: [
    {
      id: 'play',
      label: 'Play or pause',
      keys: ['Space'],
      isEnabled: ({ project }) => project.footage.frameCount > 1,
      run: (editor) => editor.setPlaying(!editor.state.isPlaying),
    },
    frameStep('frame.previous', 'Previous frame', 'ArrowLeft', -1),
    frameStep('frame.next', 'Next frame', 'ArrowRight', 1),
    frameStep('frame.back', 'Ten frames back', 'Shift+ArrowLeft', -10),
    frameStep('frame.forward', 'Ten frames on', 'Shift+ArrowRight', 10),
    frameStep('frame.first', 'First frame', 'Home', -Infinity),
    frameStep('frame.last', 'Last frame', 'End', Infinity),
    keyframeJump('keyframe.previous', 'Previous keyframe', 'ArrowUp', -1),
    keyframeJump('keyframe.next', 'Next keyframe', 'ArrowDown', 1),
  ],
  View: [
    ...viewModes.map(({ id, label }, index): Command => ({
      id: `view.${id}`,
      label,
      keys: [String(index + 1)],
      run: (editor) => editor.setViewMode(id),
    })),
    {
      id: 'zoom.fit',
      label: 'Fit the picture',
      keys: ['F'],
      run: (editor) => editor.set({ viewport: undefined }),
    },
    { id: 'zoom.actual', label: 'Zoom to 100%', keys: ['Shift+F'], run: (editor) => zoomTo(editor, () => 1) },
    {
      id: 'zoom.in',
      label: 'Zoom in',
      keys: ['+', '='],
      run: (editor) => zoomTo(editor, (zoom) => zoom * Math.SQRT2),
    },
    {
      id: 'zoom.out',
      label: 'Zoom out',
      keys: ['-'],
      run: (editor) => zoomTo(editor, (zoom) => zoom / Math.SQRT2),
    },
  ],
  Project: [
    {
      id: 'undo',
      label: 'Undo',
      keys: ['Mod+Z'],
      isEnabled: ({ history, toolState, pendingCuts }) =>
        history.done.length + pendingCuts.length > 0 || toolState.is !== 'idle',
      run: (editor) => editor.undo(),
    },
    {
      id: 'redo',
      label: 'Redo',
      keys: ['Mod+Shift+Z', 'Mod+Y'],
      isEnabled: ({ history }) => history.undone.length > 0,
      run: (editor) => editor.redo(),
    },
    { id: 'region.add', label: 'New region', keys: ['N'], run: addRegion },
    {
      id: 'region.forward',
      label: 'Bring region forward',
      keys: ['Mod+]'],
      isEnabled: (state) => canReorder(state, 1),
      run: (editor) => reorderSelected(editor, 1),
    },
    {
      id: 'region.backward',
      label: 'Send region backward',
      keys: ['Mod+['],
      isEnabled: (state) => canReorder(state, -1),
      run: (editor) => reorderSelected(editor, -1),
    },
    {
      id: 'keyframe.delete',
      label: 'Delete keyframe',
      keys: ['Delete'],
      isEnabled: (state) => selectedKeyframe(state) !== undefined,
      run: removeKeyframe,
    },
    {
      id: 'region.delete',
      label: 'Delete region',
      keys: ['Shift+Delete'],
      isEnabled: (state) => selectedRegion(state) !== undefined,
      run: (editor) => removeRegion(editor, editor.state.selection ?? ''),
    },
    {
      id: 'export',
      label: 'Export',
      keys: ['Mod+E'],
      run: (editor) => editor.set({ dialog: 'export', isPlaying: false }),
    },
    {
      id: 'shortcuts',
      label: 'Keyboard shortcuts',
      keys: ['?'],
      run: (editor) => editor.set({ dialog: 'shortcuts' }),
    },
  ],
};

export const commands: readonly Command[] = Object.values(commandGroups).flat();

export function commandOf(id: string): Command {
  const command = commands.find((candidate) => candidate.id === id);
  if (!command) throw new Error(`There is no command "${id}".`);
  return command;
}
