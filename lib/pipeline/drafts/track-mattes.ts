import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { using } from '../../image/frame';
import { objectCountOf } from '../../image/matte-classes';
import { FrameSource } from '../../media/frame-source';
import { makeFolder } from '../../media/node/file-system';
import { labelSupply, openMattes } from '../../media/node/matte-footage';
import { openFootage } from '../../media/node/open-footage';
import { frameFileName } from '../../media/node/whole-output';
import { trackFile } from '../files/track-file';
import { writeMask } from '../files/track-task';
import type { JobContext } from '../job-context';
import type { MasksRecipe } from '../sources/masks-source';
import { masksOfLabels, type PlacedMattes } from '../sources/matte-files';

const DONE = 'done';

/** Each object's masks on the keyframes, in a folder of its own. */
async function writeKeys(
  recipe: MasksRecipe,
  { path, channel, reading }: PlacedMattes,
  keys: readonly number[],
  home: string,
): Promise<string[]> {
  const footage = await openFootage(recipe.path, recipe.framesPerSecond, recipe.reading);
  const folders = Array.from({ length: objectCountOf(reading) }, (_, object) => join(home, String(object)));
  for (const folder of folders) await makeFolder(join(folder, 'keys'));
  const labels = new FrameSource(labelSupply(await openMattes(path, channel), reading, footage));
  try {
    for (const [index, frame] of keys.entries()) {
      const masks = using(await labels.frameAt(index), (each) => masksOfLabels(each, reading));
      for (const [object, mask] of masks.entries())
        await writeMask(join(folders[object], 'keys'), frame, mask);
    }
  } finally {
    await labels.close();
  }
  return folders;
}

/** Mattes that are keyframes become a run of masks in `home` for each of their objects. Those that an earlier run finished are kept. */
export async function trackMattes(
  recipe: MasksRecipe,
  home: string,
  context: JobContext,
): Promise<PlacedMattes[]> {
  const tracked: PlacedMattes[] = [];
  for (const [index, mattes] of (recipe.mattes ?? []).entries()) {
    if (!('keys' in mattes.frames)) {
      tracked.push(mattes);
      continue;
    }
    for (const folder of await writeKeys(recipe, mattes, mattes.frames.keys, join(home, String(index)))) {
      const path = join(folder, 'masks');
      if (!existsSync(join(folder, DONE))) {
        const keys = mattes.frames.keys.map((frame) => ({
          frame,
          file: join(folder, 'keys', frameFileName(frame)),
        }));
        const request = {
          input: recipe.path,
          reading: recipe.reading,
          keys,
          model: recipe.trackingModel,
          output: `${path}/`,
        };
        const onProgress = (done: number, total: number): void =>
          context.onProgress?.(done, total, 'masks tracked');
        await trackFile(request, { ...context, onProgress });
        await writeFile(join(folder, DONE), '');
      }
      const { frameCount } = await openMattes(path);
      tracked.push({ path, reading: { by: 'brightness' }, frames: { first: 0, last: frameCount - 1 } });
    }
  }
  return tracked;
}
