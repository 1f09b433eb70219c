import { useEffect, useState } from 'react';
import { messageOf } from '@/lib/errors';
import type { ExportOptions } from '@/lib/settings/export-options';
import type { ExportList, JobStatus } from '@/lib/project/api';
import { api, followJob } from '../../api';
import { useEditorState, useWorkbench } from '../workbench';
import { saveForExport } from './waiting-export';

export interface Exporter extends ExportList {
  readonly error?: string;
  readonly notices: readonly string[];
  resume(id: string): void;
  start(options: Partial<ExportOptions>): void;
  cancel(): void;
  remove(id: string): void;
}

/** A project's finished exports and the one under way, which goes on if the dialog closes. */
export function useExports(): Exporter {
  const { projectId, autosave } = useWorkbench();
  const [list, setList] = useState<ExportList>({ exports: [] });
  const [error, setError] = useState<string>();

  const [notices, setNotices] = useState<readonly string[]>([]);
  const [changes, setChanges] = useState(0);
  // When one stops waiting, it may have started.
  const waiting = useEditorState(({ waitingExport }) => waitingExport);

  function show(running: JobStatus<unknown>): void {
    setList((old) => ({ ...old, stopped: undefined, running }));
    setNotices(running.notices);
  }

  useEffect(() => {
    let isWanted = true;
    async function follow(): Promise<void> {
      while (isWanted) {
        const fresh = await api.exports(projectId);
        setList(fresh);
        if (!fresh.running) return;
        setNotices((await followJob(fresh.running, (status) => isWanted && show(status))).notices);
      }
    }
    follow().catch((failure: unknown) => {
      setError(messageOf(failure));
      setList((old) => ({ ...old, running: undefined }));
      api.exports(projectId).then(setList, () => undefined);
    });
    return () => void (isWanted = false);
  }, [projectId, changes, waiting]);

  function refreshAfter(change: Promise<unknown>): void {
    setError(undefined);
    change
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setChanges((count) => count + 1));
  }

  const run = (starting: Promise<JobStatus>): void =>
    refreshAfter(starting.then(async (job) => setNotices((await followJob(job, show)).notices)));

  return {
    ...list,
    notices,
    error: list.stopped ? undefined : error,
    start: (options) => run(saveForExport(autosave).then(() => api.startExport(projectId, options))),
    resume: (id) => run(api.resumeExport(id)),
    cancel: () =>
      void api.cancelJob(list.running?.id ?? '').catch((failure: unknown) => setError(messageOf(failure))),
    remove: (id) => refreshAfter(api.deleteExport(id)),
  };
}
