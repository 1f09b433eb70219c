import packageJson from '../../../package.json';
import { InputError } from '../../errors';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import { openSource } from '../sources/source-recipe';
import { isStillWanted, readJobFile, type SegmentTask } from './job-file';
import { makeSegments } from './passes';
import { planExport, type ExportPlan } from './plan';
import { framesIn } from './segments';

interface OpenJob extends ExportPlan {
  readonly folder: string;
  readonly source: Source;
}

/** Kept between tasks, as the next is usually of the same export. */
let current: OpenJob | undefined;

async function openJob(folder: string): Promise<OpenJob> {
  const { version, recipe, options, output, direction } = await readJobFile(folder);
  if (version !== packageJson.version)
    throw new InputError(
      `it has Relievo ${packageJson.version}, but the export was begun with ${version}. Install the same on all.`,
    );
  const source = await openSource(recipe);
  return { folder, source, ...(await planExport(source, output, options, direction)) };
}

export async function closeJob(_?: undefined): Promise<void> {
  await current?.close();
  await current?.source.close?.();
  current = undefined;
}

export async function makeRun(
  { folder, run }: SegmentTask,
  { signal, onProgress }: JobContext,
): Promise<void> {
  if (current?.folder !== folder) {
    await closeJob();
    current = await openJob(folder);
  }
  const { delivery, source } = current;
  let done = 0;
  await makeSegments(delivery, run, folder, {
    onFrame() {
      signal?.throwIfAborted();
      if (!isStillWanted(folder)) throw new Error('The export is over.');
      onProgress?.(++done, framesIn(run));
    },
    takeNotices: () => source.takeNotices?.() ?? [],
  });
}
