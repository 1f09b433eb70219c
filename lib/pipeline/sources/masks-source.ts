import { basename } from 'node:path';
import { createDepth } from '../../depth/models';
import type { DepthMap, NearEnd } from '../../depth/pixels';
import type { SceneRegion } from '../../depth/scene';
import { InputError } from '../../errors';
import { describeSize, isSameSize, type Size } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { DepthSettings } from '../../learned/depth/settings';
import { MAX_REGIONS } from '../../limits';
import { DepthReader } from '../../media/depth-reader';
import { FrameSource } from '../../media/frame-source';
import { openDepthFootage } from '../../media/node/depth-footage';
import { listFrames } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { readMask } from '../../media/node/mask-files';
import { openFootage } from '../../media/node/open-footage';
import { createShot } from '../../project/document';
import { plural } from '../../words';
import { findActiveArea } from './bars';
import { depthSupply } from './depth-levels';
import { openLearnedDepth } from './learned-depth';
import { findingCuts } from './shots';
import type { Source } from './source';

/** Depth maps, or with `settings` an ONNX model that makes them. */
interface DepthInput {
  readonly path: string;
  readonly near?: NearEnd;
  readonly settings?: DepthSettings;
}

export interface MasksRecipe {
  readonly path: string;
  /** From back to front. */
  readonly masks: readonly string[];
  readonly framesPerSecond: number;
  readonly depth?: DepthInput;
  /** Whether black bars are looked for, and kept flat. */
  readonly keepsBars: boolean;
}

export async function listMasks(path: string, footage: Footage): Promise<string[]> {
  const files = await listFrames(path);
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

interface Maps {
  readonly files: readonly string[];
  readonly mapAt: (frame: number) => Promise<DepthMap>;
  readonly close: () => Promise<void>;
}

/** Each map leans on the one before, so the way to any frame is through all those from `firstFrame`. */
async function openLearnedMaps(
  path: string,
  settings: DepthSettings,
  pictures: FrameSource,
  framesIntoShot: (frame: number) => number,
  firstFrame: number,
): Promise<Maps> {
  const learned = await openLearnedDepth(path, settings);
  let next = firstFrame;
  return {
    files: [path],
    async mapAt(frame) {
      if (frame < next) next = firstFrame;
      for (; ; next++) {
        const picture = await pictures.pictureAt(next);
        const map = await learned.mapOf(picture, next === firstFrame || framesIntoShot(next) === 0);
        if (next < frame) continue;
        next++;
        return map;
      }
    },
    close: () => learned.close(),
  };
}

async function openImportedMaps(
  { path, near }: DepthInput,
  footage: Footage,
  pictures: FrameSource,
): Promise<Maps> {
  const depth = await openDepthFootage(path);
  if (depth.frameCount !== footage.frameCount)
    throw new InputError(
      `${depth.name} has ${plural(depth.frameCount, 'frame')} of depth, but ${footage.name} has ${plural(footage.frameCount, 'frame')}. Give one depth map for each frame.`,
    );
  const reader = new DepthReader(() => depthSupply(depth, near), footage.size, pictures.pictureAt);
  return {
    files: [path, ...depth.files],
    mapAt: (frame) => reader.mapAt({ id: path, first: 0 }, frame),
    close: () => reader.close(),
  };
}

/** Footage with no project: a background from imported or learned depth, or else automatic, and a card standing on it for each run of masks. */
export async function openMasksSource(
  { path, masks: maskPaths, framesPerSecond, depth: depthInput, keepsBars }: MasksRecipe,
  firstFrame = 0,
): Promise<Source> {
  if (maskPaths.length > MAX_REGIONS)
    throw new InputError(`There are ${maskPaths.length} regions, but a shot holds up to ${MAX_REGIONS}.`);
  const plain = await openFootage(path, framesPerSecond);
  const { footage, framesIntoShot } = findingCuts(plain);
  const regionFiles = await Promise.all(maskPaths.map((maskPath) => listMasks(maskPath, footage)));
  const pictures = new FrameSource(footage, 1, false);
  const maps = depthInput?.settings
    ? await openLearnedMaps(depthInput.path, depthInput.settings, pictures, framesIntoShot, firstFrame)
    : depthInput && (await openImportedMaps(depthInput, footage, pictures));
  const active = keepsBars ? await findActiveArea(plain) : undefined;
  const { background, stereo } = createShot(0);
  const depth = createDepth('planar');
  return {
    footage,
    inputs: [path, ...(footage.files ?? []), ...maskPaths, ...regionFiles.flat(), ...(maps?.files ?? [])],
    close: async () => void (await Promise.all([maps?.close(), pictures.close()])),
    async sceneAt(frame, { content }) {
      if (maps) pictures.offer(frame, content);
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
        active,
        framesIntoShot: framesIntoShot(frame),
        regions: await Promise.all(regions),
        pixels: await maps?.mapAt(frame),
      };
    },
  };
}
