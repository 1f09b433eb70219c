import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { findSubjects } from '../../authoring/subjects';
import type { Picture } from '../../image/picture';
import { openNetworks } from '../../learned/people/networks';
import { MAX_REGIONS } from '../../limits';
import { numberedAs } from '../../media/node/footage';
import { learnedFiles } from '../../media/node/learned-files';
import { openFootage } from '../../media/node/open-footage';
import { writeWholeFile } from '../../media/node/whole-output';
import { lengthOf } from '../../project/document';
import { bytesToBase64 } from '../../project/mask-library';
import { trackingSourceOf } from '../files/track-task';
import type { JobContext } from '../job-context';
import { withMaskModel } from '../models/mask-files';
import { subjectsFileOf, type StoredSubject, type StoredSubjects } from '../sources/found-subjects';
import { openMaps, type MasksRecipe, type SubjectsToFind } from '../sources/masks-source';
import { openPlacedMattes, regionCountOf } from '../sources/matte-files';
import { shotsWithin } from '../sources/shots';

/** Finds the subjects of each shot that an export needs, or of those that are still missing in `home`. */
export async function findSubjectsFor(
  recipe: MasksRecipe,
  { model: modelFolder }: SubjectsToFind,
  { from = 0, to }: { from?: number; to?: number },
  home: string,
  context: JobContext,
): Promise<StoredSubjects> {
  const whole = await openFootage(recipe.path, recipe.framesPerSecond, recipe.reading);
  const { shots, frameCount } = await shotsWithin(
    whole,
    { first: from, last: to ?? whole.frameCount - 1 },
    context,
    recipe.shots,
  );
  const footage = numberedAs(frameCount, whole);
  const { size } = footage;
  const { mattes = [] } = recipe;
  const given = await openPlacedMattes(mattes, whole);
  const networks = await openNetworks(learnedFiles());
  const source = trackingSourceOf(footage);
  const maps = await openMaps(recipe.depth, whole, source);
  async function pictureAt(frame: number): Promise<Picture> {
    // Lets in a signal to stop.
    await setImmediate();
    context.signal?.throwIfAborted();
    return source.pictureAt(frame);
  }
  const total = shots.reduce((sum, shot) => sum + lengthOf(shot), 0);
  try {
    await withMaskModel(modelFolder, pictureAt, async (model) => {
      for (const shot of shots.filter((each) => !existsSync(subjectsFileOf(home, each)))) {
        const found = await findSubjects({
          shot,
          size,
          pictureAt,
          networks,
          model,
          mapAt: maps?.mapAt,
          knownAt: given.masksAt,
          onProgress: (share) =>
            context.onProgress?.(
              shot.first - from + Math.floor(share * lengthOf(shot)),
              total,
              'frames searched for subjects',
            ),
        });
        if (found.length === 0)
          context.onNotice?.(`No subject was found in the shot from frame ${shot.first} to ${shot.last}.`);
        const stored = found
          .filter(({ rank }) => regionCountOf(mattes) + rank < MAX_REGIONS)
          .map(({ rank, depth, frames }): StoredSubject => ({
            rank,
            depth,
            masks: frames.map(({ mask }) => bytesToBase64(mask)),
          }));
        await writeWholeFile(subjectsFileOf(home, shot), (scratch) =>
          writeFile(scratch, JSON.stringify(stored)),
        );
      }
    });
  } finally {
    await Promise.all([given.close(), maps?.close(), source.close()]);
  }
  return { home, shots };
}
