import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import packageJson from '../../../package.json';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import { exportOptionsIn, type ExportOptions } from '../../settings/export-options';
import { openSource, type SourceRecipe } from '../sources/source-recipe';
import type { JobContext } from '../job-context';
import { exportSource, type Exported, type SegmentMaker } from '.';
import type { ExportJob } from './job-file';
import { exportThreadCount, makeInThreads } from './local-threads';

/** It changes with any setting, with Relievo's version, and when an input is written to. */
async function fingerprintOf(
  { version, recipe, options }: ExportJob,
  inputs: readonly string[],
): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify([version, recipe, options]));
  for (const input of inputs) {
    const stats = await stat(input);
    // A folder changes when the output is written into it, and its pictures are inputs of their own.
    if (stats.isFile()) hash.update(`${input} ${stats.size} ${stats.mtimeMs}\n`);
  }
  return hash.digest('hex').slice(0, 16);
}

function threadsFor(job: ExportJob, size: Size, { signal }: JobContext): SegmentMaker | undefined {
  const { recipe } = job;
  // A model's depth is steadied in order.
  const isShareable = !(recipe.kind === 'masks' && recipe.depth?.settings);
  const count = exportThreadCount(job, size);
  if (!isShareable || count === 1) return undefined;
  return (folder, missing, onProgress) => makeInThreads(job, folder, missing, count, { signal, onProgress });
}

/** An export that goes on from where an earlier run of it stopped. With a Redis URL, workers make the segments. */
export async function runExportJob(
  recipe: SourceRecipe,
  output: string,
  options: ExportOptions,
  context: JobContext,
  redis?: string,
): Promise<Exported & { size: Size }> {
  if (redis !== undefined && recipe.kind === 'masks' && recipe.depth?.settings)
    throw new InputError(
      "A model's depth is steadied in order, so workers cannot share it. Write it first with --format depth, and give that as --depth.",
    );
  const job = { version: packageJson.version, recipe, output, options: exportOptionsIn(options) };
  const coordinator =
    redis === undefined ? undefined : await (await import('./farm')).openFarm(redis, job, context);
  try {
    const source = await openSource(recipe, options.from);
    try {
      const running = {
        fingerprint: await fingerprintOf(job, source.inputs),
        farm: coordinator?.farm,
        threads: threadsFor({ ...job, recipe: source.localRecipe ?? recipe }, source.footage.size, context),
      };
      return {
        ...(await exportSource(source, output, job.options, context, running)),
        size: source.footage.size,
      };
    } finally {
      await source.close?.();
    }
  } finally {
    await coordinator?.close();
  }
}
