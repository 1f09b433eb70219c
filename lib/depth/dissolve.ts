import type { Plane } from '../image/plane';
import { RecentMap } from '../recent-map';
import { incomingShare, type Transition } from '../segment/transitions/transition';
import { readsPicture, renderDepth } from './depth-map';
import { createDepth } from './models';
import type { MonocularHints } from './monocular/hints';
import { createDepthMap, NEAREST } from './pixels';
import type { Scene } from './scene';

/** A frame as its own shot has it. Each scene need last only until the next is asked for. */
export interface ShotScenes {
  sceneAt(frame: number): Promise<Scene>;
  hintsAt(frame: number, framesIntoShot: number): Promise<MonocularHints>;
}

/** The depth of the clean frames on each side of the latest dissolve. Clear it when that may have changed. */
export class DissolveEnds extends RecentMap<number, Plane> {
  constructor() {
    super(2);
  }
}

/**
 * Depth follows the picture from one shot into the next. Near each end of the dissolve it is the frame's own, and so
 * moves with the picture. Halfway, where no depth can be right, it is the mean of the clean frames on each side.
 * A mix has no model, so the scene becomes a map.
 */
export async function dissolvedSceneAt(
  frame: number,
  dissolve: Transition,
  shots: ShotScenes,
  ends: DissolveEnds,
): Promise<Scene> {
  async function depthOf(at: number, scene: Scene): Promise<Plane> {
    const hints = readsPicture(scene) ? await shots.hintsAt(at, scene.framesIntoShot) : undefined;
    return renderDepth({ ...scene, active: undefined }, hints);
  }
  const endAt = async (at: number): Promise<Plane> =>
    ends.keep(at, ends.get(at) ?? (await depthOf(at, await shots.sceneAt(at))));
  const { data: before } = await endAt(dissolve.first - 1);
  const { data: after } = await endAt(dissolve.last + 1);
  const scene = await shots.sceneAt(frame);
  const { data: own } = await depthOf(frame, scene);
  const ownShare = Math.abs(2 * incomingShare(dissolve, frame) - 1);
  const pixels = createDepthMap(scene);
  for (let pixel = 0; pixel < own.length; pixel++) {
    const depth = ownShare * own[pixel] + ((1 - ownShare) * (before[pixel] + after[pixel])) / 2;
    pixels.data[pixel] = Math.min(1, Math.max(0, depth)) * NEAREST + 0.5;
  }
  const depth = createDepth('pixels');
  return {
    ...scene,
    background: depth,
    regions: scene.regions.map((region) => ({ ...region, depth })),
    // The edges of a ghost need not be kept exactly, which would be slow.
    pixels: { ...pixels, enlargedFrom: scene.pixels?.enlargedFrom ?? Math.ceil(scene.width / 2) },
  };
}
