import { readsPicture, readsPixels } from '../depth/depth-map';
import { withRegionsOnMap } from '../depth/directing';
import { curved } from '../depth/directing/curve';
import { dissolvedSceneAt, type DissolveEnds } from '../depth/dissolve';
import type { HintReader } from '../depth/monocular/hint-reader';
import type { MonocularHints } from '../depth/monocular/hints';
import { withPaint } from '../depth/paint';
import type { Scene } from '../depth/scene';
import { groundsIn, withSteadyGround, type GroundAt } from '../depth/steady-ground';
import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { transitionAt } from '../segment/transitions/transition';
import { depthAt } from './animation';
import type { Assets } from './assets';
import { importedDepthAt, shotAt, type Project, type Region } from './document';
import { keptGround, type Grounds } from './ground-samples';
import type { MaskLibrary } from './mask-library';
import { paintAt } from './paint';
import { steadyLevelsAt, type ImportedMapAt } from './steady-levels';
import { scriptedAt } from './stereo-at';
import { trackedSpanAt, type Tracked } from './tracks';

/**
 * A keyframe's own mask, or else the tracked one. Until there is one, the shape is blended between
 * keyframes, and held before the first and after the last.
 */
export function maskAt(
  region: Region,
  frame: number,
  masks: MaskLibrary,
  tracked?: Tracked,
): Mask | undefined {
  if (tracked) return masks.unpack(tracked.mask);
  const before = region.keyframes.findLast((keyframe) => keyframe.frame <= frame);
  const after = region.keyframes.find((keyframe) => keyframe.frame >= frame);
  if (before && after && before !== after) {
    return masks.blend(before.mask, after.mask, (frame - before.frame) / (after.frame - before.frame));
  }
  const held = before ?? after;
  return held && masks.mask(held.mask);
}

/** What the keys and masks alone say, with no imported depth and no paint. A region's label is its place in the shot's list, from 1. `tracked` has the frame's tracked masks. */
export function keyedSceneAt(
  project: Project,
  frame: number,
  assets: Assets,
  tracked: readonly Tracked[] = [],
): Scene {
  const { start, background, regions } = shotAt(project, frame);
  const { width, height } = project.footage;
  return {
    width,
    height,
    background: depthAt(background, frame, assets.camera, project.footage),
    ...scriptedAt(project, frame),
    ...(project.bars?.areKept && { active: project.bars.active }),
    framesIntoShot: frame - start,
    regions: regions.flatMap((region, index) => {
      const span = trackedSpanAt(region, frame);
      const own = tracked.find((each) => each.span === span);
      const mask = region.isHidden ? undefined : maskAt(region, frame, assets.masks, own);
      if (!mask) return [];
      return {
        label: index + 1,
        mask,
        depth: depthAt(region.depth, frame, assets.camera, project.footage),
        isOfInterest: region.isOfInterest,
      };
    }),
  };
}

/** What a scene needs beyond the document. Pixels are asked for only on frames that use them. */
export interface SceneInputs {
  readonly assets: Assets;
  readonly hints: HintReader;
  readonly dissolveEnds: DissolveEnds;
  trackedOn(spans: readonly string[], frame: number): Promise<Tracked[]>;
  pictureAt(frame: number): Picture | Promise<Picture>;
  readonly importedMapAt: ImportedMapAt;
}

function trackedOn(project: Project, frame: number, inputs: SceneInputs): Promise<Tracked[]> {
  const shown = shotAt(project, frame).regions.filter(({ isHidden }) => !isHidden);
  const spans = shown.flatMap((region) => trackedSpanAt(region, frame) ?? []);
  return spans.length > 0 ? inputs.trackedOn(spans, frame) : Promise.resolve([]);
}

/** With its depth map, as the artist has directed it. */
async function mappedSceneAt(project: Project, frame: number, inputs: SceneInputs): Promise<Scene> {
  const keyed = keyedSceneAt(project, frame, inputs.assets, await trackedOn(project, frame, inputs));
  const imported = readsPixels(keyed) ? importedDepthAt(project, frame) : undefined;
  const steadyLevels = await steadyLevelsAt(project, frame, keyed, inputs.assets.masks, inputs.importedMapAt);
  const map = imported && (await inputs.importedMapAt(imported, frame));
  const { curve } = shotAt(project, frame);
  return withRegionsOnMap({ ...keyed, pixels: map && curve ? curved(map, curve) : map }, steadyLevels);
}

async function painted(
  scene: Scene,
  paint: ReturnType<typeof paintAt>,
  pictureOf: () => Picture | Promise<Picture>,
  hintsOf: () => Promise<MonocularHints>,
): Promise<Scene> {
  if ([0, ...scene.regions.map(({ label }) => label)].every((label) => paint[label].length === 0))
    return scene;
  const hints = readsPicture(scene) ? await hintsOf() : undefined;
  return withPaint(scene, (label) => paint[label], await pictureOf(), hints);
}

/** The ground under the regions of the shot that has `frame`, on any frame of it. */
function groundOf(project: Project, frame: number, inputs: SceneInputs): GroundAt {
  // A map that is fitted in haste would give the preview another depth than the export.
  const exact: SceneInputs = {
    ...inputs,
    importedMapAt: (imported, at) => inputs.importedMapAt(imported, at, false),
  };
  async function measure(at: number): Promise<Grounds> {
    const scene = await mappedSceneAt(project, at, exact);
    const hintsOf = (): Promise<MonocularHints> => inputs.hints.stillHintsAt(at);
    const whole = await painted(scene, paintAt(project, at), () => inputs.pictureAt(at), hintsOf);
    const awaitsMap = readsPixels(scene) && !scene.pixels && importedDepthAt(project, at) !== undefined;
    return { depths: await groundsIn(scene, hintsOf, whole), isFinal: !awaitsMap };
  }
  return keptGround(project, frame, inputs.assets, (at) => trackedOn(project, at, inputs), measure);
}

async function shotSceneAt(project: Project, frame: number, inputs: SceneInputs): Promise<Scene> {
  const mapped = await mappedSceneAt(project, frame, inputs);
  const scene = await withSteadyGround(mapped, frame, groundOf(project, frame, inputs));
  return painted(
    scene,
    paintAt(project, frame),
    () => inputs.pictureAt(frame),
    () => inputs.hints.hintsAt(frame, scene.framesIntoShot),
  );
}

/** A project's frame, as the preview and every export see it. */
export function sceneAt(project: Project, frame: number, inputs: SceneInputs): Promise<Scene> {
  const transition = transitionAt(project.transitions, frame);
  if (transition?.kind !== 'dissolve') return shotSceneAt(project, frame, inputs);
  const shots = {
    sceneAt: (at: number) => shotSceneAt(project, at, inputs),
    hintsAt: inputs.hints.hintsAt.bind(inputs.hints),
  };
  return dissolvedSceneAt(frame, transition, shots, inputs.dissolveEnds);
}
