import { blendMasks } from '../contour/blend';
import { readsPicture, readsPixels } from '../depth/depth-map';
import { withRegionsOnMap } from '../depth/directing';
import { curved } from '../depth/directing/curve';
import type { HintReader } from '../depth/monocular/hint-reader';
import { withPaint } from '../depth/paint';
import type { Scene } from '../depth/scene';
import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { depthAt } from './animation';
import type { Assets } from './assets';
import { importedDepthAt, shotAt, type Project, type Region } from './document';
import type { MaskLibrary } from './mask-library';
import { paintAt } from './paint';
import { steadyLevelsAt, type ImportedMapAt } from './steady-levels';
import { stereoAt } from './stereo-at';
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
    return blendMasks(
      masks.mask(before.mask),
      masks.mask(after.mask),
      (frame - before.frame) / (after.frame - before.frame),
    );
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
    stereo: stereoAt(project, frame),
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
  trackedOn(spans: readonly string[], frame: number): Promise<Tracked[]>;
  pictureAt(frame: number): Picture | Promise<Picture>;
  readonly importedMapAt: ImportedMapAt;
}

/** A project's frame, as the preview and every export see it. */
export async function sceneAt(project: Project, frame: number, inputs: SceneInputs): Promise<Scene> {
  const shown = shotAt(project, frame).regions.filter(({ isHidden }) => !isHidden);
  const spans = shown.flatMap((region) => trackedSpanAt(region, frame) ?? []);
  const tracked = spans.length > 0 ? await inputs.trackedOn(spans, frame) : [];
  const keyed = keyedSceneAt(project, frame, inputs.assets, tracked);
  const imported = readsPixels(keyed) ? importedDepthAt(project, frame) : undefined;
  const steadyLevels = await steadyLevelsAt(project, frame, keyed, inputs.assets.masks, inputs.importedMapAt);
  const map = imported && (await inputs.importedMapAt(imported, frame));
  const { curve } = shotAt(project, frame);
  const scene = withRegionsOnMap({ ...keyed, pixels: map && curve ? curved(map, curve) : map }, steadyLevels);
  const paint = paintAt(project, frame);
  if ([0, ...scene.regions.map(({ label }) => label)].every((label) => paint[label].length === 0))
    return scene;
  const hints = readsPicture(scene) ? await inputs.hints.hintsAt(frame, scene.framesIntoShot) : undefined;
  return withPaint(scene, (label) => paint[label], await inputs.pictureAt(frame), hints);
}
