import { setImmediate } from 'node:timers/promises';
import type { Watch } from '../source';

/** Returns what to call after each of about `total` steps. It gives a page or Ctrl+C its turn. */
export function stepCounter(total: number, watch: Watch): () => Promise<void> {
  let done = 0;
  return async () => {
    await setImmediate();
    watch.signal?.throwIfAborted();
    done++;
    watch.onProgress?.(done, Math.max(total, done), 'trials');
  };
}
