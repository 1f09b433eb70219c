import { copyFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { makeFolder } from '../../media/node/file-system';
import type { Farm } from '../export/farm';
import type { JobContext } from '../job-context';
import { filesOfModel } from '../models/onnx';
import { progressOf, readPlan, writePlan } from './plan';

/** Within a draft's folder, while it is unfinished. */
export const MODEL_FOLDER = 'model';

/** Hands the unfinished shots of a draft to workers. They see its folder but not this machine's models, so the model goes there. */
export async function farmDraft(farm: Farm, home: string, { onProgress }: JobContext): Promise<void> {
  const plan = await readPlan(home);
  const folder = join(home, MODEL_FOLDER);
  if (dirname(plan.model) !== folder) {
    await makeFolder(folder);
    for (const file of await filesOfModel(plan.model)) await copyFile(file, join(folder, basename(file)));
    await writePlan(home, { ...plan, model: join(folder, basename(plan.model)) });
  }
  await farm.handOut(async () => {
    const { done, total, unfinished } = await progressOf(home, plan);
    onProgress?.(done, total);
    return unfinished.map((task) => ({ id: String(task.shot), task }));
  });
}
