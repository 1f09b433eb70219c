import { basename } from 'node:path';
import { createDepth } from '../depth/models';
import type { NearEnd } from '../depth/pixels';
import type { SceneRegion } from '../depth/scene';
import { InputError } from '../errors';
import { describeSize, isSameSize, type Size } from '../image/geometry';
import type { Mask } from '../image/mask';
import { MAX_REGIONS } from '../limits';
import { openDepthFootage } from '../media/node/depth-footage';
import { listPictures, statInput } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { readMask } from '../media/node/mask-files';
import { openFootage } from '../media/node/open-footage';
import { createShot } from '../project/document';
import { plural } from '../words';
import { DepthFeed, type PlacedDepth } from './imported-depth';
import type { Source } from './source';

interface DepthInput {
  readonly path: string;
  readonly near?: NearEnd;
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

async function placeDepth({ path, near }: DepthInput, footage: Footage): Promise<PlacedDepth> {
  const depth = await openDepthFootage(path);
  if (depth.frameCount === footage.frameCount) return { depth, near, first: 0 };
  throw new InputError(
    `${depth.name} has ${plural(depth.frameCount, 'frame')} of depth, but ${footage.name} has ${plural(footage.frameCount, 'frame')}. Give one depth map for each frame.`,
  );
}

/** Footage with no project: a background from imported depth, or else automatic, and a card standing on it for each run of masks. */
export async function openMasksSource(
  path: string,
  maskPaths: readonly string[],
  framesPerSecond: number,
  depthInput?: DepthInput,
): Promise<Source> {
  if (maskPaths.length > MAX_REGIONS)
    throw new InputError(`There are ${maskPaths.length} regions, but a shot holds up to ${MAX_REGIONS}.`);
  const footage = await openFootage(path, framesPerSecond);
  const regionFiles = await Promise.all(maskPaths.map((maskPath) => listMasks(maskPath, footage)));
  const placed = depthInput && (await placeDepth(depthInput, footage));
  const feed = new DepthFeed(footage);
  const { background, stereo } = createShot(0);
  const depth = createDepth('planar');
  return {
    footage,
    inputs: [
      path,
      ...maskPaths,
      ...regionFiles.flat(),
      ...(placed ? [depthInput.path, ...placed.depth.files] : []),
    ],
    close: () => feed.close(),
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
        background: placed ? createDepth('pixels') : background,
        stereo,
        framesIntoShot: frame,
        regions: await Promise.all(regions),
        pixels: placed && (await feed.mapAt(placed, frame)),
      };
    },
  };
}
