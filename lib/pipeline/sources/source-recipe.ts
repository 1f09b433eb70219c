import { openMasksSource, type MasksRecipe } from './masks-source';
import { unpackToRecipe } from './project-file';
import { demoSource, openProjectSource, type ProjectRecipe } from './project-source';
import type { Source } from './source';
import { openStreamSource } from './stream-source';

/** How to open a source, as JSON that another process can follow. */
export type SourceRecipe =
  | { readonly kind: 'demo' }
  | { readonly kind: 'stream' | 'project file'; readonly path: string }
  | ({ readonly kind: 'masks' } & MasksRecipe)
  | ProjectRecipe;

export interface OpenedSource extends Source {
  /** How another thread of this machine opens the same, if there is a quicker way than the first. It lasts until this is closed. */
  readonly localRecipe?: SourceRecipe;
}

async function openProjectFile(file: string): Promise<OpenedSource> {
  const { recipe, close } = await unpackToRecipe(file);
  try {
    const source = await openProjectSource(recipe);
    return {
      ...source,
      inputs: [file],
      localRecipe: recipe,
      close: () => Promise.resolve(source.close?.()).finally(close),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

export async function openSource(recipe: SourceRecipe): Promise<OpenedSource> {
  if (recipe.kind === 'demo') return demoSource();
  if (recipe.kind === 'masks') return openMasksSource(recipe);
  if (recipe.kind === 'project') return openProjectSource(recipe);
  return (recipe.kind === 'stream' ? openStreamSource : openProjectFile)(recipe.path);
}
