import { basename } from 'node:path';
import { createDepth } from '../depth/models';
import type { SceneRegion } from '../depth/scene';
import { InputError } from '../errors';
import { describeSize, isSameSize, type Size } from '../image/geometry';
import type { Mask } from '../image/mask';
import { MAX_REGIONS } from '../limits';
import { listPictures, statInput } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { readMask } from '../media/node/mask-files';
import { openFootage } from '../media/node/open-footage';
import { createShot } from '../project/document';
import type { Source } from './source';

function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

async function listMasks(path: string, footage: Footage): Promise<string[]> {
  const files = (await statInput(path)).isDirectory() ? await listPictures(path) : [path];
  if (files.length === footage.frameCount) return files;
  throw new InputError(
    `${path} has ${plural(files.length, 'mask')}, but ${footage.name} has ${plural(footage.frameCount, 'frame')}. Give one mask for each frame.`,
  );
}

export async function readMaskFor(file: string, footage: Pick<Footage, 'name' | 'size'>): Promise<Mask> {
  const mask = await readMask(file);
  checkMaskSize(file, mask, footage);
  return mask;
}

export function checkMaskSize(file: string, mask: Size, footage: Pick<Footage, 'name' | 'size'>): void {
  if (isSameSize(mask, footage.size)) return;
  throw new InputError(
    `The mask ${basename(file)} is ${describeSize(mask)}, but ${footage.name} is ${describeSize(footage.size)}. Masks must be the footage's size.`,
  );
}

/** Footage with no project: an automatic background, and a card standing on it for each run of masks. */
export async function openMasksSource(
  path: string,
  maskPaths: readonly string[],
  framesPerSecond: number,
): Promise<Source> {
  if (maskPaths.length > MAX_REGIONS)
    throw new InputError(`There are ${maskPaths.length} regions, but a shot holds up to ${MAX_REGIONS}.`);
  const footage = await openFootage(path, framesPerSecond);
  const regionFiles = await Promise.all(maskPaths.map((maskPath) => listMasks(maskPath, footage)));
  const { background, stereo } = createShot(0);
  const depth = createDepth('planar');
  return {
    footage,
    inputs: [path, ...maskPaths, ...regionFiles.flat()],
    async sceneAt(frame) {
      const regions = regionFiles.map(async (files, index): Promise<SceneRegion> => {
        if (frame >= files.length)
          throw new InputError(`${maskPaths[index]} has no mask for frame ${frame} of ${footage.name}.`);
        return {
          label: index + 1,
          mask: await readMaskFor(files[frame], footage),
          depth,
          isOfInterest: true,
        };
      });
      return {
        ...footage.size,
        background,
        stereo,
        framesIntoShot: frame,
        regions: await Promise.all(regions),
      };
    },
  };
}
