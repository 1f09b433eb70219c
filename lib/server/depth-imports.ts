import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { levelsIn } from '../depth/fitted-map';
import { NEAREST } from '../depth/pixels';
import { mapIndexAt, type DepthChoices, type ValueReading } from '../depth/reading';
import { InputError } from '../errors';
import { using } from '../image/frame';
import { clamp } from '../image/geometry';
import { greyPicture } from '../image/picture';
import { MAX_NAME_LENGTH } from '../limits';
import { mapsAt, type DepthFootage } from '../media/node/depth-footage';
import { ChannelError } from '../media/node/depth/frame';
import { openProjectFootage } from '../media/node/open-footage';
import { encodeThumbnail } from '../media/node/picture-files';
import type { JobContext } from '../pipeline/job-context';
import { looksInverted, shapeDoubt } from '../pipeline/sources/depth-doubts';
import { plainReading, sceneDepthOf } from '../pipeline/sources/depth-levels';
import { readingOf } from '../pipeline/sources/depth-reading';
import { DEPTH_ORIGINALS, DepthStore, openDepthOriginals } from '../pipeline/sources/depth-store';
import { matchRunInProject, type Match } from '../pipeline/sources/matching';
import type { DepthPreview } from '../project/api';
import {
  lengthOf,
  shotRange,
  shotsOf,
  type FrameRange,
  type ImportedDepth,
  type Project,
} from '../project/document';
import { plural } from '../words';
import { DEPTH_NOTE } from './data-folder';

const PREVIEW_SIDE = 480;

export interface DepthPlacing extends DepthChoices {
  readonly project: Project;
  readonly footagePath: string;
  /** The upload's folder. */
  readonly home: string;
  /** Any frame of the shot that the artist is on. */
  readonly frame: number;
}

async function openUpload({ home, channel }: DepthPlacing): Promise<DepthFootage> {
  const originals = join(home, DEPTH_ORIGINALS);
  const files = (await readdir(originals).catch(() => [])).sort();
  const name = (files.length === 1 ? files[0] : `${files[0]} and ${files.length - 1} more`).slice(
    0,
    MAX_NAME_LENGTH,
  );
  return openDepthOriginals(originals, name, channel).catch((error: unknown) => {
    if (files.length > 0 && !(error instanceof InputError && error.message.includes(originals))) throw error;
    throw new InputError(
      'None of these files is a depth map. Choose one grey video, or a PNG or EXR file for each frame.',
    );
  });
}

async function matchOf(depth: DepthFootage, { project, footagePath, frame }: DepthPlacing): Promise<Match> {
  const match = await matchRunInProject(depth, project, frame, () =>
    openProjectFootage(footagePath, project.footage),
  );
  if (match) return match;
  const ofShot = project.shots.length > 1 ? ` and this shot has ${lengthOf(shotRange(project, frame))}` : '';
  throw new InputError(
    `${depth.name} has ${plural(depth.frameCount, 'frame')} of depth, but the footage has ${project.footage.frameCount}${ofShot}. Give one depth map for each frame, or a video of the same length.`,
  );
}

function readingFor(
  depth: DepthFootage,
  choices: DepthChoices,
  match: Match,
  shots: readonly FrameRange[],
  context?: JobContext,
): Promise<ValueReading> {
  const own = shots
    .filter(({ first }) => first >= match.first && first <= match.last)
    .map(({ first, last }) => ({ first: first - match.first, last: last - match.first }));
  return readingOf(
    depth,
    choices,
    { frameCount: lengthOf(match), timing: match.timing, shots: () => Promise.resolve(own) },
    context,
  );
}

/** How the depth that was uploaded to `home` would be read on the artist's frame. Nothing is stored. */
export async function previewDepth(placing: DepthPlacing): Promise<DepthPreview> {
  const { project, frame } = placing;
  const depth = await openUpload(placing).catch((error: unknown) => {
    if (error instanceof ChannelError) return error;
    throw error;
  });
  if (depth instanceof ChannelError) return { channels: depth.channels, warnings: [depth.problem] };
  const match = await matchOf(depth, placing);
  const reading = await readingFor(depth, placing, match, [shotRange(project, frame)]);
  const shown = clamp(frame, match.first, match.last) - match.first;
  let picture = '';
  for await (const map of mapsAt(depth, [mapIndexAt(reading.timing, shown)])) {
    const levels = using(sceneDepthOf(map, reading, shown), levelsIn);
    picture = (await encodeThumbnail(greyPicture(levels, levels.data, 255 / NEAREST), PREVIEW_SIDE)).toString(
      'base64',
    );
  }
  const inverted = await looksInverted(depth, reading, lengthOf(match));
  const warnings = [
    ...(depth.notices ?? []),
    shapeDoubt(depth.name, depth.first, { name: 'the footage', size: project.footage }),
    inverted
      ? 'This puts the top and the sides of the picture nearest, which is seldom so. If it is inside out, switch the near end.'
      : undefined,
  ].filter((warning) => warning !== undefined);
  const { name, frameCount: mapCount } = depth;
  return {
    channels: depth.first.channels ?? [],
    warnings,
    read: { name, mapCount, first: match.first, last: match.last, reading, picture },
  };
}

/** A project that needs no reading of its own still opens in a Relievo from before there were any. */
async function isPlain(
  depth: DepthFootage,
  reading: ValueReading,
  near: DepthChoices['near'],
): Promise<boolean> {
  if (reading.channel !== undefined || reading.timing || reading.ranges.length > 1) return false;
  return isDeepStrictEqual(reading, { ...(await plainReading(depth, near)), timing: undefined });
}

/** Checks the depth that was uploaded to `home`, and stores its maps there. It is for the whole footage, or for one shot. */
export async function importDepth(
  placing: DepthPlacing & { id: string },
  context: JobContext,
): Promise<ImportedDepth> {
  const { id, home, project, near } = placing;
  const depth = await openUpload(placing);
  const match = await matchOf(depth, placing);
  const reading = await readingFor(depth, placing, match, shotsOf(project), context);
  const how = (await isPlain(depth, reading, near)) ? { near } : { near, reading };
  const imported = { id, name: depth.name, first: match.first, last: match.last, ...how };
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
