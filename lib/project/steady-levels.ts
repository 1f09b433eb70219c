import { levelsWithin } from '../depth/directing';
import { curveThrough } from '../depth/directing/curve';
import { relief } from '../depth/models/relief';
import type { DepthMap } from '../depth/pixels';
import type { Scene } from '../depth/scene';
import { mix } from '../image/geometry';
import { importedDepthAt, shotAt, type ImportedDepth, type Keyframe, type Project } from './document';
import type { MaskLibrary } from './mask-library';

/** Undefined for a frame that has not been drafted yet. `isHasty` overrides how well it is fitted. */
export type ImportedMapAt = (
  imported: ImportedDepth,
  frame: number,
  isHasty?: boolean,
) => Promise<DepthMap | undefined>;

/** Stored maps and masks never change, so neither does the level of one within the other. */
const knownLevels = new WeakMap<MaskLibrary, Map<string, number>>();

async function levelOn(
  { frame, mask }: Keyframe,
  project: Project,
  masks: MaskLibrary,
  mapAt: ImportedMapAt,
): Promise<number | undefined> {
  const imported = importedDepthAt(project, frame);
  if (!imported) return undefined;
  const known = knownLevels.get(masks) ?? new Map<string, number>();
  knownLevels.set(masks, known);
  const key = `${imported.id} ${frame} ${mask}`;
  const map = known.has(key) ? undefined : await mapAt(imported, frame, false);
  if (map) known.set(key, levelsWithin(map, masks.mask(mask), [0.5])[0]);
  return known.get(key);
}

/** By label, for each steadied region: between the levels that its middle has on the keyframes around this frame. */
export async function steadyLevelsAt(
  project: Project,
  frame: number,
  scene: Scene,
  masks: MaskLibrary,
  mapAt: ImportedMapAt,
): Promise<Map<number, number>> {
  const { regions, curve = [] } = shotAt(project, frame);
  const levels = new Map<number, number>();
  for (const { label, depth } of scene.regions) {
    if (depth.model !== relief.id || depth.values.steady === 0) continue;
    const { keyframes } = regions[label - 1];
    const before = keyframes.findLast((keyframe) => keyframe.frame <= frame) ?? keyframes[0];
    const after = keyframes.find((keyframe) => keyframe.frame >= frame) ?? before;
    const from = await levelOn(before, project, masks, mapAt);
    const to = await levelOn(after, project, masks, mapAt);
    const share = (frame - before.frame) / (after.frame - before.frame || Infinity);
    if (from !== undefined && to !== undefined) levels.set(label, curveThrough(curve)(mix(from, to, share)));
  }
  return levels;
}
