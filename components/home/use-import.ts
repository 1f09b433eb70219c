import { useRouter } from 'next/navigation';
import { useRef, useState } from 'react';
import { messageOf } from '@/lib/errors';
import type { JobStatus } from '@/lib/project/api';
import { api, followJob, uploadFile, urls } from '../api';
import { formatBytes } from '../format';
import { jobProgress, type Progress } from '../ui/feedback';
import type { Dropped } from '../ui/use-file-drop';

export interface Importer {
  readonly progress?: Progress;
  readonly error?: string;
  importDemo(): void;
  importFiles(dropped: Dropped, framesPerSecond: number): void;
  cancel(): void;
  dismiss(): void;
}

/** Uploads footage, follows its import, and opens the new project. */
export function useImport(): Importer {
  const router = useRouter();
  const [progress, setProgress] = useState<Progress>();
  const [error, setError] = useState<string>();
  const running = useRef<AbortController>(undefined);

  async function run(title: string, start: (signal: AbortSignal) => Promise<JobStatus>): Promise<void> {
    if (running.current) return;
    const { signal } = (running.current = new AbortController());
    setError(undefined);
    setProgress({ title, detail: 'Starting…', share: 0 });
    try {
      const job = await start(signal);
      const cancelJob = (): void => void api.cancelJob(job.id).catch(() => undefined);
      if (signal.aborted) cancelJob();
      signal.addEventListener('abort', cancelJob);
      const { result, notices } = await followJob(job, (status) => setProgress(jobProgress(title, status)));
      if (result) {
        if (notices.length > 0) sessionStorage.setItem(`relievo:notice:${result}`, notices.join(' '));
        return router.push(urls.editor(result));
      }
    } catch (failure) {
      if (!signal.aborted) setError(messageOf(failure));
    }
    running.current = undefined;
    setProgress(undefined);
  }

  async function upload(files: readonly File[], title: string, signal: AbortSignal): Promise<string> {
    const { id } = await api.beginUpload();
    const total = files.reduce((sum, { size }) => sum + size, 0);
    let before = 0;
    const onSent = (bytes: number): void =>
      setProgress({
        title,
        detail: `${formatBytes(before + bytes)} of ${formatBytes(total)}`,
        share: (before + bytes) / (total || 1),
      });
    try {
      for (const file of files) {
        await uploadFile(id, file, onSent, signal);
        before += file.size;
      }
      return id;
    } catch (failure) {
      await api.discardUpload(id).catch(() => undefined);
      throw failure;
    }
  }

  return {
    progress,
    error,
    importDemo: () => void run('Rendering the demo shot', () => api.startImport({ demo: true })),
    importFiles({ files, folderName }, framesPerSecond) {
      const what = folderName ?? (files.length === 1 ? files[0].name : `${files.length} frames`);
      void run(`Preparing ${what}`, async (signal) =>
        api.startImport({
          upload: await upload(files, `Copying ${what}`, signal),
          name: folderName,
          framesPerSecond,
        }),
      );
    },
    cancel: () => running.current?.abort(),
    dismiss: () => setError(undefined),
  };
}
