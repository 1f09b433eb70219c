import type { GroundAt } from '../depth/steady-ground';
import { RecentMap } from '../recent-map';
import type { Assets } from './assets';
import { shotAt, type Project, type Shot } from './document';
import type { Tracked } from './tracks';

/** Each drag of a slider makes new ones. */
const KEPT_BASES = 128;
const KEPT_SAMPLES = 512;
/** Of a region's own values, those that say where it stands. */
const FOOT_VALUES = /^(foot|pin|isPinned)/;

/** Under all regions of one frame. */
export interface Grounds {
  /** By label. */
  readonly depths: ReadonlyMap<number, number>;
  /** False while a depth map is awaited. */
  readonly isFinal: boolean;
}

interface Sample {
  /** Tells the tracked masks that it was taken with from any that have come since. */
  readonly trackedMark: string;
  readonly depth: number | undefined;
}

const basesOfShots = new WeakMap<Shot, string[]>();
const knownSamples = new WeakMap<Assets, RecentMap<string, RecentMap<number, Sample>>>();

/** By region: all in the document that its ground depends on. A worker gets a new copy with every edit, so it is compared as text. */
function basesOf(shot: Shot, { depths }: Project): string[] {
  let behind = JSON.stringify([shot.start, shot.background, shot.curve]);
  const bases =
    basesOfShots.get(shot) ??
    shot.regions.map(({ depth, keyframes, isTracked, isHidden }) => {
      const outline = [keyframes.map(({ frame, mask }) => [frame, mask]), isTracked, isHidden];
      const foot = [depth.values, depth.keys].map((each) =>
        Object.entries(each).filter(([name]) => FOOT_VALUES.test(name)),
      );
      const basis =
        behind +
        JSON.stringify([
          outline,
          foot,
          depth.model,
          depth.followsCamera,
          depth.values.isPinned && depth.placedAt,
        ]);
      behind += JSON.stringify([outline, depth]);
      return basis;
    });
  basesOfShots.set(shot, bases);
  return depths ? bases.map((basis) => basis + JSON.stringify(depths)) : bases;
}

/** Keeps the samples of the ground in the shot that has `frame`, as each serves dozens of frames. */
export function keptGround(
  project: Project,
  frame: number,
  assets: Assets,
  trackedOn: (frame: number) => Promise<Tracked[]>,
  measure: (frame: number) => Promise<Grounds>,
): GroundAt {
  const known = knownSamples.get(assets) ?? new RecentMap<string, RecentMap<number, Sample>>(KEPT_BASES);
  knownSamples.set(assets, known);
  let bases: string[] | undefined;
  const measured = new Map<number, Grounds>();
  return async (at, label) => {
    const basis = (bases ??= basesOf(shotAt(project, frame), project))[label - 1];
    const samples = known.keep(basis, known.get(basis) ?? new RecentMap(KEPT_SAMPLES));
    const trackedMark = (await trackedOn(at))
      .map(({ span, mask, confidence }) => [span, mask.length, confidence])
      .join();
    const sample = samples.get(at);
    if (sample?.trackedMark === trackedMark) return sample.depth;
    const grounds = measured.get(at) ?? (await measure(at));
    measured.set(at, grounds);
    const depth = grounds.depths.get(label);
    if (grounds.isFinal) samples.keep(at, { trackedMark, depth });
    return depth;
  };
}
