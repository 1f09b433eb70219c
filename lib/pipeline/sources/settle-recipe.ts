import { openFootage } from '../../media/node/open-footage';
import { framesAskedFor, type Ends } from '../export/range';
import type { JobContext } from '../job-context';
import { placeDepthFiles } from './depth-files';
import type { MasksRecipe } from './masks-source';

/** Works out once how a recipe's files are read, and says so. Its threads and workers then all read them alike. */
export async function settleRecipe(
  recipe: MasksRecipe,
  ends: Ends,
  context: JobContext,
): Promise<MasksRecipe> {
  const { depth } = recipe;
  if (!depth || !('path' in depth)) return recipe;
  const footage = await openFootage(recipe.path, recipe.framesPerSecond);
  return {
    ...recipe,
    depth: {
      ...depth,
      placed: await placeDepthFiles(depth, footage, framesAskedFor(footage, ends), context),
    },
  };
}
