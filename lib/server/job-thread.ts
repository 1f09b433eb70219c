// The entry of the threads that do the server's long work, so that its own thread only answers requests.
import { existsSync } from 'node:fs';
import { renderDemoPicture } from '../demo/render';
import { encodeThumbnail } from '../media/node/picture-files';
import { compareSource } from '../pipeline/compare';
import { writeReport } from '../pipeline/compare/report';
import type { StereoChoices } from '../pipeline/compare/stereo';
import { timePaces } from '../pipeline/drafts/timing';
import { exportSource } from '../pipeline/export';
import { runExportJob } from '../pipeline/export/job';
import { writeDepthVideo } from '../pipeline/files/depth-video';
import { importMasks } from '../pipeline/files/import-masks';
import { inspect } from '../pipeline/files/inspect';
import type { JobContext } from '../pipeline/job-context';
import { checkModel } from '../pipeline/models/check-model';
import type { ProjectRecipe } from '../pipeline/sources/project-source';
import { openSource } from '../pipeline/sources/source-recipe';
import { serveTasks } from '../pipeline/threads/messages';
import type { ByteShares } from '../project/api';
import type { ComparisonKind } from '../quality/comparison';
import type { ExportOptions } from '../settings/export-options';
import { CUE_FORMAT } from '../settings/export-schema';
import { importDepth, previewDepth, storeMaps } from './depth-imports';
import { draftDepth, installModel } from './draft-tasks';
import { prepareDemo, prepareUpload } from './import-tasks';
import { giveWay } from './thread-priority';

giveWay();

interface ExportTask {
  readonly recipe: ProjectRecipe;
  readonly path: string;
  readonly options: ExportOptions;
  readonly redis?: string;
}

/** Returns how many of its bytes are cues. */
async function exportProject(
  { recipe, path, options, redis }: ExportTask,
  context: JobContext,
): Promise<number> {
  // A server may have died between writing the file and noting it.
  if (!existsSync(path)) await runExportJob(recipe, path, options, context, redis);
  return options.format === CUE_FORMAT ? (await inspect(path)).bytes.cues : 0;
}

async function exportSample({ recipe, path, options }: ExportTask, context: JobContext): Promise<ByteShares> {
  const source = await openSource(recipe);
  await exportSource(source, path, options, context).finally(() => source.close?.());
  return (await inspect(path)).bytes;
}

async function compare(
  {
    recipe,
    kind,
    choices,
    folder,
  }: { recipe: ProjectRecipe; kind: ComparisonKind; choices: StereoChoices; folder: string },
  context: JobContext,
): Promise<void> {
  const source = await openSource(recipe);
  const named = { ...source, footage: { ...source.footage, name: recipe.project.name } };
  await writeReport(await compareSource(kind, named, choices, context), folder);
}

const tasks = {
  exportProject,
  exportSample,
  compare,
  prepareUpload,
  prepareDemo,
  previewDepth,
  importDepth,
  storeMaps,
  writeDepthVideo,
  installModel,
  checkModel,
  timePaces,
  draftDepth,
  importMasks,
  demoPoster: (_: undefined) => encodeThumbnail(renderDemoPicture(30), 960),
};

export type JobTasks = typeof tasks;
export default serveTasks(tasks);
