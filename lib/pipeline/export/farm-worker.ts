import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { Worker } from 'bullmq';
import { InputError, messageOf } from '../../errors';
import { isDraft, type ShotTask } from '../drafts/plan';
import type { PipelineTasks } from '../threads/pipeline-thread';
import { ThreadPool } from '../threads/thread-pool';
import type { FarmTask } from './farm';
import { isStillWanted, type SegmentTask } from './job-file';
import { connectRedis, QUEUE_NAME } from './redis';
import { missingSegments, runsOf } from './segments';

/** A worker that has been silent this long is taken for dead, and its task goes to another. */
const LOCK_MS = 8000;

function checkShared(folder: string): void {
  if (!existsSync(dirname(folder)))
    throw new InputError(`it cannot see ${dirname(folder)}. Share that folder at the same path.`);
}

/**
 * Makes segments and depth for any job in the queue, until `close`, which lets the task in hand finish. It opens no database.
 * The work has a thread of its own, so that this one is free to renew the task's lock however long a frame takes.
 */
export async function startWorker(
  url: string,
  log: (line: string) => void,
): Promise<{ close(): Promise<void> }> {
  const connection = await connectRedis(url);
  const thread = new ThreadPool<PipelineTasks>('pipeline-thread', 1, { keepsThreads: true });

  async function draft({ home, shot }: ShotTask): Promise<void> {
    checkShared(home);
    log(`Drafting the depth of shot ${shot + 1} in ${home}`);
    await thread.run('draftShots', { home, shots: [shot] }).catch((error: unknown) => {
      if (isDraft(home)) throw error;
    });
  }

  async function makeSegments({ folder, run }: SegmentTask): Promise<void> {
    checkShared(folder);
    try {
      for (const part of runsOf(await missingSegments(folder, run))) {
        const last = part[part.length - 1];
        log(`Making frames ${part[0].first} to ${last.first + last.count - 1} in ${folder}`);
        await thread.run('makeRun', { folder, run: part });
      }
    } catch (error) {
      if (isStillWanted(folder)) throw error;
    }
  }

  const worker = new Worker<FarmTask>(
    QUEUE_NAME,
    ({ data }) =>
      ('shot' in data ? draft(data) : makeSegments(data)).catch((error: unknown) => {
        log(`Failed: ${messageOf(error)}`);
        throw new Error(`The worker on ${hostname()} failed: ${messageOf(error)}`);
      }),
    { connection, lockDuration: LOCK_MS, stalledInterval: LOCK_MS / 4, maxStalledCount: 5 },
  );
  worker.on('error', (error) => log(`Trouble with the queue: ${error.message}`));
  await worker.waitUntilReady();
  return {
    async close() {
      await worker.close();
      await thread.run('closeJob', undefined);
      await thread.close();
      connection.disconnect();
    },
  };
}
