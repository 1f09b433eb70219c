import { join } from 'node:path';
import { openFootage } from '../../media/node/open-footage';
import { Assets, type AssetTexts } from '../../project/assets';
import type { Project } from '../../project/document';
import { openMasksSource, type MasksRecipe } from './masks-source';
import { openProjectFile } from './project-file';
import { demoSource, projectSource } from './project-source';
import type { Source } from './source';
import { openStreamSource } from './stream-source';
import { trackStoreIn, type TrackedFile } from './tracked-file';

/** A stored project as it stood at one moment, which later edits do not change. */
export interface ProjectRecipe extends AssetTexts {
  readonly kind: 'project';
  readonly project: Project;
  readonly trackedFile?: TrackedFile & { readonly path: string };
  readonly path: string;
  /** It holds a folder for each depth, named by its id. */
  readonly depthsFolder: string;
}

/** How to open a source, as JSON that another process can follow. */
export type SourceRecipe =
  | { readonly kind: 'demo' }
  | { readonly kind: 'stream' | 'project file'; readonly path: string }
  | ({ readonly kind: 'masks' } & MasksRecipe)
  | ProjectRecipe;

/** `firstFrame` is the earliest that will be asked for. */
export async function openSource(recipe: SourceRecipe, firstFrame = 0): Promise<Source> {
  if (recipe.kind === 'demo') return demoSource();
  if (recipe.kind === 'masks') return openMasksSource(recipe, firstFrame);
  if (recipe.kind !== 'project')
    return (recipe.kind === 'stream' ? openStreamSource : openProjectFile)(recipe.path);
  const { project, path, depthsFolder, trackedFile } = recipe;
  const footage = await openFootage(path, project.footage.framesPerSecond);
  return projectSource(
    project,
    new Assets(recipe, trackedFile && trackStoreIn(trackedFile.path, trackedFile)),
    footage,
    [path],
    (id) => join(depthsFolder, id),
  );
}
