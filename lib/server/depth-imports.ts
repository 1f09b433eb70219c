import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { NearEnd } from '../depth/pixels';
import { InputError } from '../errors';
import { MAX_NAME_LENGTH } from '../limits';
import type { Footage } from '../media/node/footage';
import { numberedAs } from '../media/node/footage';
import { openFootage } from '../media/node/open-footage';
import { openStoredDepth } from '../pipeline/sources/imported-depth';
import { writeDepthProxy } from '../pipeline/files/proxy';
import type { JobContext } from '../pipeline/job-context';
import { shotRange, type ImportedDepth, type Project } from '../project/document';
import { plural } from '../words';
import { depthHome, ORIGINAL_FOLDER, PROXY_FILE } from './data-folder';

interface Placing {
  readonly id: string;
  readonly project: Project;
  /** The upload's folder. */
  readonly home: string;
  readonly footagePath: string;
  /** Any frame of the shot that the artist is on. */
  readonly frame: number;
  readonly near?: NearEnd;
}

/** Checks the depth that was uploaded to `home`, and writes its proxy there. It is for the whole footage, or for one shot. */
export async function importDepth(
  { id, home, project, footagePath, frame, near }: Placing,
  context: JobContext,
): Promise<ImportedDepth> {
  const originals = join(home, ORIGINAL_FOLDER);
  const files = (await readdir(originals).catch(() => [])).sort();
  const name = (files.length === 1 ? files[0] : `${files[0]} and ${files.length - 1} more`).slice(
    0,
    MAX_NAME_LENGTH,
  );
  const depth = await openStoredDepth(originals, name).catch((error: unknown) => {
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
  const footage = numberedAs(
    project.footage.frameCount,
    await openFootage(footagePath, project.footage.framesPerSecond),
  );
  await writeDepthProxy({ depth, first: range.first, near }, footage, join(home, PROXY_FILE), context);
  return { id, name, near, ...range };
}

/** For a project that has been unpacked into `home`. */
export async function rebuildDepthProxies(
  home: string,
  { depths = [] }: Project,
  footage: Footage,
  context: JobContext,
): Promise<void> {
  for (const imported of depths) {
    const folder = depthHome(home, imported.id);
    const depth = await openStoredDepth(join(folder, ORIGINAL_FOLDER), imported.name);
    await writeDepthProxy({ ...imported, depth }, footage, join(folder, PROXY_FILE), context);
  }
}
