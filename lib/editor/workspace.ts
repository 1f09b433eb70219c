import { clamp } from '../image/geometry';
import type { Editor } from './editor';
import type { KeyValueStore } from './journal';
import { requestEdits } from './pending-edits';
import { IDLE, type EditorState } from './state';

/** Where the artist was, and what they had half done. It is no part of the project. */
type Workspace = Pick<
  EditorState,
  | 'frame'
  | 'selection'
  | 'tool'
  | 'toolState'
  | 'settings'
  | 'viewMode'
  | 'pendingEdits'
  | 'isTrackingOn'
  | 'exportChoices'
  | 'showsBoard'
  | 'showsSteps'
  | 'filmJob'
  | 'waitingExport'
>;

/** Raised whenever these shapes change; an older workspace is then passed over. */
const VERSION = 1;
/** Gestures that go on while no button is held, and so can outlive the page. */
const LASTING_GESTURES = ['tracing', 'placing', 'drawing'];

const keyFor = (projectId: string): string => `relievo:workspace:${VERSION}:${projectId}`;

export function saveWorkspace(storage: KeyValueStore, projectId: string, state: EditorState): void {
  const { frame, selection, tool, settings, viewMode, pendingEdits, isTrackingOn, exportChoices } = state;
  const { showsBoard, showsSteps, filmJob, waitingExport } = state;
  const toolState = LASTING_GESTURES.includes(state.toolState.is)
    ? { ...state.toolState, held: undefined }
    : IDLE;
  const workspace: Workspace = {
    frame,
    selection,
    tool,
    toolState,
    settings,
    viewMode,
    pendingEdits,
    isTrackingOn,
    exportChoices,
    showsBoard,
    showsSteps,
    filmJob,
    waitingExport,
  };
  try {
    storage.setItem(keyFor(projectId), JSON.stringify(workspace));
  } catch {
    // With no room, the project just opens at its start.
  }
}

export function restoreWorkspace(storage: KeyValueStore, projectId: string, editor: Editor): void {
  const text = storage.getItem(keyFor(projectId));
  if (!text) return;
  const { pendingEdits, ...workspace } = JSON.parse(text) as Workspace;
  editor.set({
    ...workspace,
    settings: { ...editor.state.settings, ...workspace.settings },
    frame: clamp(workspace.frame, 0, editor.state.project.footage.frameCount - 1),
  });
  // Saved again without them, so that no other tab makes the same cuts.
  saveWorkspace(storage, projectId, editor.state);
  requestEdits(editor, pendingEdits);
}
