// The thread in which a farm worker makes segments. farm-worker.ts calls what is exported here.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import packageJson from '../../../package.json';
import { InputError } from '../../errors';
import type { Source } from '../sources/source';
import { openSource } from '../sources/source-recipe';
import { planExport } from '.';
import type { Delivery } from './delivery';
import { makeSegments } from './passes';
import { isStillWanted, JOB_FILE, type ExportJob, type Task } from './redis';

interface OpenJob {
  readonly folder: string;
  readonly source: Source;
  readonly delivery: Delivery;
}

/** Kept between tasks, as the next is usually of the same export. */
let current: OpenJob | undefined;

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

export async function closeJob(): Promise<void> {
  await current?.source.close?.();
  current = undefined;
}

export async function makeRun({ folder, run }: Task): Promise<void> {
  if (current?.folder !== folder) {
    await closeJob();
    current = await openJob(folder);
  }
  const { delivery, source } = current;
  await makeSegments(delivery, run, folder, {
    onFrame() {
      if (!isStillWanted(folder)) throw new Error('The export is over.');
    },
    takeNotices: () => source.takeNotices?.() ?? [],
  });
}
