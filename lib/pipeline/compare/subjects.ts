import { basename } from 'node:path';
import { traceOutlines } from '../../contour/outline';
import { fittedTo, levelsIn } from '../../depth/fitted-map';
import { NEAREST, type DepthMap } from '../../depth/pixels';
import { InputError } from '../../errors';
import { pictureOfFrame } from '../../image/convert';
import { using } from '../../image/frame';
import type { Picture } from '../../image/picture';
import { openDepthFootage, type DepthFrame } from '../../media/node/depth-footage';
import { listFrames } from '../../media/node/folders';
import { picturesOf, type Footage } from '../../media/node/footage';
import { readMask } from '../../media/node/mask-files';
import { createShot } from '../../project/document';
import { USUAL_FRAMES } from '../../quality/comparison';
import { plural } from '../../words';
import { levelsOf } from '../sources/depth-levels';
import { checkMaskSize } from '../../media/node/matte-footage';
import { readMaskFor } from '../sources/masks-source';
import { viewsOf } from '../sources/render';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import type { ContourSubject } from './contours';
import type { DepthSubject } from './depth';
import { excerptOf, footageOf, framesOf, take, type Stretch } from './excerpt';

// What the comparisons of contours and of depth work on, from files or from a project.

async function picturesFor(
  footage: Footage,
  { name, frameCount }: { name: string; frameCount: number },
  { from, count }: { from: number; count: number },
): Promise<Picture[]> {
  if (footage.frameCount !== frameCount)
    throw new InputError(
      `${footage.name} has ${plural(footage.frameCount, 'frame')}, but ${name} has ${frameCount}. They must be one length.`,
    );
  return (await take(picturesOf(footage, from), count)).map(({ content }) => content);
}

export async function contoursInFiles(
  path: string,
  footage: Footage | undefined,
  stretch: Stretch,
  context: JobContext,
): Promise<ContourSubject> {
  const files = await listFrames(path);
  const masks = { name: basename(path), size: await readMask(files[0]), frameCount: files.length };
  if (footage) checkMaskSize(files[0], masks.size, footage);
  const range = framesOf(masks, stretch, USUAL_FRAMES.contours, context);
  const outlines = [];
  for (const file of files.slice(range.from, range.from + range.count))
    outlines.push(traceOutlines(await readMaskFor(file, { ...masks, name: basename(files[0]) })));
  return {
    ...masks,
    regions: [outlines],
    footage: footage && footageOf(footage, await picturesFor(footage, masks, range)),
  };
}

export async function contoursOf(
  source: Source,
  stretch: Stretch,
  context: JobContext,
): Promise<ContourSubject> {
  const { footage, scenes } = await excerptOf(source, stretch, USUAL_FRAMES.contours, context);
  const labels = new Set(scenes.flatMap(({ regions }) => regions.map(({ label }) => label)));
  const regions = Array.from(labels, (label) =>
    scenes.map((scene) =>
      scene.regions.filter((region) => region.label === label).flatMap(({ mask }) => traceOutlines(mask)),
    ),
  );
  return { name: footage.name, size: footage.size, regions, footage };
}

export async function depthInFiles(
  path: string,
  footage: Footage | undefined,
  stretch: Stretch,
  context: JobContext,
): Promise<DepthSubject> {
  const depth = await openDepthFootage(path);
  const { width, height, bits } = depth.first;
  const range = framesOf(
    { ...depth, size: footage?.size ?? depth.first },
    stretch,
    USUAL_FRAMES.depth,
    context,
  );
  const stored = await take(depth.frames(range.from), range.count);
  const toMap = await levelsOf(depth);
  const toLevels = (frame: DepthFrame): DepthMap => using(toMap(frame), levelsIn);
  const pictures = footage && (await picturesFor(footage, depth, range));
  return {
    name: depth.name,
    format: { width, height, bits: bits === 8 ? 8 : 16 },
    maps: bits === 32 ? stored.map(toLevels) : (stored as DepthMap[]),
    levelsOf(map, frame) {
      const levels = bits === 32 ? map : toLevels({ ...map, bits });
      const picture = pictures?.[frame];
      return picture ? fittedTo(levels, picture) : levels;
    },
    pictures,
    stereo: createShot(0).stereo,
  };
}

/** A source's depth is rendered to 8 bits, as the papers' maps are. */
export async function depthOf(source: Source, stretch: Stretch, context: JobContext): Promise<DepthSubject> {
  const excerpt = await excerptOf(source, stretch, USUAL_FRAMES.depth, context);
  const { name, size } = excerpt.footage;
  const maps: DepthMap[] = [];
  const pictures: Picture[] = [];
  for await (const { content: views } of viewsOf(excerpt, true)) {
    maps.push({ ...size, data: new Uint16Array(views.depth().data.map((depth) => depth * 255 + 0.5)) });
    pictures.push(pictureOfFrame(views.source));
  }
  return {
    name,
    format: { ...size, bits: 8 },
    maps,
    levelsOf: (map) => ({ ...size, data: map.data.map((level) => (level * NEAREST) / 255) }),
    pictures,
    stereo: excerpt.scenes[0].stereo,
  };
}
