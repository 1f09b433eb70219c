import { setImmediate } from 'node:timers/promises';
import type { JobContext } from '../job-context';

/** Returns what to call after each of about `total` steps. It gives a page or Ctrl+C its turn. */
export function stepCounter(total: number, context: JobContext): () => Promise<void> {
  let done = 0;
  return async () => {
    await setImmediate();
    context.signal?.throwIfAborted();
    done++;
    context.onProgress?.(done, Math.max(total, done), 'trials');
  };
}
