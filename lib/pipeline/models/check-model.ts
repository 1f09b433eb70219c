import { checkedSettings, type GivenSettings } from '../../learned/depth/self-check';
import type { DepthSettings } from '../../learned/depth/settings';
import type { JobContext } from '../job-context';
import { openModelFile } from './onnx';

/** Tries a model file on the demo shot, and gives the settings to run it with. */
export async function checkModel(
  { path, settings }: { path: string; settings: GivenSettings },
  { onNotice }: JobContext,
): Promise<DepthSettings> {
  const model = await openModelFile(path);
  return checkedSettings(model, settings, onNotice).finally(() => model.session.release());
}
