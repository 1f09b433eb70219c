import { wrap } from 'comlink';
import { createContext, use } from 'react';
import { useStore } from 'zustand';
import { Autosave } from '@/lib/editor/autosave';
import { Editor } from '@/lib/editor/editor';
import { Journal } from '@/lib/editor/journal';
import type { EditorState } from '@/lib/editor/state';
import { restoreWorkspace, saveWorkspace } from '@/lib/editor/workspace';
import { MaskLibrary } from '@/lib/project/mask-library';
import type { OutlinerWorker } from '@/lib/workers/outliner.worker';
import { api, urls } from '../api';
import { Preview } from './preview';

/** An open project: the editor, with the workers, the saving and the preview that serve it in a browser. */
export interface Workbench {
  readonly projectId: string;
  readonly editor: Editor;
  readonly autosave: Autosave;
  readonly preview: Preview;
  close(): void;
}

export async function openWorkbench(projectId: string): Promise<Workbench> {
  const stored = await api.load(projectId);
  const proxyUrl = new URL(urls.proxy(projectId), location.href).href;
  const worker = new Worker(new URL('../../lib/workers/outliner.worker.ts', import.meta.url), {
    type: 'module',
  });
  const outliner = wrap<OutlinerWorker>(worker);
  const editor = new Editor(stored.project, new MaskLibrary(stored.masks), outliner);
  const preview = new Preview(editor);
  try {
    await Promise.all([outliner.open(proxyUrl, stored.project.footage), preview.open(proxyUrl)]);
  } catch (error) {
    worker.terminate();
    preview.close();
    throw error;
  }
  const autosave = new Autosave(
    editor,
    stored,
    (request) => api.save(projectId, request),
    new Journal(localStorage, projectId),
  );
  restoreWorkspace(localStorage, projectId, editor);
  editor.set({ notice: sessionStorage.getItem(`relievo:notice:${projectId}`) ?? undefined });
  sessionStorage.removeItem(`relievo:notice:${projectId}`);

  const keepSafe = (): void => {
    autosave.writeJournal();
    saveWorkspace(localStorage, projectId, editor.state);
  };
  window.addEventListener('pagehide', keepSafe);
  return {
    projectId,
    editor,
    autosave,
    preview,
    close() {
      window.removeEventListener('pagehide', keepSafe);
      keepSafe();
      void autosave.close();
      preview.close();
      worker.terminate();
    },
  };
}

export const WorkbenchContext = createContext<Workbench | undefined>(undefined);

export function useWorkbench(): Workbench {
  const workbench = use(WorkbenchContext);
  if (!workbench) throw new Error('This component belongs inside an open project.');
  return workbench;
}

export function useEditor(): Editor {
  return useWorkbench().editor;
}

export function useEditorState<Picked>(pick: (state: EditorState) => Picked): Picked {
  return useStore(useEditor().store, pick);
}
