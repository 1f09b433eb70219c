import { InputError } from '../../errors';
import { statInput } from '../../media/node/folders';
import { numberedAs, type Footage } from '../../media/node/footage';
import { openFootage } from '../../media/node/open-footage';
import type { FrameRange } from '../../project/document';
import type { Farm } from '../export/farm';
import type { JobContext } from '../job-context';
import { checkModel } from '../models/check-model';
import { filesOfModel } from '../models/onnx';
import { findActiveArea } from '../sources/bars';
import type { DepthToMake, MasksRecipe, StoredDepth } from '../sources/masks-source';
import { shotsWithin } from '../sources/shots';
import { carryKeys } from './carry-keys';
import { draftShots } from './draft-shots';
import { farmDraft } from './farm-draft';
import { openKeyFiles } from './key-files';
import { isDraft, progressOf, readPlan, writePlan } from './plan';

interface Making<Depth> {
  readonly recipe: MasksRecipe;
  readonly depth: Depth;
  readonly footage: Footage;
  /** The frames that will be exported. */
  readonly range: FrameRange;
  readonly home: string;
}

export async function inputsOf(depth: DepthToMake): Promise<string[]> {
  if ('model' in depth) return filesOfModel(depth.model);
  for (const { path } of depth.keys) await statInput(path);
  return depth.keys.map(({ path }) => path);
}

async function fromKeys(
  { depth, footage, range, home }: Making<Extract<DepthToMake, { keys: unknown }>>,
  context: JobContext,
): Promise<StoredDepth> {
  const frames = depth.keys.map(({ frame }) => frame).sort((a, b) => a - b);
  const first = frames.findLast((frame) => frame <= range.first) ?? range.first;
  const last = frames.find((frame) => frame >= range.last) ?? range.last;
  let searching: ReturnType<typeof shotsWithin> | undefined;
  const search = (): ReturnType<typeof shotsWithin> =>
    (searching ??= shotsWithin(footage, { first, last }, context));
  const opened = await openKeyFiles(depth.keys, footage, depth, async () => (await search()).shots, context);
  const { shots, frameCount } = await search();
  const keyed = shots.filter((shot) =>
    opened.frames.some((frame) => frame >= shot.first && frame <= shot.last),
  );
  for (const shot of shots.filter((each) => !keyed.includes(each)))
    context.onNotice?.(
      `The shot from frame ${shot.first} to ${shot.last} has no depth key, so it gets automatic depth.`,
    );
  await carryKeys({ home, origin: first, shots: keyed }, opened, numberedAs(frameCount, footage), context);
  return { home, first, covered: keyed };
}

async function fromModel(
  { recipe, depth, footage, range, home }: Making<Extract<DepthToMake, { model: unknown }>>,
  context: JobContext,
  farm?: Farm,
): Promise<StoredDepth> {
  if (isDraft(home)) {
    const { done, total } = await progressOf(home, await readPlan(home));
    if (done > 0)
      context.onNotice?.(`Going on from an earlier run, which made ${done} of the ${total} depth maps.`);
  } else {
    const settings = await checkModel({ path: depth.model, settings: depth.settings }, context);
    const { shots, frameCount } = await shotsWithin(footage, range, context, recipe.shots);
    if (shots.length === 0)
      throw new InputError(`None of these frames of ${footage.name} could be decoded. The file is damaged.`);
    await writePlan(home, {
      footage: {
        path: recipe.path,
        framesPerSecond: recipe.framesPerSecond,
        frameCount,
        reading: footage.reading,
      },
      active: recipe.keepsBars ? await findActiveArea(footage) : undefined,
      model: depth.model,
      settings,
      pace: depth.pace,
      shots,
      start: range.first,
    });
  }
  await (farm ? farmDraft(farm, home, context) : draftShots({ home }, context));
  return { home, first: range.first, covered: (await readPlan(home)).shots };
}

/** Makes the maps that an export needs in `home`, or those that are still missing there. */
export async function makeDepth(
  recipe: MasksRecipe,
  depth: DepthToMake,
  { from = 0, to }: { from?: number; to?: number },
  home: string,
  context: JobContext,
  farm?: Farm,
): Promise<StoredDepth> {
  const footage = await openFootage(recipe.path, recipe.framesPerSecond, recipe.reading);
  const making = { recipe, footage, home, range: { first: from, last: to ?? footage.frameCount - 1 } };
  const counting: JobContext = {
    ...context,
    onProgress: (done, total, unit = 'depth maps') => context.onProgress?.(done, total, unit),
  };
  return 'keys' in depth
    ? fromKeys({ ...making, depth }, counting)
    : fromModel({ ...making, depth }, counting, farm);
}
