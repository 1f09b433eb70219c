import type { Size } from '@/lib/image/geometry';
import type { ImportedDepth } from '@/lib/project/document';
import type {
  ComparisonList,
  DepthPreview,
  DraftStatus,
  ExportList,
  ImportedMasks,
  JobStatus,
  LightProject,
  ProjectSummary,
  Sample,
  SaveReply,
  SaveRequest,
  ServedModel,
  StartedDraft,
} from '@/lib/project/api';
import type { TrackedRun, TrackedText } from '@/lib/project/tracks';
import type { StudyChoice, StudyResults, StudySummary, Viewing } from '@/lib/quality/study';

const POLL_MS = 200;
const UNREACHABLE = 'The server cannot be reached. Check that Relievo is still running.';

async function call<Reply>(method: string, url: string, body?: unknown): Promise<Reply> {
  const response = await fetch(url, { method, body: JSON.stringify(body) }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  const reply = (await response.json().catch(() => {
    // An answer that was cut short, or a proxy's own page, must not pass for success.
    if (response.ok) throw new Error(UNREACHABLE);
    return {};
  })) as Reply & { error?: string };
  if (!response.ok) throw new Error(reply.error ?? `The server answered ${response.status}.`);
  return reply;
}

const at = (kind: string, id: string, rest = ''): string => `/api/${kind}/${encodeURIComponent(id)}${rest}`;

export const urls = {
  editor: (id: string): string => `/projects/${encodeURIComponent(id)}`,
  player: (exportId: string, name: string): string =>
    `/player?${new URLSearchParams({ export: exportId, name })}`,
  project: (id: string): string => at('projects', id),
  proxy: (id: string): string => at('projects', id, '/proxy'),
  depths: (id: string): string => at('projects', id, '/depths'),
  modelFile: (name: string, file: string): string => at('models', name, `?${new URLSearchParams({ file })}`),
  poster: (id: string): string => at('projects', id, '/poster'),
  projectFile: (id: string): string => at('projects', id, '/file'),
  /** Each sample takes the place of the last, so its job's id keeps it out of the browser's cache. */
  sample: (id: string, jobId: string): string =>
    at('projects', id, `/sample?${new URLSearchParams({ job: jobId })}`),
  exportFile: (id: string): string => at('exports', id),
  exportSite: (id: string): string => at('exports', id, '/site'),
  compare: (id: string): string => `/projects/${encodeURIComponent(id)}/compare`,
  comparisonFile: (id: string, comparison: string, file: string): string =>
    at('projects', id, `/comparisons/file?${new URLSearchParams({ comparison, file })}`),
  study: (id: string): string => `/studies/${encodeURIComponent(id)}`,
  viewing: (id: string): string => `/studies/${encodeURIComponent(id)}/view`,
  studyFile: (id: string, file: string): string =>
    at('studies', id, `/file?${new URLSearchParams({ file })}`),
};

export const api = {
  projects: (): Promise<ProjectSummary[]> => call('GET', '/api/projects'),
  load: (id: string): Promise<LightProject> => call('GET', at('projects', id, '?tracked=runs')),
  tracked: (id: string, { span, first, last }: TrackedRun): Promise<TrackedText[]> =>
    call(
      'GET',
      at(
        'projects',
        id,
        `/tracked?${new URLSearchParams({ span, first: String(first), last: String(last) })}`,
      ),
    ),
  save: (id: string, request: SaveRequest): Promise<SaveReply> => call('PUT', at('projects', id), request),
  deleteProject: (id: string): Promise<void> => call('DELETE', at('projects', id)),
  duplicate: (id: string): Promise<{ id: string }> => call('POST', at('projects', id, '/copies')),
  startMaskImport: (id: string, request: object): Promise<JobStatus<ImportedMasks>> =>
    call('POST', at('projects', id, '/masks'), request),
  previewDepth: (id: string, request: object): Promise<DepthPreview> =>
    call('POST', at('projects', id, '/depths/preview'), request),
  startDepthImport: (id: string, request: object): Promise<JobStatus<ImportedDepth>> =>
    call('POST', at('projects', id, '/depths'), request),
  drafts: (id: string): Promise<DraftStatus[]> => call('GET', at('projects', id, '/drafts')),
  startDraft: (id: string, request: object): Promise<StartedDraft> =>
    call('POST', at('projects', id, '/drafts'), request),
  resumeDraft: (id: string, depth: string): Promise<void> =>
    call('POST', at('projects', id, `/drafts?${new URLSearchParams({ depth })}`)),
  modelsFor: async (purpose: ServedModel['purpose']): Promise<ServedModel[]> =>
    (await call<ServedModel[]>('GET', '/api/models')).filter((model) => model.purpose === purpose),
  installModel: (name: string, upload?: string): Promise<JobStatus<unknown>> =>
    call('POST', at('models', name), { upload }),
  removeModel: (name: string): Promise<void> => call('DELETE', at('models', name)),
  modelTimes: (name: string, { width, height }: Size): Promise<Record<string, number>> =>
    call('GET', at('models', name, `/times?width=${width}&height=${height}`)),
  beginUpload: (): Promise<{ id: string }> => call('POST', '/api/uploads'),
  discardUpload: (id: string): Promise<void> => call('DELETE', at('uploads', id)),
  startImport: (request: object): Promise<JobStatus> => call('POST', '/api/imports', request),
  exports: (id: string): Promise<ExportList> => call('GET', at('projects', id, '/exports')),
  startExport: (id: string, options: object): Promise<JobStatus> =>
    call('POST', at('projects', id, '/exports'), options),
  startSample: (id: string, options: object): Promise<JobStatus<Sample>> =>
    call('POST', at('projects', id, '/sample'), options),
  resumeExport: (id: string): Promise<JobStatus> => call('POST', at('exports', id)),
  deleteExport: (id: string): Promise<void> => call('DELETE', at('exports', id)),
  comparisons: (id: string): Promise<ComparisonList> => call('GET', at('projects', id, '/comparisons')),
  startComparison: (id: string, options: object): Promise<JobStatus> =>
    call('POST', at('projects', id, '/comparisons'), options),
  deleteComparison: (id: string, comparison: string): Promise<void> =>
    call('DELETE', at('projects', id, `/comparisons?${new URLSearchParams({ comparison })}`)),
  studies: (): Promise<StudySummary[]> => call('GET', '/api/studies'),
  studyChoices: (): Promise<StudyChoice[]> => call('GET', '/api/comparisons'),
  createStudy: (request: object): Promise<{ id: string }> => call('POST', '/api/studies', request),
  studyResults: (id: string): Promise<StudyResults> => call('GET', at('studies', id)),
  deleteStudy: (id: string): Promise<void> => call('DELETE', at('studies', id)),
  joinStudy: (id: string, name: string): Promise<Viewing> =>
    call('POST', at('studies', id, '/viewers'), { name }),
  vote: (viewer: string, stimulus: number, score: number): Promise<void> =>
    call('POST', at('viewers', viewer, '/votes'), { stimulus, score }),
  cancelJob: (id: string): Promise<void> => call('DELETE', at('jobs', id)),
};

/** Through XMLHttpRequest, as fetch cannot tell how much has been sent. */
function uploadFile(
  upload: string,
  file: File,
  onSent: (bytes: number) => void,
  signal: AbortSignal,
): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    request.open('PUT', at('uploads', upload, `?${new URLSearchParams({ name: file.name })}`));
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      signal.removeEventListener('abort', abort);
      if (request.status === 200) resolve();
      else reject(new Error((request.response as { error?: string } | null)?.error ?? UNREACHABLE));
    };
    signal.addEventListener('abort', abort);
    request.send(file);
  });
}

/** Returns the upload's id. A failed or cancelled one is cleared away. */
export async function uploadFiles(
  files: readonly File[],
  onSent: (bytes: number, total: number) => void,
  signal: AbortSignal,
): Promise<string> {
  const { id } = await api.beginUpload();
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let before = 0;
  try {
    for (const file of files) {
      await uploadFile(id, file, (bytes) => onSent(before + bytes, total), signal);
      before += file.size;
    }
    return id;
  } catch (failure) {
    await api.discardUpload(id).catch(() => undefined);
    throw failure;
  }
}

/** Reports a job until it ends. Throws if it fails. */
export async function followJob<Result>(
  started: JobStatus<Result>,
  onStatus: (status: JobStatus<Result>) => void,
): Promise<JobStatus<Result>> {
  let status = started;
  while (status.state === 'running') {
    onStatus(status);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    // An export goes on when the server is back.
    const last = status;
    status = await call<JobStatus<Result>>('GET', at('jobs', status.id)).catch((failure: Error) => {
      if (failure.message !== UNREACHABLE) throw failure;
      return { ...last, isUnreachable: true };
    });
  }
  if (status.state === 'failed') throw new Error(status.error);
  return status;
}
