import { clamp, type Size } from '../../image/geometry';
import type { JobContext } from '../job-context';
import type { PipelineTasks } from '../threads/pipeline-thread';
import { coreCount, threadsThatFit, ThreadPool } from '../threads/thread-pool';
import { writeJobFile, type ExportJob } from './job-file';
import { runsOf, type Segment } from './segments';

/** With its decoder and encoder, a thread keeps about so many cores busy. Synthesis is the thread's own work, so the encoder then has less to do. */
const CORES_A_THREAD = { cues: 2, layout: 1.5 };
/** About what the frames on their way through a thread take. */
const BYTES_A_PIXEL = 700;
/** Each run first reads the frames that its own draw on, so runs are long, but not so long that one is left to finish alone. */
const LONGEST_RUN = 8;

export function exportThreadCount({ options }: ExportJob, { width, height }: Size): number {
  const fitting = threadsThatFit(BYTES_A_PIXEL * width * height);
  const cores = CORES_A_THREAD[options.format === 'cue' ? 'cues' : 'layout'];
  return Math.min(Math.ceil(coreCount() / cores), fitting);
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
