// A foot lifts, is hidden or leaves the ground, and the depth under it is noisy. So the depth that a region stands at
// is worked out here, over time, and goes into the cues as a plain depth.
import { readsPicture, renderDepth } from './depth-map';
import { modelOf } from './models';
import type { MonocularHints } from './monocular/hints';
import { snapValues } from './params';
import { shrunk, type Scene, type SceneRegion } from './scene';
import { groundDepth } from './standing';

/** The ground is sampled on every so many frames, where a proxy has its keyframes, and on a shot's first. */
const SAMPLE_SPACING = 8;
/** A jump or hidden feet can only make the ground seem farther. So the nearest of so many samples holds. */
const HELD_SAMPLES = 4;
/** Any change is spread over this many frames. */
const EASE_FRAMES = 16;
/** How far back a frame's depth reaches. It must stay under the 63 that a source counts into a shot. */
export const GROUND_REACH = EASE_FRAMES + SAMPLE_SPACING * HELD_SAMPLES;

/** The depth under a region's standing point on one frame, or undefined if the region is not in sight. */
export type GroundAt = (frame: number, label: number) => Promise<number | undefined>;

/** By label, for each region in sight. `painted` is the same scene with any paint, which has turned its models into maps. */
export async function groundsIn(
  scene: Scene,
  hintsOf: () => Promise<MonocularHints>,
  painted = scene,
): Promise<Map<number, number>> {
  const small = shrunk(painted);
  const grounds = new Map<number, number>();
  if (!small.regions.some(({ mask }) => mask.data.includes(1))) return grounds;
  renderDepth(
    small,
    readsPicture(small) ? await hintsOf() : undefined,
    undefined,
    (index, footprint, beneath) => {
      const { label, depth } = scene.regions[index];
      const foot = modelOf(depth.model).stance?.foot?.(depth.values, footprint, small) ?? footprint.standing;
      grounds.set(label, groundDepth(beneath, foot, footprint.bounds.width));
    },
  );
  return grounds;
}

/** It looks only backwards, so an export still reads its footage once, and a frame is the same however it was reached. */
async function steadyGround(
  frame: number,
  firstOfShot: number,
  groundAt: (frame: number) => Promise<number | undefined>,
): Promise<number | undefined> {
  const periodOf = (at: number): number => Math.floor(Math.max(at, firstOfShot) / SAMPLE_SPACING);
  const firstPeriod = periodOf(frame - EASE_FRAMES + 1 - SAMPLE_SPACING * (HELD_SAMPLES - 1));
  const samples: { frame: number; depth: number }[] = [];
  for (let period = firstPeriod; period <= periodOf(frame); period++) {
    // A region that is out of sight is sampled as soon as it shows.
    const end = Math.min(frame + 1, (period + 1) * SAMPLE_SPACING);
    for (let at = Math.max(firstOfShot, period * SAMPLE_SPACING); at < end; at++) {
      const depth = await groundAt(at);
      if (depth === undefined) continue;
      samples.push({ frame: at, depth });
      break;
    }
  }
  if (samples.length === 0) return undefined;
  let sum = 0;
  for (let at = frame - EASE_FRAMES + 1; at <= frame; at++) {
    const held = samples.filter(
      (sample) => sample.frame <= at && periodOf(at) - periodOf(sample.frame) < HELD_SAMPLES,
    );
    sum +=
      held.length > 0
        ? Math.max(...held.map(({ depth }) => depth))
        : (samples.find((sample) => sample.frame > at) ?? samples[0]).depth;
  }
  return sum / EASE_FRAMES;
}

/** Gives each region that stands on the ground a depth that follows its path smoothly. */
export async function withSteadyGround(scene: Scene, frame: number, groundAt: GroundAt): Promise<Scene> {
  const regions: SceneRegion[] = [];
  for (const region of scene.regions) {
    const { model, values } = region.depth;
    const { params, stance } = modelOf(model);
    const isStanding = stance !== undefined && values.onGround === true && region.mask.data.includes(1);
    const firstOfShot = frame - scene.framesIntoShot;
    const ground = isStanding
      ? await steadyGround(frame, firstOfShot, (at) => groundAt(at, region.label))
      : undefined;
    if (ground === undefined) {
      regions.push(region);
      continue;
    }
    const room = stance?.room?.(values) ?? 0;
    const { depth } = snapValues(params, { depth: Math.min(ground, 1 - room - (values.rounding as number)) });
    regions.push({
      ...region,
      standsAt: depth as number,
      depth: { model, values: { ...values, onGround: false, depth } },
    });
  }
  return { ...scene, regions };
}
