import { EventEmitter, once } from 'node:events';
import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '../../errors';
import { packageRoot } from '../../media/node/package-root';
import type { JobContext } from '../job-context';
import { forbidTelemetry } from '../models/telemetry';
import { errorOf, failureOf, type TaskReport, type TaskCall, type TaskReply, type Tasks } from './messages';

/** An idle thread is kept this long, with its compiled code and its buffers. */
const IDLE_MS = 30_000;
/** About what Node and FFmpeg themselves hold in a thread. */
const BYTES_A_THREAD = 250e6;

/** How many cores Relievo plans for: the machine's, or `$RELIEVO_THREADS`. No result depends on it. */
export function coreCount(): number {
  const setting = process.env.RELIEVO_THREADS;
  if (!setting) return availableParallelism();
  if (/^[1-9]\d{0,2}$/.test(setting)) return Number(setting);
  throw new InputError(
    `RELIEVO_THREADS is "${setting}". Set it to a whole number from 1 to 999, or unset it.`,
  );
}

/** How many threads that each hold this much work fit in half the machine's memory, and at least one. */
export function threadsThatFit(workBytes: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2;
  return Math.max(1, Math.floor(memory / (BYTES_A_THREAD + workBytes)));
}

/**
 * Runs tasks in threads, which start when they are needed. A task is stopped through its signal and then clears up
 * after itself. Its thread is never ended under it, as FFmpeg may be at work there.
 */
export class ThreadPool<Offered extends Tasks> {
  private readonly piscina: Piscina<TaskCall, TaskReply>;
  private readonly events = new EventEmitter().setMaxListeners(0);
  private running = 0;

  /** `entry` names a bundle in dist/. scripts/bundle.js lists them. Threads that hold something open between tasks must be kept. */
  constructor(
    entry: string,
    readonly size: number,
    { keepsThreads = false } = {},
  ) {
    forbidTelemetry();
    this.piscina = new Piscina({
      filename: pathToFileURL(join(packageRoot(), 'dist', `${entry}.js`)).href,
      minThreads: 0,
      maxThreads: Math.max(1, size),
      idleTimeout: keepsThreads ? Infinity : IDLE_MS,
      // Otherwise a thread is frozen between tasks, with any clearing up that it has begun.
      atomics: 'disabled',
    });
    // A thread that fails during a task rejects that task. One that fails while idle is just replaced.
    this.piscina.on('error', () => undefined);
  }

  async run<Name extends keyof Offered & string>(
    name: Name,
    input: Parameters<Offered[Name]>[0],
    { signal, onProgress, onNotice }: JobContext = {},
  ): Promise<Awaited<ReturnType<Offered[Name]>>> {
    // Tasks wait here and not in Piscina's queue, so that one which has not begun can be cancelled at once.
    while (this.running >= this.size && !signal?.aborted)
      await once(this.events, 'free', { signal }).catch(() => undefined);
    signal?.throwIfAborted();

    const { port1: own, port2: port } = new MessageChannel();
    const hear = (report: TaskReport): void =>
      'notice' in report ? onNotice?.(report.notice) : onProgress?.(...report.progress);
    const stop = (): void => own.postMessage(failureOf(signal?.reason));
    own.on('message', hear);
    signal?.addEventListener('abort', stop);
    this.running++;
    try {
      const reply = await this.piscina.run({ name, input, port }, { transferList: [port] as never });
      // The reply can overtake the last reports.
      for (let late = receiveMessageOnPort(own); late; late = receiveMessageOnPort(own))
        hear(late.message as TaskReport);
      if ('failure' in reply) throw errorOf(reply.failure);
      return reply.result as Awaited<ReturnType<Offered[Name]>>;
    } finally {
      signal?.removeEventListener('abort', stop);
      own.close();
      this.running--;
      this.events.emit('free');
    }
  }

  /**
   * Runs one task on each input, in their order as threads come free. The first failure stops the rest, and is thrown
   * once they have all ended. Given the task itself as `here`, the calling thread takes its share, and the first input.
   */
  async runAll<Name extends keyof Offered & string>(
    name: Name,
    inputs: readonly Parameters<Offered[Name]>[0][],
    { signal, onProgress, onNotice }: JobContext = {},
    here?: Offered[Name],
  ): Promise<Awaited<ReturnType<Offered[Name]>>[]> {
    const failed = new AbortController();
    const stopping = signal ? AbortSignal.any([signal, failed.signal]) : failed.signal;
    const results: Awaited<ReturnType<Offered[Name]>>[] = [];
    let next = 0;
    let doneInAll = 0;
    const lane = async (task: Tasks[string]): Promise<void> => {
      while (next < inputs.length) {
        stopping.throwIfAborted();
        const at = next++;
        let counted = 0;
        function count(done: number): void {
          doneInAll += done - counted;
          counted = done;
          onProgress?.(doneInAll, Infinity);
        }
        const result = await task(inputs[at], { signal: stopping, onNotice, onProgress: count });
        results[at] = result as Awaited<ReturnType<Offered[Name]>>;
      }
    };
    const inThread: Tasks[string] = (input, context) => this.run(name, input, context);
    const lanes = [...(here ? [here] : []), ...Array.from({ length: this.size }, () => inThread)];
    await Promise.all(lanes.map((task) => lane(task).catch((error: unknown) => failed.abort(error))));
    stopping.throwIfAborted();
    return results;
  }

  /** For when no task is running. */
  close(): Promise<void> {
    return this.piscina.destroy();
  }
}
