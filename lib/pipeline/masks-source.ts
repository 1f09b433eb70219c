import { basename } from 'node:path';
import { createDepth } from '../depth/models';
import type { DepthMap, NearEnd } from '../depth/pixels';
import type { SceneRegion } from '../depth/scene';
import { InputError } from '../errors';
import { describeSize, isSameSize, type Size } from '../image/geometry';
import type { Mask } from '../image/mask';
import type { DepthSettings } from '../learned/depth/settings';
import { MAX_REGIONS } from '../limits';
import { openDepthFootage } from '../media/node/depth-footage';
import { listPictures, statInput } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { readMask } from '../media/node/mask-files';
import { openFootage } from '../media/node/open-footage';
import { createShot } from '../project/document';
import { plural } from '../words';
import { DepthFeed, type PlacedDepth } from './imported-depth';
import { openLearnedDepth } from './learned-depth';
import { PictureFeed } from './picture-feed';
import type { Source } from './source';

/** Depth maps, or with `settings` an ONNX model that makes them. */
interface DepthInput {
  readonly path: string;
  readonly near?: NearEnd;
  readonly settings?: DepthSettings;
}

export async function listMasks(path: string, footage: Footage): Promise<string[]> {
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

interface Maps {
  readonly files: readonly string[];
  readonly mapAt: (frame: number) => Promise<DepthMap>;
  readonly close: () => Promise<void>;
}

async function openMaps(input: DepthInput, footage: Footage): Promise<Maps> {
  if (input.settings) {
    const [learned, pictures] = [
      await openLearnedDepth(input.path, input.settings),
      new PictureFeed(footage),
    ];
    return {
      files: [input.path],
      mapAt: async (frame) => learned.mapOf(await pictures.pictureAt(frame)),
      close: async () => void (await Promise.all([learned.close(), pictures.close()])),
    };
  }
  const [placed, feed] = [await placeDepth(input, footage), new DepthFeed(footage)];
  return {
    files: [input.path, ...placed.depth.files],
    mapAt: (frame) => feed.mapAt(placed, frame),
    close: () => feed.close(),
  };
}

/** Footage with no project: a background from imported or learned depth, or else automatic, and a card standing on it for each run of masks. */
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
  const maps = depthInput && (await openMaps(depthInput, footage));
  const { background, stereo } = createShot(0);
  const depth = createDepth('planar');
  return {
    footage,
    inputs: [path, ...maskPaths, ...regionFiles.flat(), ...(maps?.files ?? [])],
    close: maps?.close,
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
        background: maps ? createDepth('pixels') : background,
        stereo,
        framesIntoShot: frame,
        regions: await Promise.all(regions),
        pixels: await maps?.mapAt(frame),
      };
    },
  };
}
