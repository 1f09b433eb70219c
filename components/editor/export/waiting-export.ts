import type { Autosave } from '@/lib/editor/autosave';
import type { Editor } from '@/lib/editor/editor';
import { isDepthSettled } from '@/lib/editor/film-draft';
import type { EditorState } from '@/lib/editor/state';
import { trackingProgress } from '@/lib/editor/tracking';
import { messageOf } from '@/lib/errors';
import { uncarriedStrokes } from '@/lib/project/paint';
import { api } from '../../api';

export async function saveForExport(autosave: Autosave): Promise<void> {
  await autosave.flush();
  if (autosave.status.getState().is !== 'saved')
    throw new Error('Your latest edits are not saved yet, and the export would lack them.');
}

/** What an export that started now would lack, in words. */
export function unfinishedWork(state: EditorState): string | undefined {
  if (state.filmJob) return state.filmJob.isDraft ? 'the draft' : 'the fit';
  if (state.isDrafting) return 'the depth';
  const isTracking =
    !isDepthSettled(state) || trackingProgress(state).left > 0 || uncarriedStrokes(state.project).length > 0;
  return isTracking ? 'tracking' : undefined;
}

/** Starts the editor's waiting export once nothing is unfinished. Returns what stops watching. */
export function startWaitingExport(editor: Editor, autosave: Autosave, projectId: string): () => void {
  let isStarting = false;
  let isClosed = false;
  async function look(): Promise<void> {
    const options = editor.state.waitingExport;
    if (!options || isStarting || isClosed || unfinishedWork(editor.state)) return;
    isStarting = true;
    try {
      await saveForExport(autosave);
      await api.startExport(projectId, options);
    } catch (failure) {
      editor.set({ notice: `The export did not start. ${messageOf(failure)}` });
    } finally {
      editor.set({ waitingExport: undefined });
      isStarting = false;
    }
  }
  // After the other listeners, some of which find more work to do.
  const unsubscribe = editor.store.subscribe(() => queueMicrotask(() => void look()));
  void look();
  return () => {
    isClosed = true;
    unsubscribe();
  };
}
