import { setTimeout } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { clamp } from '../../image/geometry';
import type { ShotTask } from '../drafts/plan';
import type { JobContext } from '../job-context';
import type { SegmentMaker } from '.';
import { writeJobFile, type ExportJob, type SegmentTask } from './job-file';
import { connectRedis, QUEUE_NAME } from './redis';
import { framesIn, missingSegments, runsOf } from './segments';

const POLL_MS = 250;
/** After so many polls it looks whether there are any workers. */
const PATIENCE = 20;
/** Each task begins with a seek, so a long export has several segments in each. */
const WANTED_TASKS = 32;
const LONGEST_RUN = 8;

export type FarmTask = SegmentTask | ShotTask;

/** The tasks that are not done yet, each with a name that stays the same. */
type Unfinished = () => Promise<{ id: string; task: FarmTask }[]>;

/** The coordinator's side. Files say what is done, so a queue that Redis has lost is simply filled again. */
export interface Farm {
  /** Resolves once nothing is unfinished. */
  handOut(unfinished: Unfinished): Promise<void>;
  segmentMaker(job: ExportJob): SegmentMaker;
  close(): Promise<void>;
}

export async function openFarm(url: string, context: JobContext): Promise<Farm> {
  const connection = await connectRedis(url);
  const queue = new Queue<FarmTask>(QUEUE_NAME, { connection });
  queue.on('error', () => undefined);
  const isConnected = (): boolean => connection.status === 'ready';

  async function handOut(unfinished: Unfinished): Promise<void> {
    const prefix = `${crypto.randomUUID()}-`;
    const queued = new Set<string>();

    async function tend(tasks: Awaited<ReturnType<Unfinished>>, poll: number): Promise<void> {
      const failed = (await queue.getFailed()).find(({ id }) => id?.startsWith(prefix));
      if (failed) throw new Error(failed.failedReason);
      if (poll === PATIENCE && (await queue.getWorkersCount()) === 0)
        context.onNotice?.('No worker is connected yet. Start some with `relievo worker --redis URL`.');
      if (poll % PATIENCE !== 0) return;
      for (const { id } of tasks) queued.add(prefix + id);
      // An id that the queue has already is passed over.
      await queue.addBulk(
        tasks.map(({ id, task }) => ({
          name: 'shot' in task ? 'depth' : 'segments',
          data: task,
          opts: { jobId: prefix + id, removeOnComplete: true },
        })),
      );
    }

    try {
      for (let poll = 0; ; poll++) {
        const tasks = await unfinished();
        if (tasks.length === 0) return;
        if (isConnected()) await tend(tasks, poll);
        await setTimeout(POLL_MS);
        context.signal?.throwIfAborted();
      }
    } finally {
      if (isConnected()) await Promise.all(Array.from(queued, (id) => queue.remove(id)));
    }
  }

  return {
    handOut,
    segmentMaker: (job) => async (folder, segments, onFrames, direction) => {
      await writeJobFile(folder, { ...job, direction });
      const runs = runsOf(segments, clamp(Math.floor(segments.length / WANTED_TASKS), 1, LONGEST_RUN));
      await handOut(async () => {
        const missing = new Set(await missingSegments(folder, segments));
        onFrames(framesIn(segments) - framesIn([...missing]));
        return runs
          .filter((run) => run.some((segment) => missing.has(segment)))
          .map((run) => ({ id: String(run[0].first), task: { folder, run } }));
      });
    },
    async close() {
      await queue.close();
      connection.disconnect();
    },
  };
}
