import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { NearEnd } from '../depth/pixels';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import type { JobContext } from '../pipeline/job-context';
import { DEPTH_ORIGINALS, DepthStore, openDepthOriginals } from '../pipeline/sources/depth-store';
import { shotRange, type ImportedDepth, type Project } from '../project/document';
import { plural } from '../words';
import { DEPTH_NOTE } from './data-folder';

interface Placing {
  readonly id: string;
  readonly project: Project;
  /** The upload's folder. */
  readonly home: string;
  /** Any frame of the shot that the artist is on. */
  readonly frame: number;
  readonly near?: NearEnd;
}

/** Checks the depth that was uploaded to `home`, and stores its maps there. It is for the whole footage, or for one shot. */
export async function importDepth(
  { id, home, project, frame, near }: Placing,
  context: JobContext,
): Promise<ImportedDepth> {
  const originals = join(home, DEPTH_ORIGINALS);
  const files = (await readdir(originals).catch(() => [])).sort();
  const name = (files.length === 1 ? files[0] : `${files[0]} and ${files.length - 1} more`).slice(
    0,
    MAX_NAME_LENGTH,
  );
  const depth = await openDepthOriginals(originals, name).catch((error: unknown) => {
    if (files.length > 0 && !(error instanceof InputError && error.message.includes(originals))) throw error;
    throw new InputError(
      'None of these files is a depth map. Choose one grey video, or a PNG or EXR file for each frame.',
    );
  });
  const { frameCount } = project.footage;
  const shot = shotRange(project, Math.min(frame, frameCount - 1));
  const range = [{ first: 0, last: frameCount - 1 }, shot].find(
    ({ first, last }) => last - first + 1 === depth.frameCount,
  );
  if (!range) {
    const ofShot = project.shots.length > 1 ? ` and this shot has ${shot.last - shot.first + 1}` : '';
    throw new InputError(
      `${name} has ${plural(depth.frameCount, 'frame')} of depth, but the footage has ${frameCount}${ofShot}. Give one depth map for each frame.`,
    );
  }
  const imported = { id, name, near, ...range };
  await storeMaps({ home, depth: imported }, context);
  await writeFile(join(home, DEPTH_NOTE), JSON.stringify(imported));
  return imported;
}

/** From a depth's originals in `home`: all its maps, or some of them. */
export function storeMaps(
  {
    home,
    depth,
    from = 0,
    count = Infinity,
  }: { home: string; depth: ImportedDepth; from?: number; count?: number },
  context: JobContext,
): Promise<void> {
  return new DepthStore(home, depth).write(from, count, context);
}
