// Commands that copy between frames and shots, or act on many shots.
import { copy, duplicate, paste, pasteAsKeys, pasteModel } from './clipboard';
import type { Command, Editor } from './editor';
import { allShotsOf, draftShots, requestFit } from './film-jobs';
import { removeRegion } from './region-edits';
import { pickedShotsOf, showBoard, toggleApproval } from './shot-picking';
import { IDLE, selectedRegion, type Copied, type EditorState } from './state';
import { applyStereo, applyStereoToAll, resetStereo } from './stereo-edits';

const isAtRest = ({ toolState }: EditorState): boolean => toolState.is === IDLE.is;
const hasRegion = (state: EditorState): boolean =>
  isAtRest(state) && !state.showsBoard && selectedRegion(state) !== undefined;
const hasNoJob = ({ filmJob }: EditorState): boolean => !filmJob;

function pasting(
  id: string,
  label: string,
  key: string,
  run: (editor: Editor, copied: Copied) => void,
): Command {
  return {
    id,
    label,
    keys: [key],
    isEnabled: (state) =>
      isAtRest(state) && state.copied !== undefined && (run === paste || !state.showsBoard),
    run: (editor) => run(editor, editor.state.copied as Copied),
  };
}

/** The source view would show nothing of it, so the artist gets the board to watch, or one shot in 3D. */
function draftAll(editor: Editor): void {
  const { project, viewMode } = editor.state;
  draftShots(editor, allShotsOf(project));
  if (project.shots.length > 1) return showBoard(editor, true);
  editor.pickTool('select');
  if (viewMode === 'source') editor.setViewMode('wiggle');
}

export const copyCommands: readonly Command[] = [
  { id: 'copy', label: 'Copy', keys: ['Mod+C'], run: (editor) => void copy(editor) },
  {
    id: 'cut',
    label: 'Cut region',
    keys: ['Mod+X'],
    isEnabled: hasRegion,
    run: (editor) => removeRegion(editor, copy(editor).region?.id ?? ''),
  },
  pasting('paste', 'Paste', 'Mod+V', paste),
  pasting('paste.model', 'Paste depth model only', 'Mod+Shift+V', pasteModel),
  pasting('paste.keys', 'Paste depth as keys on this frame', 'Shift+V', pasteAsKeys),
  { id: 'duplicate', label: 'Duplicate region', keys: ['Mod+D'], isEnabled: hasRegion, run: duplicate },
];

export const filmCommands: readonly Command[] = [
  {
    id: 'board',
    label: 'Show or hide the shot board',
    keys: ['Shift+B'],
    run: (editor) => showBoard(editor, !editor.state.showsBoard),
  },
  { id: 'shot.approve', label: 'Approve, or take that back', keys: ['Shift+A'], run: toggleApproval },
  {
    id: 'draft.all',
    label: 'Draft all shots',
    keys: ['Shift+D'],
    isEnabled: hasNoJob,
    run: draftAll,
  },
  {
    id: 'draft.picked',
    label: 'Draft the selected shots',
    keys: [],
    isEnabled: hasNoJob,
    run: (editor) => draftShots(editor, pickedShotsOf(editor.state)),
  },
  {
    id: 'fit.all',
    label: 'Fit all shots to the screen',
    keys: [],
    isEnabled: hasNoJob,
    run: (editor) =>
      requestFit(editor, allShotsOf(editor.state.project), editor.state.project.shots.length === 1),
  },
  {
    id: 'fit.picked',
    label: 'Fit the selected shots to the screen',
    keys: [],
    isEnabled: hasNoJob,
    run: (editor) => requestFit(editor, pickedShotsOf(editor.state), true),
  },
  {
    id: 'stereo.picked',
    label: 'Apply this stereo to the selected shots',
    keys: [],
    isEnabled: (state) => state.showsBoard && state.pickedShots.size > 1,
    run: (editor) => applyStereo(editor, pickedShotsOf(editor.state)),
  },
  {
    id: 'stereo.all',
    label: 'Apply this stereo to all shots',
    keys: [],
    isEnabled: ({ project }) => project.shots.length > 1,
    run: applyStereoToAll,
  },
  {
    id: 'stereo.default',
    label: "Use the project's default stereo",
    keys: [],
    run: (editor) => resetStereo(editor, pickedShotsOf(editor.state)),
  },
];
