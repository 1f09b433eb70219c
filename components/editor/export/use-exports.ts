import { useEffect, useState } from 'react';
import type { Autosave } from '@/lib/editor/autosave';
import { messageOf } from '@/lib/errors';
import type { ExportOptions } from '@/lib/pipeline/export-options';
import type { ExportList, JobStatus } from '@/lib/project/api';
import { api, followJob } from '../../api';
import { useWorkbench } from '../workbench';

export interface Exporter extends ExportList {
  readonly error?: string;
  start(options: Partial<ExportOptions>): void;
  cancel(): void;
  remove(id: string): void;
}

export async function saveForExport(autosave: Autosave): Promise<void> {
  await autosave.flush();
  if (autosave.status.getState().is !== 'saved')
    throw new Error('Your latest edits are not saved yet, and the export would lack them.');
}

/** A project's finished exports and the one under way, which goes on if the dialog closes. */
export function useExports(): Exporter {
  const { projectId, autosave } = useWorkbench();
  const [list, setList] = useState<ExportList>({ exports: [] });
  const [error, setError] = useState<string>();

  const [changes, setChanges] = useState(0);

  useEffect(() => {
    let isWanted = true;
    const showRunning = (running?: JobStatus<unknown>): unknown =>
      isWanted && setList((old) => ({ ...old, running }));
    async function follow(): Promise<void> {
      while (isWanted) {
        const fresh = await api.exports(projectId);
        setList(fresh);
        if (!fresh.running) return;
        await followJob(fresh.running, showRunning);
      }
    }
    follow().catch((failure: unknown) => {
      showRunning(undefined);
      setError(messageOf(failure));
    });
    return () => void (isWanted = false);
  }, [projectId, changes]);

  function refreshAfter(change: Promise<unknown>): void {
    change
      .catch((failure: unknown) => setError(messageOf(failure)))
      .finally(() => setChanges((count) => count + 1));
  }

  async function startSaved(options: object): Promise<void> {
    setError(undefined);
    await saveForExport(autosave);
    const running = await api.startExport(projectId, options);
    setList((old) => ({ ...old, running }));
    await followJob(running, (status) => setList((old) => ({ ...old, running: status })));
  }

  return {
    ...list,
    error,
    start: (options) => refreshAfter(startSaved(options)),
    cancel: () =>
      void api.cancelJob(list.running?.id ?? '').catch((failure: unknown) => setError(messageOf(failure))),
    remove: (id) => refreshAfter(api.deleteExport(id)),
  };
}
