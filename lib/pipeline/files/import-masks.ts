import { basename, parse } from 'node:path';
import { encodeMask } from '../../codec/stored-mask';
import { InputError } from '../../errors';
import { createMask } from '../../image/mask';
import { MAX_REGIONS } from '../../limits';
import { readObjects } from '../../media/node/mask-files';
import type { ImportedMasks } from '../../project/api';
import { shotRange, type Project } from '../../project/document';
import { bytesToBase64 } from '../../project/mask-library';
import { checkMaskSize } from '../sources/masks-source';
import type { JobContext } from '../job-context';

/**
 * A file for every frame of the footage or of the current shot goes in order, whatever its numbers. One
 * file goes on the current frame. Any other set goes by the numbers in its names.
 */
function framesFor(files: readonly string[], project: Project, current: number): number[] {
  const { frameCount } = project.footage;
  const { first, last } = shotRange(project, current);
  const start =
    files.length === frameCount
      ? 0
      : files.length === 1
        ? current
        : files.length === last - first + 1
          ? first
          : undefined;
  if (start !== undefined) return files.map((_, index) => start + index);
  const frames = files.map((file) => Number(/(\d+)\D*$/.exec(parse(file).name)?.[1]));
  const stray = frames.findIndex((frame, index) => !(frame < frameCount) || frame <= frames[index - 1]);
  if (stray < 0) return frames;
  throw new InputError(
    `There are ${files.length} masks for ${frameCount} frames, and ${basename(files[stray])} does not name a frame of its own. ` +
      `Give one mask for each frame, or number each with its frame, from 0 to ${frameCount - 1}.`,
  );
}

/** Reads masks from another tool, for the editor to make regions of. `files` are in natural order. */
export async function importMasks(
  files: readonly string[],
  project: Project,
  current: number,
  context: JobContext,
): Promise<ImportedMasks> {
  const frames = framesFor(files, project, current);
  const found = new Map<number, Map<number, string>>();
  for (const [index, file] of files.entries()) {
    context.signal?.throwIfAborted();
    const { size, objects } = await readObjects(file);
    checkMaskSize(file, size, { name: 'the footage', size: project.footage });
    for (const [colour, mask] of objects) {
      if (mask.data.includes(1))
        found.set(
          colour,
          (found.get(colour) ?? new Map<number, string>()).set(
            frames[index],
            bytesToBase64(encodeMask(mask)),
          ),
        );
    }
    if (found.size > MAX_REGIONS)
      throw new InputError(
        `By ${basename(file)} these masks have over ${MAX_REGIONS} colours, each of which would be a region. Save them as PNG with flat colours.`,
      );
    context.onProgress?.(index + 1, files.length);
  }
  if (found.size === 0)
    throw new InputError('These masks are all black or transparent, so there is nothing to import.');

  // Where a file lacks an object, it is not there. A shot that never has it gets no region.
  const empty = bytesToBase64(encodeMask(createMask(project.footage)));
  const shotOf = (frame: number): number => shotRange(project, frame).first;
  const objects = [...found]
    .sort(([a], [b]) => a - b)
    .map(([, masks]) => {
      const shots = new Set([...masks.keys()].map(shotOf));
      return frames
        .filter((frame) => shots.has(shotOf(frame)))
        .map((frame) => ({ frame, mask: masks.get(frame) ?? empty }));
    });
  return { objects };
}
