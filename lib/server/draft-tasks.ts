// The parts of drafting depth that run in a thread. They open no database.
import { checkedSettings, type GivenSettings } from '../learned/depth/self-check';
import type { DepthSettings } from '../learned/depth/settings';
import { draftShots } from '../pipeline/drafts/draft-shots';
import { farmDraft } from '../pipeline/drafts/farm-draft';
import type { JobContext } from '../pipeline/job-context';
import { ModelStore } from '../pipeline/models/model-store';
import { openModelFile } from '../pipeline/models/onnx';

export async function checkModel(
  { path, settings }: { path: string; settings: GivenSettings },
  { onNotice }: JobContext,
): Promise<DepthSettings> {
  const model = await openModelFile(path);
  return checkedSettings(model, settings, onNotice).finally(() => model.session.release());
}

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
