import { addImportedDepth } from '@/lib/editor/depth-edits';
import type { GivenSettings } from '@/lib/learned/depth/self-check';
import { presetNamed } from '@/lib/learned/depth/settings';
import { graphAmong } from '@/lib/learned/session';
import { MAX_NAME_LENGTH } from '@/lib/limits';
import type { ServedModel } from '@/lib/project/api';
import { keptActiveArea, shotRange, shotsOf } from '@/lib/project/document';
import { api, followJob, uploadFiles, urls } from '../../api';
import { jobProgress } from '../../ui/feedback';
import type { Workbench } from '../workbench';

export interface OwnModel {
  /** The graph, and any weights. */
  readonly files: readonly File[];
  readonly settings: GivenSettings;
}

export interface DraftChoices {
  readonly model: ServedModel | OwnModel;
  readonly pace: string;
  readonly scope: 'shot' | 'all';
}

export const depthModels = (): Promise<ServedModel[]> => api.modelsFor('depth');

export async function draftOnServer(
  { editor, autosave, drafts, projectId }: Workbench,
  { model, pace, scope }: DraftChoices,
): Promise<void> {
  const { frame } = editor.state;
  const chosen =
    'name' in model
      ? model.name
      : {
          upload: await uploadFiles(model.files, () => undefined, new AbortController().signal),
          settings: model.settings,
        };
  // The server goes by the saved shots.
  await autosave.flush();
  const { depth, notices } = await api.startDraft(projectId, { frame, scope, pace, model: chosen });
  addImportedDepth(editor, depth, { frame });
  editor.set({ notice: notices.join(' ') || undefined });
  if (editor.state.viewMode === 'source') editor.setViewMode('depth');
  // One that this has taken the place of would only slow it down.
  for (const { id, running } of drafts.status.getState().drafts)
    if (running && !editor.state.project.depths?.some((kept) => kept.id === id))
      await api.cancelJob(running.id);
  await drafts.look(true);
}

async function fetched({ name, files, preset }: ServedModel): Promise<OwnModel> {
  const fileOf = async (file: string): Promise<File> => {
    const response = await fetch(urls.modelFile(name, file));
    if (!response.ok) throw new Error(`The server answered ${response.status} for ${file}.`);
    return new File([await response.blob()], file);
  };
  const { settings } = presetNamed(preset);
  return { files: await Promise.all(files.map(fileOf)), settings: { ...settings, assumed: settings.output } };
}

/** Its maps are then stored as any imported depth is. */
export function draftInBrowser(
  { editor, assistant, autosave, projectId }: Workbench,
  { model, pace, scope }: DraftChoices,
): void {
  const { frame, project } = editor.state;
  const shots = scope === 'all' ? shotsOf(project) : [shotRange(project, frame)];
  assistant.run('Drafting depth in this browser', async ({ remote, signal, onProgress, report }) => {
    const own = 'name' in model ? await fetched(model) : model;
    const label = 'name' in model ? model.label : graphAmong(own.files.map(({ name }) => name));
    const { maps, provider, notices } = await remote.draftDepth(
      { ...own, active: keptActiveArea(project), pace, shots },
      onProgress,
    );
    const title = 'Storing the depth';
    const upload = await uploadFiles(
      maps.map((map, at) => new File([map], `${at}.png`)),
      (bytes, total) => report({ title, detail: 'Copying…', share: bytes / total }),
      signal,
    );
    await autosave.flush();
    const job = await api.startDepthImport(projectId, { upload, frame, near: 'white' });
    signal.addEventListener('abort', () => void api.cancelJob(job.id).catch(() => undefined));
    const { result } = await followJob(job, (status) => report(jobProgress(title, status)));
    if (!result || signal.aborted) return;
    addImportedDepth(
      editor,
      { ...result, name: `${label} on ${provider}`.slice(-MAX_NAME_LENGTH) },
      { frame },
    );
    editor.set({ notice: notices.join(' ') || undefined });
  });
}
