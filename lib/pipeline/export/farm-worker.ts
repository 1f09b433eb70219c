import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'bullmq';
import packageJson from '../../../package.json';
import { InputError, messageOf } from '../../errors';
import type { Source } from '../source';
import { openSource } from '../source-recipe';
import { planExport } from '.';
import type { Delivery } from './delivery';
import type { ExportJob } from './job';
import { makeSegments } from './passes';
import { connectRedis, JOB_FILE, QUEUE_NAME, type Task } from './redis';
import { missingSegments, runsOf } from './segments';

/** A worker that has been silent this long is taken for dead, and its task goes to another. */
const LOCK_MS = 8000;

interface OpenJob {
  readonly folder: string;
  readonly source: Source;
  readonly delivery: Delivery;
}

async function openJob(folder: string): Promise<OpenJob> {
  const { version, recipe, options, output } = JSON.parse(
    await readFile(join(folder, JOB_FILE), 'utf8'),
  ) as ExportJob;
  if (version !== packageJson.version)
    throw new InputError(
      `it has Relievo ${packageJson.version}, but the export was begun with ${version}. Install the same on all.`,
    );
  const source = await openSource(recipe);
  return { folder, source, ...(await planExport(source, output, options)) };
}

/** Makes segments for any export in the queue, until `close`, which lets the task in hand finish. It opens no database. */
export async function startWorker(
  url: string,
  log: (line: string) => void,
): Promise<{ close(): Promise<void> }> {
  const connection = await connectRedis(url);
  let current: OpenJob | undefined;

  async function carryOut({ folder, run }: Task): Promise<void> {
    if (!existsSync(dirname(folder)))
      throw new InputError(`it cannot see ${dirname(folder)}. Share that folder at the same path.`);
    // The export may have been cancelled, or finished by others.
    const isWanted = (): boolean => existsSync(join(folder, JOB_FILE));
    try {
      if (current?.folder !== folder) {
        await current?.source.close?.();
        current = undefined;
        current = await openJob(folder);
      }
      const { delivery, source } = current;
      function onFrame(): void {
        if (!isWanted()) throw new Error('The export is over.');
      }
      for (const part of runsOf(await missingSegments(folder, run))) {
        const last = part[part.length - 1];
        log(`Making frames ${part[0].first} to ${last.first + last.count - 1} in ${folder}`);
        await makeSegments(delivery, part, folder, {
          onFrame,
          takeNotices: () => source.takeNotices?.() ?? [],
        });
      }
    } catch (error) {
      if (isWanted()) throw error;
    }
  }

  const worker = new Worker<Task>(
    QUEUE_NAME,
    ({ data }) =>
      carryOut(data).catch((error: unknown) => {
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
      await current?.source.close?.();
      connection.disconnect();
    },
  };
}
