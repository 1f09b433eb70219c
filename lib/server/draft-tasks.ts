// The parts of drafting depth that run in a thread. They open no database.
import { draftShots } from '../pipeline/drafts/draft-shots';
import { farmDraft } from '../pipeline/drafts/farm-draft';
import type { JobContext } from '../pipeline/job-context';
import { ModelStore } from '../pipeline/models/model-store';

/** From `files`, or without them by downloading. */
export function installModel(
  { name, files }: { name: string; files?: string[] },
  context: JobContext,
): Promise<void> {
  return files ? new ModelStore().add(name, files) : new ModelStore().get(name, context);
}

export async function draftDepth(
  { home, redis }: { home: string; redis?: string },
  context: JobContext,
): Promise<void> {
  if (redis === undefined) return draftShots({ home }, context);
  const farm = await (await import('../pipeline/export/farm')).openFarm(redis, context);
  await farmDraft(farm, home, context).finally(() => farm.close());
}
