import { proxy, wrap } from 'comlink';
import { get, set } from 'idb-keyval';
import { createContext, use } from 'react';
import { useStore } from 'zustand';
import { Autosave } from '@/lib/editor/autosave';
import { ClickPreview } from '@/lib/editor/click-preview';
import { Editor } from '@/lib/editor/editor';
import { FilmDraft } from '@/lib/editor/film-draft';
import { holdTracksOfShot } from '@/lib/editor/held-tracks';
import { Journal } from '@/lib/editor/journal';
import { keepHistory, restoreHistory, type HistoryStore } from '@/lib/editor/kept-history';
import { PaintCarrier } from '@/lib/editor/paint-carrier';
import type { EditorState } from '@/lib/editor/state';
import { ComfortSurvey } from '@/lib/editor/survey';
import { toolOf } from '@/lib/editor/tools';
import { claimsIn, Tracking } from '@/lib/editor/tracking';
import { restoreWorkspace, saveWorkspace } from '@/lib/editor/workspace';
import { Assets } from '@/lib/project/assets';
import { trackedOfText } from '@/lib/project/tracks';
import type { OutlinerWorker } from '@/lib/workers/outliner.worker';
import type { SurveyWorker } from '@/lib/workers/survey.worker';
import type { ThumbnailsWorker } from '@/lib/workers/thumbnails.worker';
import type { TrackerWorker } from '@/lib/workers/tracker.worker';
import { api, urls } from '../api';
import { historyKey } from '../browser-storage';
import { Assistant } from './assistant/assistant';
import { draftServices } from './drafts/draft-services';
import { DraftWatcher } from './drafts/draft-watcher';
import { startWaitingExport } from './export/waiting-export';
import { Preview } from './preview';
import { projectUpdates, trackedFrom } from './project-updates';
import { Thumbnails } from './timeline/thumbnails';

/** In pixels: enough for the board's cards. */
const THUMBNAIL_HEIGHT = 72;

/** An open project: the editor, with the workers, the saving and the preview that serve it in a browser. */
export interface Workbench {
  readonly projectId: string;
  readonly editor: Editor;
  readonly autosave: Autosave;
  readonly preview: Preview;
  readonly thumbnails: Thumbnails;
  readonly depthPictures: Thumbnails;
  readonly assistant: Assistant;
  readonly drafts: DraftWatcher;
  close(): void;
}

export async function openWorkbench(projectId: string): Promise<Workbench> {
  // The editor works without a model, so a store that cannot be read is left for its dialog to report.
  const [stored, maskModels] = await Promise.all([
    api.load(projectId),
    api.modelsFor('masks').catch(() => []),
  ]);
  const projectUrl = new URL(urls.project(projectId), location.href).href;
  const proxyUrl = new URL(urls.proxy(projectId), location.href).href;
  const depthsUrl = new URL(urls.depths(projectId), location.href).href;
  const source = { project: stored.project, camera: stored.camera, projectUrl, proxyUrl, depthsUrl };
  const workers = [
    new Worker(new URL('../../lib/workers/outliner.worker.ts', import.meta.url), { type: 'module' }),
    new Worker(new URL('../../lib/workers/tracker.worker.ts', import.meta.url), { type: 'module' }),
    new Worker(new URL('../../lib/workers/thumbnails.worker.ts', import.meta.url), { type: 'module' }),
    new Worker(new URL('../../lib/workers/survey.worker.ts', import.meta.url), { type: 'module' }),
  ];
  const outliner = wrap<OutlinerWorker>(workers[0]);
  const tracker = wrap<TrackerWorker>(workers[1]);
  const thumbnailer = wrap<ThumbnailsWorker>(workers[2]);
  const surveyor = wrap<SurveyWorker>(workers[3]);
  const assets = new Assets(stored, {
    runs: stored.trackedRuns,
    read: async (page) => (await api.tracked(projectId, page)).map(trackedOfText),
  });
  const editor = new Editor(stored.project, assets, outliner, toolOf);
  const { footage } = stored.project;
  const hasMaskModel = maskModels.some(({ isInstalled }) => isInstalled);
  editor.set({ hasMaskModel });
  if (hasMaskModel && editor.state.tool === 'graphCut') editor.pickTool('click');
  const preview = new Preview(editor);
  const stopWorkers = (): void => {
    preview.close();
    for (const worker of workers) worker.terminate();
  };
  try {
    await Promise.all([
      preview.open(source),
      surveyor.open(source, trackedFrom(editor)),
      outliner.open(proxyUrl, footage, projectUrl),
      tracker.open(proxyUrl, footage, projectUrl, proxy(claimsIn(editor))),
      thumbnailer.open(proxyUrl, footage),
    ]);
  } catch (error) {
    stopWorkers();
    throw error;
  }
  const autosave = new Autosave(
    editor,
    stored,
    (request) => api.save(projectId, request),
    new Journal(localStorage, projectId),
  );
  const historyStore: HistoryStore = {
    read: () => get(historyKey(projectId)),
    write: (history) => set(historyKey(projectId), history),
  };
  await restoreHistory(editor, historyStore);
  const stopKeepingHistory = keepHistory(editor, historyStore);
  restoreWorkspace(localStorage, projectId, editor);
  editor.set({ notice: sessionStorage.getItem(`relievo:notice:${projectId}`) ?? undefined });
  sessionStorage.removeItem(`relievo:notice:${projectId}`);

  const stopHolding = holdTracksOfShot(editor);
  const tracking = new Tracking(editor, tracker);
  const clickPreview = new ClickPreview(editor);
  const takeUpdate = projectUpdates(editor);
  const survey = new ComfortSurvey(editor, (frame) => surveyor.read(frame, takeUpdate()));
  const assistant = new Assistant(editor, source);
  const drafts = new DraftWatcher(editor, projectId);
  const carrier = new PaintCarrier(editor, (stroke, shot) => assistant.trackOf(stroke, shot));
  const filmDraft = new FilmDraft(editor, draftServices({ projectId, editor, autosave, drafts, assistant }));
  // Until the first look, it is not known whether depth is being drafted.
  const exportWatch = drafts.look().then(() => startWaitingExport(editor, autosave, projectId));
  // A page that crashes says no goodbye, and hours of work may be asked for.
  const stopNotingJobs = editor.store.subscribe((state, before) => {
    if (state.filmJob?.subjects !== before.filmJob?.subjects || state.waitingExport !== before.waitingExport)
      saveWorkspace(localStorage, projectId, state);
  });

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
    assistant,
    drafts,
    thumbnails: new Thumbnails((frame) => thumbnailer.thumbnail(frame, THUMBNAIL_HEIGHT)),
    depthPictures: new Thumbnails((frame) => surveyor.depthPicture(frame, takeUpdate())),
    close() {
      window.removeEventListener('pagehide', keepSafe);
      keepSafe();
      void autosave.close();
      stopKeepingHistory();
      stopNotingJobs();
      filmDraft.close();
      void exportWatch.then((stop) => stop());
      stopHolding();
      tracking.close();
      clickPreview.close();
      survey.close();
      carrier.close();
      assistant.close();
      drafts.close();
      stopWorkers();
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
