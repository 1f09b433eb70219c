import { useRef, useState } from 'react';
import { messageOf } from '@/lib/errors';
import type { JobStatus } from '@/lib/project/api';
import { formatBytes } from '@/lib/words';
import { api, followJob, uploadFiles } from '../api';
import { jobProgress, type Progress } from './feedback';

/** Returns the upload's id. */
export type Upload = (files: readonly File[]) => Promise<string>;

export interface ServerJob<Result> {
  readonly progress?: Progress;
  readonly error?: string;
  start(title: string, begin: (signal: AbortSignal) => Promise<JobStatus<Result>>): void;
  /** Uploads files, then has `begin` start the job on them. It may also do all itself, and start none. */
  upload(
    files: readonly File[],
    name: string | undefined,
    begin: (upload: string) => Promise<JobStatus<Result> | undefined>,
  ): void;
  /** The same where `begin` chooses what to upload. */
  send(name: string, begin: (upload: Upload) => Promise<JobStatus<Result> | undefined>): void;
  cancel(): void;
  dismiss(): void;
}

/** One job on the server at a time, with its progress, its failure and a way to stop it. */
export function useJob<Result>(onDone: (job: JobStatus<Result>) => void): ServerJob<Result> {
  const [progress, setProgress] = useState<Progress>();
  const [error, setError] = useState<string>();
  const running = useRef<AbortController>(undefined);

  async function follow(title: string, job: JobStatus<Result>, signal: AbortSignal): Promise<void> {
    const cancelJob = (): void => void api.cancelJob(job.id).catch(() => undefined);
    if (signal.aborted) cancelJob();
    signal.addEventListener('abort', cancelJob);
    const ended = await followJob(job, (status) => setProgress(jobProgress(title, status)));
    if (ended.state === 'done') onDone(ended);
  }

  async function run(
    title: string,
    begin: (signal: AbortSignal) => Promise<JobStatus<Result> | undefined>,
  ): Promise<void> {
    if (running.current) return;
    const { signal } = (running.current = new AbortController());
    setError(undefined);
    setProgress({ title, detail: 'Starting…', share: 0 });
    try {
      const job = await begin(signal);
      if (job) await follow(title, job, signal);
    } catch (failure) {
      if (!signal.aborted) setError(messageOf(failure));
    }
    running.current = undefined;
    setProgress(undefined);
  }

  const send: ServerJob<Result>['send'] = (name, begin) => {
    const onSent = (bytes: number, total: number): void =>
      setProgress({
        title: `Copying ${name}`,
        detail: `${formatBytes(bytes)} of ${formatBytes(total)}`,
        share: bytes / (total || 1),
      });
    void run(`Preparing ${name}`, (signal) => begin((files) => uploadFiles(files, onSent, signal)));
  };

  return {
    progress,
    error,
    start: (title, begin) => void run(title, begin),
    send,
    upload: (files, name, begin) =>
      send(name ?? (files.length === 1 ? files[0].name : `${files.length} files`), async (upload) =>
        begin(await upload(files)),
      ),
    cancel: () => running.current?.abort(),
    dismiss: () => setError(undefined),
  };
}
