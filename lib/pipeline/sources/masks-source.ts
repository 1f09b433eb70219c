import { LONG_INTO_SHOT } from '../../codec/cues/frame-cues';
import { startingDepth, withRegionsOnMap } from '../../depth/directing';
import { dissolvedSceneAt, DissolveEnds } from '../../depth/dissolve';
import { createDepth } from '../../depth/models';
import { HintReader } from '../../depth/monocular/hint-reader';
import type { DepthMap } from '../../depth/pixels';
import type { DepthChoices } from '../../depth/reading';
import type { Scene, SceneRegion } from '../../depth/scene';
import { GROUND_REACH, groundsIn, withSteadyGround, type GroundAt } from '../../depth/steady-ground';
import { InputError } from '../../errors';
import { clamp } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import type { GivenSettings } from '../../learned/depth/self-check';
import { MAX_REGIONS } from '../../limits';
import { DepthReader } from '../../media/depth-reader';
import { FrameSource } from '../../media/frame-source';
import { openDepthFootage } from '../../media/node/depth-footage';
import { listFrames } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { readMask } from '../../media/node/mask-files';
import { checkMaskSize } from '../../media/node/matte-footage';
import { openFootage, type FootageChoices } from '../../media/node/open-footage';
import { createShot, lengthOf, shotRange, type FrameRange } from '../../project/document';
import { scriptedAt } from '../../project/stereo-at';
import { RecentMap } from '../../recent-map';
import { transitionAt } from '../../segment/transitions/transition';
import { plural } from '../../words';
import type { KeyFile } from '../drafts/key-files';
import { findActiveArea } from './bars';
import { placeDepthFiles, type DepthFiles } from './depth-files';
import { depthSupply } from './depth-levels';
import { readStoredMap } from './depth-store';
import { readSubjects, type StoredSubjects } from './found-subjects';
import { openPlacedMattes, placeMattes, regionCountOf, type PlacedMattes } from './matte-files';
import { searchShots, type Shots } from './shots';
import type { Source } from './source';

/** An export turns these into `StoredDepth` before it opens the source. */
export type DepthToMake =
  | ({ readonly keys: readonly KeyFile[] } & DepthChoices)
  | { readonly model: string; readonly settings: GivenSettings; readonly pace: string };

/** The maps in a folder, the first of which is for the frame `first`. */
export interface StoredDepth {
  readonly home: string;
  readonly first: number;
  /** Other frames have none. */
  readonly covered: readonly FrameRange[];
}

/** An export turns this into `StoredSubjects` before it opens the source. */
export interface SubjectsToFind {
  /** The folder of a mask model. */
  readonly model?: string;
}

