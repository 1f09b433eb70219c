import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import packageJson from '../../../package.json';
import type { Size } from '../../image/geometry';
import { openMattes } from '../../media/node/matte-footage';
import { refuseToOverwrite } from '../../media/node/whole-output';
import { exportOptionsIn, type ExportOptions } from '../../settings/export-options';
import type { JobContext } from '../job-context';
import type { DepthToMake, MasksRecipe, SubjectsToFind } from '../sources/masks-source';
import type { PlacedMattes } from '../sources/matte-files';
import { settleRecipe } from '../sources/settle-recipe';
import { openSource, type SourceRecipe } from '../sources/source-recipe';
import { exportSource, type Exported, type SegmentMaker } from '.';
import type { Farm } from './farm';
import type { ExportJob } from './job-file';
import { exportThreadCount, makeInThreads } from './local-threads';
import { planExport } from './plan';
import { withWorkFolder } from './work-folder';

type Result = Exported & { size: Size };

/** It changes with any of the settings, and when an input is written to. */
async function fingerprintOf(settings: unknown, inputs: readonly string[]): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const input of inputs) {
    const stats = await stat(input).catch(() => undefined);
    // A folder changes when the output is written into it, and a pattern is no file. Their pictures are inputs of their own.
    if (stats?.isFile()) hash.update(`${input} ${stats.size} ${stats.mtimeMs}\n`);
  }
  return hash.digest('hex').slice(0, 16);
}

function threadsFor(job: ExportJob, size: Size, { signal }: JobContext): SegmentMaker | undefined {
  const count = exportThreadCount(job, size);
  if (count === 1) return undefined;
  return (folder, missing, onProgress, direction) =>
    makeInThreads({ ...job, direction }, folder, missing, count, { signal, onProgress });
}

async function runJob(job: ExportJob, context: JobContext, farm?: Farm): Promise<Result> {
  const { version, recipe, output, options } = job;
  const source = await openSource(recipe);
  try {
    const { size } = source.footage;
    const running = {
      fingerprint: await fingerprintOf([version, recipe, options], source.inputs),
      farm: farm?.segmentMaker(job),
      threads: threadsFor({ ...job, recipe: source.localRecipe ?? recipe }, size, context),
    };
    return { ...(await exportSource(source, output, options, context, running)), size };
  } finally {
    await source.close?.();
  }
}

function depthToMakeOf({ depth }: MasksRecipe): DepthToMake | undefined {
  return depth && ('keys' in depth || 'model' in depth) ? depth : undefined;
}

const hasKeys = ({ frames }: PlacedMattes): boolean => 'keys' in frames;

/** Maps are made, keyframes are tracked and subjects are found first. They are kept until the export is whole, and outlast a change of its other options. */
async function runJobAfterDrafts(
  job: ExportJob,
  recipe: MasksRecipe,
  context: JobContext,
  farm?: Farm,
): Promise<Result> {
  const { version, output, options } = job;
  const { inputsOf, makeDepth } = await import('../drafts/for-export');
  const { filesOfMaskModel } = await import('../models/mask-files');
  const depth = depthToMakeOf(recipe);
  const subjects = recipe.subjects as SubjectsToFind | undefined;
  const source = await openSource({
    ...recipe,
    kind: 'masks',
    depth: depth ? undefined : recipe.depth,
    mattes: recipe.mattes?.filter((mattes) => !hasKeys(mattes)),
    subjects: undefined,
  });
  // Whatever can be refused is refused before the long work.
  await planExport(source, output, options).finally(() => source.close?.());
  const inputs = [
    ...source.inputs,
    ...(
      await Promise.all(
        (recipe.mattes ?? []).filter(hasKeys).map(({ path }) => openMattes(path).then(({ files }) => files)),
      )
    ).flat(),
    ...(recipe.trackingModel ? await filesOfMaskModel(recipe.trackingModel) : []),
    ...(depth ? await inputsOf(depth) : []),
    ...(subjects?.model ? await filesOfMaskModel(subjects.model) : []),
  ];
  await refuseToOverwrite(output, inputs);
  const fingerprint = await fingerprintOf([version, recipe, options.from, options.to], inputs);
  const work = async (home: string): Promise<Result> => {
    const { trackMattes } = await import('../drafts/track-mattes');
    const mapped = {
      ...recipe,
      mattes: await trackMattes(recipe, join(home, 'masks'), context),
      depth: depth ? await makeDepth(recipe, depth, options, home, context, farm) : recipe.depth,
    };
    const { findSubjectsFor } = await import('../drafts/subjects-for-export');
    const found =
      subjects && (await findSubjectsFor(mapped, subjects, options, join(home, 'subjects'), context));
    return runJob({ ...job, recipe: { ...mapped, kind: 'masks', subjects: found } }, context, farm);
  };
  return withWorkFolder(output, fingerprint, context, work, 'depth');
}

/** An export that goes on from where an earlier run of it stopped. With a Redis URL, workers make the segments. */
export async function runExportJob(
  given: SourceRecipe,
  output: string,
  options: ExportOptions,
  context: JobContext,
  redis?: string,
): Promise<Result> {
  const recipe =
    given.kind === 'masks' ? { ...given, ...(await settleRecipe(given, options, context)) } : given;
  const job = { version: packageJson.version, recipe, output, options: exportOptionsIn(options) };
  const farm = redis === undefined ? undefined : await (await import('./farm')).openFarm(redis, context);
  try {
    if (recipe.kind === 'masks' && (recipe.subjects || depthToMakeOf(recipe) || recipe.mattes?.some(hasKeys)))
      return await runJobAfterDrafts(job, recipe, context, farm);
    return await runJob(job, context, farm);
  } finally {
    await farm?.close();
  }
}
