import { proxy, wrap, type Remote } from 'comlink';
import { createStore } from 'zustand/vanilla';
import type { Editor } from '@/lib/editor/editor';
import { messageOf } from '@/lib/errors';
import type { FrameRange, PaintStroke } from '@/lib/project/document';
import type { Sampled } from '@/lib/project/keying';
import type { AssistantWorker } from '@/lib/workers/assistant.worker';
import type { ProjectSource } from '@/lib/workers/project-frames';
import type { Progress } from '../../ui/feedback';
import { projectUpdates, trackedFrom } from '../project-updates';

export interface Task {
  readonly remote: Remote<AssistantWorker>;
  readonly signal: AbortSignal;
  /** For the worker to call. */
  readonly onProgress: (share: number) => void;
  readonly report: (progress: Progress) => void;
}

export interface OpenAssistant {
  readonly remote: Remote<AssistantWorker>;
  /** Hands it the edits made since it was opened. */
  readonly catchUp: () => Promise<void>;
}

/**
 * Runs the learned models and other long work on the project as it is now. Each task has a worker of its own, so
 * nothing is loaded until it is needed, and ending the worker both cancels the task and frees its memory.
 */
export class Assistant {
  readonly status = createStore<{ progress?: Progress }>(() => ({}));
  private running?: AbortController;
  private readonly lifetime = new AbortController();
  private follower?: Promise<OpenAssistant>;

  constructor(
    private readonly editor: Editor,
    private readonly source: ProjectSource,
  ) {}

  /** One at a time. A failure becomes a notice. */
  run(title: string, work: (task: Task) => Promise<void>): void {
    if (this.running) return;
    const controller = (this.running = new AbortController());
    const { signal } = controller;
    const report = (progress: Progress): void => void (signal.aborted || this.status.setState({ progress }));
    const onProgress = proxy((share: number) =>
      report({ title, share, detail: `${Math.round(100 * share)}%` }),
    );
    signal.addEventListener('abort', () => {
      this.running = undefined;
      this.status.setState({ progress: undefined });
    });
    this.editor.set({ notice: undefined });
    report({ title, share: 0, detail: 'Starting…' });
    this.open(signal)
      .then(({ remote }) => work({ remote, signal, onProgress, report }))
      .catch((error: unknown) => signal.aborted || this.editor.set({ notice: messageOf(error) }))
      .finally(() => controller.abort());
  }

  cancel(): void {
    this.running?.abort();
  }

  /** Its worker stays, as it keeps the flow that it has found. */
  async trackOf(stroke: PaintStroke, shot: FrameRange): Promise<Sampled[]> {
    return (await (this.follower ??= this.open(this.lifetime.signal))).remote.trackOf(stroke, shot);
  }

  close(): void {
    this.cancel();
    this.lifetime.abort();
  }

  /** A worker with the project as it is now, which lasts until the signal. */
  async open(signal: AbortSignal): Promise<OpenAssistant> {
    signal.throwIfAborted();
    const takeUpdate = projectUpdates(this.editor);
    const worker = new Worker(new URL('../../../lib/workers/assistant.worker.ts', import.meta.url), {
      type: 'module',
    });
    signal.addEventListener('abort', () => worker.terminate());
    const remote = wrap<AssistantWorker>(worker);
    await remote.open(
      this.source,
      trackedFrom(this.editor),
      new URL('/learned/', location.href).href,
      takeUpdate(),
    );
    return { remote, catchUp: () => remote.update(takeUpdate()) };
  }
}
