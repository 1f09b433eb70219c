import { clamp, type Size } from '../../image/geometry';
import type { JobContext } from '../job-context';
import type { PipelineTasks } from '../threads/pipeline-thread';
import { coreCount, threadsThatFit, ThreadPool } from '../threads/thread-pool';
import { writeJobFile, type ExportJob } from './job-file';
import { runsOf, type Segment } from './segments';

/** A thread that synthesizes keeps about one more core busy with its decoder and encoder. */
const CORES_A_THREAD = 2;
/** About what the frames on their way through a thread take. */
const BYTES_A_PIXEL = 700;
/** Each run first reads the frames that its own draw on, so runs are long, but not so long that one is left to finish alone. */
const LONGEST_RUN = 8;

export function exportThreadCount({ width, height }: Size): number {
  const fitting = threadsThatFit(BYTES_A_PIXEL * width * height);
  return Math.max(1, Math.min(Math.floor(coreCount() / CORES_A_THREAD), fitting));
}

/** Makes segments on this machine's other cores, just as a farm's workers would. */
export async function makeInThreads(
  job: ExportJob,
  folder: string,
  missing: readonly Segment[],
  threadCount: number,
  context: JobContext,
): Promise<void> {
  await writeJobFile(folder, job);
  const runs = runsOf(missing, clamp(Math.ceil(missing.length / threadCount), 1, LONGEST_RUN));
  const pool = new ThreadPool<PipelineTasks>('pipeline-thread', Math.min(threadCount, runs.length));
  try {
    await pool.runAll(
      'makeRun',
      runs.map((run) => ({ folder, run })),
      context,
    );
  } finally {
    await pool.close();
  }
}
