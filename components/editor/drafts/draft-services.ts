import { proxy } from 'comlink';
import { addImportedDepth } from '@/lib/editor/depth-edits';
import type { Editor } from '@/lib/editor/editor';
import type { Autosave } from '@/lib/editor/autosave';
import type { DraftServices } from '@/lib/editor/film-draft';
import { usesMaskModel } from '@/lib/editor/state';
import { until } from '@/lib/editor/until';
import { clamp } from '@/lib/image/geometry';
import { USUAL_PACE } from '@/lib/learned/depth/paces';
import type { DraftStatus } from '@/lib/project/api';
import { api } from '../../api';
import type { Assistant, OpenAssistant } from '../assistant/assistant';
import type { DraftWatcher } from './draft-watcher';

/** Some cores are left for the artist. Each search holds its own networks and frames. */
const CORE_SHARE = 0.75;
const MOST_SEARCHES = 6;

interface Parts {
  readonly projectId: string;
  readonly editor: Editor;
  readonly autosave: Autosave;
  readonly drafts: DraftWatcher;
  readonly assistant: Assistant;
}

/** The server makes the maps, and a worker of this page finds the subjects. */
export function draftServices({ projectId, editor, autosave, drafts, assistant }: Parts): DraftServices {
  // A worker goes on to the next shot, as its networks take a while to load. All end with their job's signal.
  const resting = new WeakMap<AbortSignal, OpenAssistant[]>();
  const unfinished = (): DraftStatus[] =>
    drafts.status
      .getState()
      .drafts.filter(({ id }) => editor.state.project.depths?.some((depth) => depth.id === id));

  return {
    searches: clamp(Math.round(CORE_SHARE * navigator.hardwareConcurrency), 1, MOST_SEARCHES),

    async startDepth(range, gesture, signal) {
      const model = (await api.modelsFor('depth')).find(({ isInstalled }) => isInstalled);
      if (!model) return;
      // The server goes by the saved shots.
      await autosave.flush();
      signal.throwIfAborted();
      const { depth } = await api.startDraft(projectId, {
        range,
        frame: range.first,
        pace: USUAL_PACE,
        model: model.name,
      });
      addImportedDepth(editor, depth, { frame: range.first, gesture });
      await drafts.look(true);
    },

    async finishDepth(signal) {
      await drafts.look();
      const stopped = unfinished().filter(({ running }) => !running);
      for (const { id } of stopped) await api.resumeDraft(projectId, id);
      if (stopped.length > 0) await drafts.look(true);
      await until(editor, ({ isDrafting }) => !isDrafting, signal);
      const left = unfinished().at(0);
      if (left) throw new Error(left.error ?? 'Its depth was cancelled.');
    },

    async findSubjects(shot, onProgress, signal) {
      const worker = resting.get(signal)?.pop() ?? (await assistant.open(signal));
      await worker.catchUp();
      const found = await worker.remote.findSubjects(shot, usesMaskModel(editor.state), proxy(onProgress));
      resting.set(signal, [...(resting.get(signal) ?? []), worker]);
      return found;
    },
  };
}
