import { setTimeout } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { clamp } from '../../image/geometry';
import type { JobContext } from '../job-context';
import type { SegmentMaker } from '.';
import { writeJobFile, type ExportJob, type SegmentTask } from './job-file';
import { connectRedis, QUEUE_NAME } from './redis';
import { framesIn, missingSegments, runsOf, type Segment } from './segments';

const POLL_MS = 250;
/** After so many polls it looks whether there are any workers. */
const PATIENCE = 20;
/** Each task begins with a seek, so a long export has several segments in each. */
const WANTED_TASKS = 32;
const LONGEST_RUN = 8;

/** The coordinator's side. The work folder says what is done, so a queue that Redis has lost is simply filled again. */
export async function openFarm(
  url: string,
  job: ExportJob,
  context: JobContext,
): Promise<{ farm: SegmentMaker; close(): Promise<void> }> {
  const connection = await connectRedis(url);
  const queue = new Queue<SegmentTask>(QUEUE_NAME, { connection });
  queue.on('error', () => undefined);
  const isConnected = (): boolean => connection.status === 'ready';

  async function farm(
    folder: string,
    segments: readonly Segment[],
    onFrames: (done: number) => void,
  ): Promise<void> {
    await writeJobFile(folder, job);
    const runs = runsOf(segments, clamp(Math.floor(segments.length / WANTED_TASKS), 1, LONGEST_RUN));
    const prefix = crypto.randomUUID();
    const idOf = ([{ first }]: readonly Segment[]): string => `${prefix}-${first}`;

    async function tend(unfinished: readonly Segment[][], poll: number): Promise<void> {
      const failed = (await queue.getFailed()).find(({ id }) => id?.startsWith(prefix));
      if (failed) throw new Error(failed.failedReason);
      if (poll === PATIENCE && (await queue.getWorkersCount()) === 0)
        context.onNotice?.('No worker is connected yet. Start some with `relievo worker --redis URL`.');
      if (poll % PATIENCE !== 0) return;
      // An id that the queue has already is passed over.
      await queue.addBulk(
        unfinished.map((run) => ({
          name: 'segments',
          data: { folder, run },
          opts: { jobId: idOf(run), removeOnComplete: true },
        })),
      );
    }

    try {
      for (let poll = 0; ; poll++) {
        const missing = new Set(await missingSegments(folder, segments));
        onFrames(framesIn(segments) - framesIn([...missing]));
        if (missing.size === 0) return;
        if (isConnected())
          await tend(
            runs.filter((run) => run.some((segment) => missing.has(segment))),
            poll,
          );
        await setTimeout(POLL_MS);
        context.signal?.throwIfAborted();
      }
    } finally {
      if (isConnected()) await Promise.all(runs.map((run) => queue.remove(idOf(run))));
    }
  }

  return {
    farm,
    async close() {
      await queue.close();
      connection.disconnect();
    },
  };
}
