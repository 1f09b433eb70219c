import type { Reshaping } from '../contour/reshape';
import { clamp } from '../image/geometry';
import { shotRange } from '../project/document';
import type { Command, Editor } from './editor';
import { copyCommands, filmCommands } from './film-commands';
import { requestChange } from './pending-edits';
import {
  addRegion,
  canReorder,
  removeKeyframe,
  removeRegion,
  reorderSelected,
  toggleRegion,
  type RegionSwitch,
} from './region-edits';
import { setRangeEnd, toggleCut } from './shot-edits';
import { weakestFrame } from './tracking';
import { currentShot, selectedKeyframe, selectedRegion, viewportOf, type EditorState } from './state';
import { tools } from './tools';
import { viewModes } from '../authoring/view-modes';
import { zoomAbout } from './viewport';

export const BRUSH_SIZES = { min: 1, max: 400 };

function neighbourKeyframe(state: EditorState, step: 1 | -1): number | undefined {
  const selected = selectedRegion(state);
  const { regions, background } = currentShot(state);
  const keyed = selected ? [selected] : [...regions, { keyframes: [], depth: background }];
  const frames = keyed.flatMap(({ keyframes, depth }) =>
    [...keyframes, ...Object.values(depth.keys).flat()].map(({ frame }) => frame),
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

const MAX_SPEED = 8;

/** Each press in the way it is already playing doubles the speed. */
function shuttle(editor: Editor, way: 1 | -1): void {
  const { isPlaying, speed } = editor.state;
  editor.setPlaying(true, isPlaying && speed * way > 0 ? clamp(speed * 2, -MAX_SPEED, MAX_SPEED) : way);
}

const hasOutline = (state: EditorState): boolean => Boolean(selectedRegion(state)?.keyframes.length);

function maskCommand(id: string, label: string, key: string, reshaping: Reshaping): Command {
  return {
    id,
    label,
    keys: [key],
    isEnabled: hasOutline,
    run(editor) {
      const { reshapeRadius: radius, reshapesShot: isShotWide } = editor.state.settings;
      requestChange(editor, { kind: 'reshape', reshaping, radius, isShotWide });
    },
  };
}

function regionSwitch(id: string, label: string, key: string, name: RegionSwitch): Command {
  return {
    id,
    label,
    keys: [key],
    isEnabled: (state) => selectedRegion(state) !== undefined,
    run: (editor) => toggleRegion(editor, editor.state.selection ?? '', name),
  };
}

function goToWeakest(editor: Editor): void {
  const weakest = weakestFrame(editor.state);
  if (!weakest) return editor.set({ notice: 'No frame of this shot has been tracked yet.' });
  editor.select(weakest.regionId);
  editor.goTo(weakest.frame);
}

function zoomTo(editor: Editor, zoom: (current: number) => number): void {
  const { width, height } = editor.state.viewerSize;
  const view = viewportOf(editor.state);
  editor.set({ viewport: zoomAbout(view, { left: width / 2, top: height / 2 }, zoom(view.zoom)) });
}

function resizeBrush(editor: Editor, step: 1 | -1): void {
  const { settings } = editor.state;
  const size = settings.brushSize + step * Math.ceil(settings.brushSize / 5);
  editor.changeSettings({ brushSize: clamp(size, BRUSH_SIZES.min, BRUSH_SIZES.max) });
}

export const commandGroups: Readonly<Record<string, readonly Command[]>> = {
  Tools: [
    ...tools.map((tool): Command => ({
      id: `tool.${tool.id}`,
      label: tool.label,
      keys: [tool.key],
      isEnabled: (state) => tool.isAvailable?.(state) ?? true,
      run(editor) {
        editor.set({ showsBoard: false });
        editor.pickTool(tool.id);
      },
    })),
    {
      id: 'confirm',
      label: 'Close the shape',
      keys: ['Enter', 'Mod+Enter'],
      run: (editor) => editor.input({ type: 'confirm' }),
    },
    {
      id: 'erase',
      label: 'Remove an anchor or corner',
      keys: ['Backspace'],
      run: (editor) => editor.input({ type: 'erase' }),
    },
    { id: 'cancel', label: 'Cancel', keys: ['Escape'], run: (editor) => editor.input({ type: 'cancel' }) },
    {
      id: 'click.choice',
      label: 'Step through part and whole',
      keys: ['M'],
      isEnabled: ({ tool, hasMaskModel }) => tool === 'click' && hasMaskModel,
      run: (editor) => editor.set({ clickChoice: editor.state.clickChoice + 1 }),
    },
    { id: 'brush.smaller', label: 'Smaller brush', keys: ['['], run: (editor) => resizeBrush(editor, -1) },
    { id: 'brush.larger', label: 'Larger brush', keys: [']'], run: (editor) => resizeBrush(editor, 1) },
  ],
  Masks: [
    maskCommand('mask.grow', 'Grow', '.', 'grow'),
    maskCommand('mask.shrink', 'Shrink', ',', 'shrink'),
    maskCommand('mask.smooth', 'Smooth', 'Z', 'smooth'),
    maskCommand('mask.fill', 'Fill holes', 'X', 'fillHoles'),
    maskCommand('mask.clean', 'Clean specks and pinholes', 'Shift+X', 'clean'),
    {
      id: 'mask.curves',
      label: 'Turn into editable anchors',
      keys: ['A'],
      isEnabled: hasOutline,
      run(editor) {
        requestChange(editor, { kind: 'curves' });
        editor.pickTool('pen');
      },
    },
    {
      id: 'keyframe.toggle',
      label: 'Add or remove a keyframe',
      keys: ['Shift+K'],
      isEnabled: hasOutline,
      run: (editor) =>
        selectedKeyframe(editor.state) ? removeKeyframe(editor) : requestChange(editor, { kind: 'keep' }),
    },
    {
      id: 'keyframe.weakest',
      label: 'Go to the frame most in need of a keyframe',
      keys: ['W'],
      run: goToWeakest,
    },
    {
      id: 'tracking',
      label: 'Stop or resume tracking',
      keys: ['T'],
      run: (editor) => editor.set({ isTrackingOn: !editor.state.isTrackingOn }),
    },
  ],
  Copying: copyCommands,
  Shots: [
    ...filmCommands,
    {
      id: 'cut.toggle',
      label: 'Add or remove a cut before this frame',
      keys: ['C'],
      isEnabled: ({ frame, toolState }) => frame > 0 && toolState.is === 'idle',
      run: toggleCut,
    },
    {
      id: 'shot.previous',
      label: 'Previous shot',
      keys: ['PageUp'],
      run: (editor) => editor.goTo((frame) => shotRange(editor.state.project, Math.max(frame - 1, 0)).first),
    },
    {
      id: 'shot.next',
      label: 'Next shot',
      keys: ['PageDown'],
      run: (editor) => editor.goTo((frame) => shotRange(editor.state.project, frame).last + 1),
    },
    { id: 'range.in', label: 'Set the in point', keys: ['I'], run: (editor) => setRangeEnd(editor, 'first') },
    {
      id: 'range.out',
      label: 'Set the out point',
      keys: ['O'],
      run: (editor) => setRangeEnd(editor, 'last'),
    },
    {
      id: 'range.clear',
      label: 'Clear the in and out points',
      keys: ['U'],
      isEnabled: ({ project }) => project.range !== undefined,
      run: (editor) => editor.edit('Clear in and out', (project) => void delete project.range),
    },
    {
      id: 'timeline.fit',
      label: 'Fit the timeline to this shot, or to all',
      keys: ['\\'],
      run: (editor) =>
        editor.set({
          timelineRange: editor.state.timelineRange
            ? undefined
            : shotRange(editor.state.project, editor.state.frame),
        }),
    },
  ],
  Time: [
    {
      id: 'play',
      label: 'Play or pause',
      keys: ['Space'],
      isEnabled: ({ project }) => project.footage.frameCount > 1,
      run: (editor) => editor.setPlaying(!editor.state.isPlaying),
    },
    {
      id: 'shuttle.back',
      label: 'Play backwards; again for faster',
      keys: ['J'],
      run: (editor) => shuttle(editor, -1),
    },
    { id: 'shuttle.stop', label: 'Pause', keys: ['K'], run: (editor) => editor.setPlaying(false) },
    {
      id: 'shuttle.on',
      label: 'Play forwards; again for faster',
      keys: ['L'],
      run: (editor) => shuttle(editor, 1),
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
      id: 'view.controlPoints',
      label: 'Show or hide control points',
      keys: ['Shift+P'],
      run: (editor) => editor.set({ showsControlPoints: !editor.state.showsControlPoints }),
    },
    {
      id: 'view.filled',
      label: 'Highlight filled pixels',
      keys: ['Shift+G'],
      run: (editor) => editor.set({ showsFilled: !editor.state.showsFilled }),
    },
    {
      id: 'view.comfort',
      label: 'Show or hide comfort',
      keys: ['Shift+W'],
      run: (editor) => editor.set({ showsComfort: !editor.state.showsComfort }),
    },
    {
      id: 'view.steps',
      label: 'Show or hide the three steps',
      keys: ['Shift+S'],
      run: (editor) => editor.set({ showsSteps: !editor.state.showsSteps }),
    },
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
      isEnabled: ({ history, toolState, pendingEdits }) =>
        history.done.length + pendingEdits.length > 0 || toolState.is !== 'idle',
      run: (editor) => editor.undo(),
    },
    {
      id: 'redo',
      label: 'Redo',
      keys: ['Mod+Shift+Z', 'Mod+Y'],
      isEnabled: ({ history }) => history.undone.length > 0,
      run: (editor) => editor.redo(),
    },
    regionSwitch('region.hide', 'Hide or show the region', 'H', 'isHidden'),
    regionSwitch('region.lock', 'Lock or unlock the region', 'Shift+L', 'isLocked'),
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
