import { openDepthFootage } from '../../media/node/depth-footage';
import type { Footage } from '../../media/node/footage';
import { openMattes } from '../../media/node/matte-footage';
import { openFootage } from '../../media/node/open-footage';
import { framesAskedFor, type Ends } from '../export/range';
import type { JobContext } from '../job-context';
import { placeDepthFiles } from './depth-files';
import { doubtOf } from './footage-doubts';
import type { MasksRecipe } from './masks-source';
import { placeMattes, type PlacedMattes } from './matte-files';
import { searchShots } from './shots';

/** Pulldown stays if masks or depth were made for the frames as they are stored. */
export async function footageOf({
  path,
  framesPerSecond,
  reading,
  masks,
  maskChannel,
  depth,
}: MasksRecipe): Promise<Footage> {
  const found = await openFootage(path, framesPerSecond, reading);
  if (reading?.fields !== 'auto' || found.reading?.fields !== 'telecine') return found;
  const stored = await openFootage(path, framesPerSecond, { ...reading, fields: 'flagged' });
  const runs = [
    ...masks.map((each) => openMattes(each, maskChannel)),
    ...(depth && 'path' in depth && depth.path !== path ? [openDepthFootage(depth.path, depth.channel)] : []),
  ];
  if (!(await Promise.all(runs)).some(({ frameCount }) => frameCount === stored.frameCount)) return found;
  const notice = `${found.name} is telecined. Its pulldown stays, as its masks or its depth are for all ${stored.frameCount} frames.`;
  return { ...stored, notices: [...stored.notices, notice] };
}

/** Works out once how a recipe's files are read, and says so. Its threads and workers then all read them alike. */
export async function settleRecipe(
  recipe: MasksRecipe,
  ends: Ends,
  context: JobContext,
): Promise<MasksRecipe> {
  const footage = await footageOf(recipe);
  const { reading } = footage;
  const wanted = framesAskedFor(footage, ends);
  const doubt = await doubtOf(footage);
  if (doubt) context.onNotice?.(doubt);
  const mattes: PlacedMattes[] = [];
  for (const path of recipe.masks)
    mattes.push(await placeMattes({ path, channel: recipe.maskChannel }, footage, wanted, context));
  const shots = await searchShots(footage, wanted, context);
  const settled = { ...recipe, reading, mattes, shots, notices: footage.notices };
  if (!recipe.depth || !('path' in recipe.depth)) return settled;
  const depth = { ...recipe.depth, channel: reading?.depthHalf ?? recipe.depth.channel };
  return { ...settled, depth: { ...depth, placed: await placeDepthFiles(depth, footage, wanted, context) } };
}
