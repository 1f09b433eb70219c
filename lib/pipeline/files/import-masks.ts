import { encodeMask } from '../../codec/stored-mask';
import { mapIndexAt } from '../../depth/reading';
import { InputError } from '../../errors';
import { using } from '../../image/frame';
import { createMask } from '../../image/mask';
import { objectCountOf } from '../../image/matte-classes';
import { FrameSource } from '../../media/frame-source';
import { listPictures } from '../../media/node/folders';
import { findMatteReading, labelSupply, openMattes, type MatteFootage } from '../../media/node/matte-footage';
import { openProjectFootage } from '../../media/node/open-footage';
import type { ImportedMasks } from '../../project/api';
import { lengthOf, shotRange, type Project } from '../../project/document';
import { bytesToBase64 } from '../../project/mask-library';
import type { JobContext } from '../job-context';
import { describeLength, matchRunInProject } from '../sources/matching';
import { framesNamedBy, masksOfLabels } from '../sources/matte-files';

export interface MaskImport {
  /** A picture, a folder of them, or a video. */
  readonly path: string;
  /** Of EXR files. */
  readonly channel?: string;
  readonly project: Project;
  readonly footagePath: string;
  /** The frame that the artist is on. */
  readonly frame: number;
}

/**
 * Each frame that gets a mask, with its matte's number. A matte for every frame of the footage or of the current shot goes
 * in order, and so does a video of the same length. One goes on the current frame. Any other set goes by the numbers in its names.
 */
async function framesFor(
  mattes: MatteFootage,
  { project, footagePath, frame }: MaskImport,
): Promise<{ frame: number; index: number }[]> {
  const { frameCount } = project.footage;
  if (mattes.frameCount === 1) return [{ frame, index: 0 }];
  const match = await matchRunInProject(mattes, project, frame, () =>
    openProjectFootage(footagePath, project.footage),
  );
  if (match)
    return Array.from({ length: lengthOf(match) }, (_, at) => ({
      frame: match.first + at,
      index: mapIndexAt(match.timing, at),
    }));
  if (mattes.secondsAt)
    throw new InputError(
      `${mattes.name} has ${describeLength(mattes, 'mask')}, but the footage has ${frameCount} frames. Give a video as long as the footage or as this shot.`,
    );
  return framesNamedBy(mattes.files, frameCount, await listPictures(footagePath)).map((named, index) => ({
    frame: named,
    index,
  }));
}

/** Reads masks from another tool, for the editor to make regions of. */
export async function importMasks(
  task: MaskImport,
  { signal, onProgress, onNotice }: JobContext,
): Promise<ImportedMasks> {
  const { project } = task;
  const mattes = await openMattes(task.path, task.channel);
  const frames = await framesFor(mattes, task);
  const reading = (await findMatteReading(mattes, { onMatte: () => signal?.throwIfAborted(), onNotice })) ?? {
    by: 'brightness',
  };
  const found = Array.from({ length: objectCountOf(reading) }, () => new Map<number, string>());
  const labels = new FrameSource(
    labelSupply(mattes, reading, { name: 'the footage', size: project.footage }),
  );
  try {
    for (const [done, { frame, index }] of frames.entries()) {
      signal?.throwIfAborted();
      const masks = using(await labels.frameAt(index), (each) => masksOfLabels(each, reading));
      for (const [object, mask] of masks.entries())
        if (mask.data.includes(1)) found[object].set(frame, bytesToBase64(encodeMask(mask)));
      onProgress?.(done + 1, frames.length);
    }
  } finally {
    await labels.close();
  }
  const shown = found.filter(({ size }) => size > 0);
  if (shown.length === 0)
    throw new InputError('These masks are all black or transparent, so there is nothing to import.');

  // Where a matte lacks an object, it is not there. A shot that never has it gets no region.
  const empty = bytesToBase64(encodeMask(createMask(project.footage)));
  const shotOf = (frame: number): number => shotRange(project, frame).first;
  const objects = shown.map((masks) => {
    const shots = new Set([...masks.keys()].map(shotOf));
    return frames
      .filter(({ frame }) => shots.has(shotOf(frame)))
      .map(({ frame }) => ({ frame, mask: masks.get(frame) ?? empty }));
  });
  return { objects };
}
