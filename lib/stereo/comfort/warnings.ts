import type { StereoSettings } from '../../depth/scene';
import { parallaxAt } from '../synthesis';
import type { DepthReading } from './reading';
import { divergenceOn, type Screen } from './screens';

export interface ComfortSample extends DepthReading {
  readonly stereo: StereoSettings;
  /** Its convergence is on its way to or from a cut. */
  readonly isEasing?: boolean;
}

export interface Warning {
  readonly kind: 'divergence' | 'budget' | 'window' | 'jump' | 'order' | 'leap';
  /** Counted from 0. For a jump, the shot after the cut. */
  readonly shot: number;
  /** The first and last frames on which it was found, and the one where it is worst. */
  readonly first: number;
  readonly last: number;
  readonly frame: number;
  readonly message: string;
  /** For `order`: the region on top, and the nearer one under it. */
  readonly labels?: readonly [number, number];
  /** For `leap`: the region that leaps. */
  readonly label?: number;
}

/** In percent of the width: what rounding may add, and how far in front a cut object must be for it to show. */
const SLACK = 0.02;
const LEAST_VIOLATION = 0.25;

/** No subject crosses the whole depth of a shot in under 40 frames. A smaller leap than the least is not seen. */
const MOST_DEPTH_SPEED = 0.025;
const LEAST_LEAP = 0.08;

/** The most that the subject's parallax may change at a cut: a third of the budget. */
export const mostJumpOn = ({ inFront, behind }: Screen): number => (inFront + behind) / 3;

const percent = (value: number): string => `${value.toFixed(2)}%`;

/** Where `measure` is above `limit`, with the worst of it put into words. */
function found(
  samples: readonly ComfortSample[],
  measure: (sample: ComfortSample) => number,
  limit: number,
  describe: (worst: string) => string,
): Omit<Warning, 'kind' | 'shot'>[] {
  const over = samples.filter((sample) => measure(sample) > limit);
  if (over.length === 0) return [];
  const worst = over.reduce((a, b) => (measure(b) > measure(a) ? b : a));
  return [
    {
      first: over[0].frame,
      last: over[over.length - 1].frame,
      frame: worst.frame,
      message: describe(percent(measure(worst))),
    },
  ];
}

/** For each region, its worst leap in depth from one reading to the next. */
function leapsIn(
  samples: readonly ComfortSample[],
  nameOf: (label: number) => string,
): Omit<Warning, 'kind' | 'shot'>[] {
  const leaps = samples.slice(1).flatMap(({ frame, regions }, index) => {
    const before = samples[index];
    const most = Math.max(LEAST_LEAP, MOST_DEPTH_SPEED * (frame - before.frame));
    return regions.flatMap(({ label, depth }) => {
      const change = depth - (before.regions.find((region) => region.label === label)?.depth ?? depth);
      return Math.abs(change) > most ? { label, change, first: before.frame, last: frame } : [];
    });
  });
  return leaps
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change))
    .filter(({ label }, index, all) => all.findIndex((other) => other.label === label) === index)
    .map(({ label, change, first, last }) => ({
      label,
      first,
      last,
      frame: last,
      message: `${nameOf(label)} leaps ${change > 0 ? 'forward' : 'back'} by ${Math.abs(change).toFixed(2)} in depth, between frames ${first} and ${last}.`,
    }));
}

function warningsIn(
  samples: readonly ComfortSample[],
  screen: Screen,
  nameOf: (label: number) => string,
): Omit<Warning, 'shot'>[] {
  const as = (kind: Warning['kind'], some: Omit<Warning, 'kind' | 'shot'>[]): Omit<Warning, 'shot'>[] =>
    some.map((warning) => ({ ...warning, kind }));
  // An ease across a cut may leave the budget for a moment, though it must never make the eyes diverge.
  const settled = samples.filter(({ isEasing }) => !isEasing);
  const behind = ({ farthest, stereo }: ComfortSample): number => parallaxAt(farthest, stereo);
  const divergence = found(
    samples,
    behind,
    divergenceOn(screen),
    (worst) =>
      `The eyes diverge: the distance is ${worst} behind the screen, and they are ${percent(divergenceOn(screen))} of it apart.`,
  );
  const tooFar = found(
    settled,
    behind,
    screen.behind + SLACK,
    (worst) => `The distance is ${worst} behind the screen, over the budget of ${screen.behind}%.`,
  );
  const tooNear = found(
    settled,
    ({ nearest, stereo }) => -parallaxAt(nearest, stereo),
    screen.inFront + SLACK,
    (worst) => `The foreground is ${worst} in front of the screen, over the budget of ${screen.inFront}%.`,
  );
  const windows = (['left', 'right'] as const).flatMap((side, at) =>
    found(
      settled,
      ({ sides, stereo }) => -parallaxAt(sides[at], stereo) - stereo[`${side}Window`],
      LEAST_VIOLATION,
      (worst) => `Window violation: the ${side} edge cuts something that is ${worst} in front of it.`,
    ),
  );
  const pairs = new Map(
    samples.flatMap(({ regions }) =>
      regions.flatMap(({ label, covers }) =>
        covers ? [[`${label} ${covers}`, [label, covers] as const] as const] : [],
      ),
    ),
  );
  const orders = [...pairs.values()].flatMap((labels) =>
    found(
      samples,
      ({ regions }) =>
        Number(regions.some(({ label, covers }) => label === labels[0] && covers === labels[1])),
      0,
      () => `${nameOf(labels[0])} covers ${nameOf(labels[1])}, which is nearer.`,
    ).map((warning) => ({ ...warning, labels })),
  );
  return [
    ...as('divergence', divergence),
    ...as('budget', [...(divergence.length > 0 ? [] : tooFar), ...tooNear]),
    ...as('window', windows),
    ...as('order', orders),
    ...as('leap', leapsIn(samples, nameOf)),
  ];
}

function jumpBetween(
  before: ComfortSample | undefined,
  after: ComfortSample,
  screen: Screen,
): Omit<Warning, 'shot'>[] {
  if (before?.frame !== after.frame - 1) return [];
  const jump = parallaxAt(after.subject, after.stereo) - parallaxAt(before.subject, before.stereo);
  if (Math.abs(jump) <= mostJumpOn(screen)) return [];
  const message = `The subject jumps ${percent(Math.abs(jump))} ${jump > 0 ? 'back' : 'forward'} at the cut.`;
  return [{ kind: 'jump', first: before.frame, last: after.frame, frame: after.frame, message }];
}

/** `before` is the last sample of the shot before. */
export function warningsOfShot(
  shot: number,
  samples: readonly ComfortSample[],
  before: ComfortSample | undefined,
  screen: Screen,
  nameOf: (label: number) => string,
): Warning[] {
  if (samples.length === 0) return [];
  const all = [...jumpBetween(before, samples[0], screen), ...warningsIn(samples, screen, nameOf)];
  return all.map((warning) => ({ ...warning, shot }));
}

/** `shots` holds each shot's samples, in order. */
export function findWarnings(
  shots: readonly (readonly ComfortSample[])[],
  screen: Screen,
  nameOf: (label: number, shot: number) => string = (label) => `Region ${label}`,
): Warning[] {
  return shots.flatMap((samples, shot) =>
    warningsOfShot(shot, samples, shots[shot - 1]?.at(-1), screen, (label) => nameOf(label, shot)),
  );
}
