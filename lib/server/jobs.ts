import { Interruption, messageOf } from '../errors';
import type { JobContext } from '../pipeline/job-context';
import { coreCount, ThreadPool } from '../pipeline/threads/thread-pool';
import type { JobStatus } from '../project/api';
import { newId } from '../project/document';
import { NotFoundError } from './errors';
import type { JobTasks } from './job-thread';

interface Job {
  status: JobStatus<unknown>;
  readonly subject: string;
  readonly controller: AbortController;
  finished?: Promise<void>;
}

type Work = (
  context: Required<Omit<JobContext, 'onRemark'>>,
  setWaiting: (isWaiting: boolean) => void,
) => Promise<unknown>;

/** How long a finished job can still be asked about. */
const KEEP_MS = 60 * 60 * 1000;

/** Even on two cores, an import or a sample must not have to wait for a film's export and a comparison. */
const LEAST_THREADS = 4;

/** Long work, which goes on while pages ask how it is going. */
export class Jobs {
  /** Where a job does whatever would hold up the server's answers. */
  readonly threads = new ThreadPool<JobTasks>('job-thread', Math.max(LEAST_THREADS, coreCount()));
  private readonly jobs = new Map<string, Job>();

  /** `subject` is the id of the project or upload being worked on, and then any word for the kind of work. */
  start(subject: string, work: Work, id = newId()): JobStatus<unknown> {
    const job: Job = {
      subject,
      controller: new AbortController(),
      status: { id, state: 'running', done: 0, total: 0, notices: [] },
    };
    const update = (change: Partial<JobStatus<unknown>>): void => {
      job.status = { ...job.status, ...change };
    };
    // Work that goes on from an earlier run does not start from nothing.
    let first: { time: number; done: number } | undefined;
    const { signal } = job.controller;
    const context: Required<Omit<JobContext, 'onRemark'>> = {
      signal,
      onProgress(done, total, unit) {
        if (!first || done < first.done) first = { time: Date.now(), done };
        const secondsEach = (Date.now() - first.time) / 1000 / (done - first.done);
        update({
          done,
          total,
          unit,
          secondsLeft: done > first.done ? secondsEach * (total - done) : undefined,
        });
      },
      onNotice: (notice) => update({ notices: [...job.status.notices, notice] }),
    };
    this.jobs.set(id, job);
    job.finished = work(context, (isWaiting) => update({ isWaiting }))
      .then((result) => update({ state: 'done', result }))
      .catch((error: unknown) =>
        update(signal.aborted ? { state: 'cancelled' } : { state: 'failed', error: messageOf(error) }),
      )
      .finally(() => setTimeout(() => this.jobs.get(id) === job && this.jobs.delete(id), KEEP_MS).unref());
    return job.status;
  }

  status(id: string): JobStatus<unknown> {
    const job = this.jobs.get(id);
    if (!job)
      throw new NotFoundError('This job is no longer known, as the server has restarted. Start it again.');
    return job.status;
  }

  runningFor(subject: string): JobStatus<unknown> | undefined {
    return [...this.jobs.values()].find((job) => job.subject === subject && job.status.state === 'running')
      ?.status;
  }

  /** Resolves once the work has stopped and cleared up after itself. */
  async cancel(id: string, reason?: Interruption): Promise<void> {
    const job = this.jobs.get(id);
    job?.controller.abort(reason);
    await job?.finished;
  }

  /** Every kind of work on a project. */
  async cancelAllFor(projectId: string): Promise<void> {
    for (const [id, { subject }] of this.jobs) if (subject.split(' ')[0] === projectId) await this.cancel(id);
  }

  /** Work that can go on later keeps what it has made. */
  async interruptAll(): Promise<void> {
    await Promise.all(
      Array.from(this.jobs.keys(), (id) => this.cancel(id, new Interruption('The server has stopped.'))),
    );
    await this.threads.close();
  }
}