export interface MasksRecipe {
  readonly path: string;
  /** From back to front. */
  readonly masks: readonly string[];
  /** Of those that are EXR files. */
  readonly maskChannel?: string;
  /** The same masks, once it is known how they are read. */
  readonly mattes?: readonly PlacedMattes[];
  /** The folder of the mask model that tracks those that are keyframes. */
  readonly trackingModel?: string;
  /** What there was to say of the footage when its reading was found. */
  readonly notices?: readonly string[];
  /** Those of the frames that are wanted, once they have been found. */
  readonly shots?: Shots;
  /** They lie in front of those. */
  readonly subjects?: SubjectsToFind | StoredSubjects;
  readonly framesPerSecond: number;
  readonly reading?: FootageChoices;
  readonly depth?: DepthFiles | DepthToMake | StoredDepth;
  /** Whether black bars are looked for, and kept flat. */
  readonly keepsBars: boolean;
  /** Regions are flat cards on a map too, and the map is left as it is. */
  readonly keepsCards?: boolean;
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

interface Maps {
  readonly files: readonly string[];
  readonly mapAt: (frame: number) => Promise<DepthMap | undefined>;
  readonly close: () => Promise<void>;
}

function openStoredMaps(
  { home, first, covered }: StoredDepth,
  footage: Footage,
  pictures: FrameSource,
): Maps {
  const supply = {
    name: 'The depth',
    frameCount: (covered.at(-1)?.last ?? first) - first + 1,
    frameAt: (index: number) => readStoredMap(home, index, 'The depth'),
  };
  const reader = new DepthReader(() => supply, footage.size, pictures.pictureAt);
  return {
    files: [],
    mapAt: async (frame) =>
      covered.some((range) => frame >= range.first && frame <= range.last)
        ? reader.mapAt({ id: home, first }, frame)
        : undefined,
    close: () => reader.close(),
  };
}

export function openMaps(
  depth: MasksRecipe['depth'],
  footage: Footage,
  pictures: FrameSource,
): Maps | Promise<Maps> | undefined {
  if (!depth) return undefined;
  if ('home' in depth) return openStoredMaps(depth, footage, pictures);
  if ('path' in depth) return openImportedMaps(depth, footage, pictures);
  throw new Error('This depth has not been made yet.');
}

async function openImportedMaps(files: DepthFiles, footage: Footage, pictures: FrameSource): Promise<Maps> {
  const { path } = files;
  const { first, last, reading } =
    files.placed ?? (await placeDepthFiles(files, footage, { first: 0, last: footage.frameCount - 1 }));
  const depth = await openDepthFootage(path, reading.channel);
  const reader = new DepthReader(
    () => depthSupply(depth, reading, lengthOf({ first, last })),
    footage.size,
    pictures.pictureAt,
  );
  return {
    files: [path, ...depth.files],
    // Frames just outside those that are exported are looked at too, and get the nearest map.
    mapAt: (frame) => reader.mapAt({ id: path, first }, clamp(frame, first, last)),
    close: () => reader.close(),
  };
}

/** Footage with no project: a background from imported or learned depth, or else automatic, and a region on it for each run of masks. */
export async function openMasksSource({
  path,
  masks: maskPaths,
  maskChannel,
  mattes: placed,
  notices,
  shots,
  subjects,
  framesPerSecond,
  reading,
  depth: depthInput,
  keepsBars,
  keepsCards,
}: MasksRecipe): Promise<Source> {
  const plain = await openFootage(path, framesPerSecond, reading);
  const footage = { ...plain, frameAt: undefined };
  const all = { first: 0, last: plain.frameCount - 1 };
  const { cuts, transitions } = shots ?? (await searchShots(plain, all, {}));
  const given =
    placed ??
    (await Promise.all(
      maskPaths.map((each) => placeMattes({ path: each, channel: maskChannel }, plain, all)),
    ));
  const regionCount = regionCountOf(given);
  if (regionCount > MAX_REGIONS)
    throw new InputError(`There are ${regionCount} regions, but a shot holds up to ${MAX_REGIONS}.`);
  const mattes = await openPlacedMattes(given, plain);
  const pictures = new FrameSource(footage, 1, false);
  const maps = await openMaps(depthInput, footage, pictures);
  const active = keepsBars ? await findActiveArea(plain) : undefined;
  const { background, stereo } = createShot(0);
  const { frameCount, frameRate } = plain;
  const script = {
    shots: [0, ...cuts].map((start) => ({ start, stereo })),
    transitions,
    footage: { frameCount, framesPerSecond: frameRate.num / frameRate.den },
  };
  const depth = createDepth('planar');
  const onMap = keepsCards ? depth : startingDepth(true);
  if (subjects && !('home' in subjects)) throw new Error('These subjects have not been found yet.');
  const subjectsAt = subjects && readSubjects(subjects, footage.size, regionCount + 1);
  // The ground is sampled on earlier frames too, which a pass that begins in mid-shot has not seen.
  const stills = new FrameSource(plain, 1, false);
  const hints = new HintReader(stills.frameAt);
  const grounds = new RecentMap<number, Map<number, number>>(GROUND_REACH + 1);
  const latest = new RecentMap<number, Scene>(2);

  async function regionsAt(frame: number): Promise<SceneRegion[]> {
    const regions = (await mattes.masksAt(frame)).map((mask, index) => ({
      label: index + 1,
      mask,
      depth,
      isOfInterest: true,
    }));
    return [...regions, ...((await subjectsAt?.(frame)) ?? [])];
  }

  async function unsteadySceneAt(frame: number): Promise<Scene> {
    const known = latest.get(frame);
    if (known) return latest.keep(frame, known);
    const [regions, pixels] = await Promise.all([regionsAt(frame), maps?.mapAt(frame)]);
    const scene = {
      ...footage.size,
      background: pixels ? createDepth('pixels') : background,
      ...scriptedAt(script, frame),
      active,
      framesIntoShot: Math.min(LONG_INTO_SHOT, frame - shotRange(script, frame).first),
      regions: pixels ? regions.map((region) => ({ ...region, depth: onMap })) : regions,
      pixels,
    };
    return latest.keep(frame, keepsCards ? scene : withRegionsOnMap(scene));
  }

  const groundAt: GroundAt = async (frame, label) => {
    const depths =
      grounds.get(frame) ?? (await groundsIn(await unsteadySceneAt(frame), () => hints.stillHintsAt(frame)));
    return grounds.keep(frame, depths).get(label);
  };

  const shotScenes = {
    sceneAt: async (frame: number) => withSteadyGround(await unsteadySceneAt(frame), frame, groundAt),
    hintsAt: hints.hintsAt.bind(hints),
  };
  const dissolveEnds = new DissolveEnds();

  return {
    transitions,
    footage: { ...footage, notices: notices ?? footage.notices },
    inputs: [
      path,
      ...(reading?.sound ? [reading.sound] : []),
      ...(footage.files ?? []),
      ...mattes.files,
      ...(maps?.files ?? []),
    ],
    close: async () =>
      void (await Promise.all([mattes.close(), maps?.close(), pictures.close(), stills.close()])),
    sceneAt(frame, { content }) {
      if (maps) pictures.offer(frame, content);
      stills.offer(frame, content);
      const transition = transitionAt(transitions, frame);
      return transition?.kind === 'dissolve'
        ? dissolvedSceneAt(frame, transition, shotScenes, dissolveEnds)
        : shotScenes.sceneAt(frame);
    },
  };
}
