import { snapToGrid } from '../depth/params';
import { faded, stereoParams, type Scene, type StereoSettings } from '../depth/scene';
import { mix } from '../image/geometry';
import { fadeLevel, incomingShare, transitionAt } from '../segment/transitions/transition';
import {
  shotIndexAt,
  shotRange,
  type FootageInfo,
  type FrameRange,
  type Project,
  type Shot,
} from './document';

export type ShotStereo = Pick<Shot, 'start' | 'stereo' | 'follow' | 'easeIn' | 'easeOut'>;

/** All that the stereo settings of any frame depend on. A project is one. */
export interface DepthScript extends Pick<Project, 'transitions'> {
  readonly shots: readonly ShotStereo[];
  readonly footage: Pick<FootageInfo, 'frameCount' | 'framesPerSecond'>;
}

const EASE_SECONDS = 0.75;

/** How much of an ease is left so many frames from its cut, from 1 down to 0. */
export function easeShare(framesAway: number, { first, last }: FrameRange, framesPerSecond: number): number {
  const frames = Math.max(1, Math.min(EASE_SECONDS * framesPerSecond, (last - first) / 3));
  const near = Math.max(0, 1 - framesAway / frames);
  return near * near * (3 - 2 * near);
}

/** What a shot's eases add to its convergence on a frame. */
export function easeAt(script: DepthScript, frame: number): number {
  const { easeIn = 0, easeOut = 0 } = script.shots[shotIndexAt(script, frame)];
  if (easeIn === 0 && easeOut === 0) return 0;
  const range = shotRange(script, frame);
  const shareAt = (framesAway: number): number =>
    easeShare(framesAway, range, script.footage.framesPerSecond);
  return easeIn * shareAt(frame - range.first) + easeOut * shareAt(range.last - frame);
}

function followAt({ follow = [] }: ShotStereo, frame: number): number {
  const next = follow.findIndex((key) => key.frame >= frame);
  if (next <= 0) return follow.at(next)?.offset ?? 0;
  const before = follow[next - 1];
  return mix(
    before.offset,
    follow[next].offset,
    (frame - before.frame) / (follow[next].frame - before.frame),
  );
}

function shotStereoAt(script: DepthScript, frame: number): StereoSettings {
  const shot = script.shots[shotIndexAt(script, frame)];
  const offset = followAt(shot, frame) + easeAt(script, frame);
  const { stereo } = shot;
  if (offset === 0) return stereo;
  return { ...stereo, convergence: snapToGrid(stereoParams.convergence, stereo.convergence + offset) };
}

/** A shot's settings, with its convergence following the subject and eased towards its cuts. A dissolve blends two shots', and a fade flattens them. */
export function stereoAt(script: DepthScript, frame: number): StereoSettings {
  const transition = transitionAt(script.transitions, frame);
  if (!transition) return shotStereoAt(script, frame);
  if (transition.kind === 'fade') return faded(shotStereoAt(script, frame), fadeLevel(transition, frame));
  const from = shotStereoAt(script, transition.first - 1);
  const to = shotStereoAt(script, transition.last + 1);
  const share = incomingShare(transition, frame);
  const names = Object.keys(stereoParams) as (keyof StereoSettings)[];
  return Object.fromEntries(
    names.map((name) => [name, snapToGrid(stereoParams[name], mix(from[name], to[name], share))]),
  ) as StereoSettings;
}

/** The part of a frame's scene that a script gives. */
export function scriptedAt(script: DepthScript, frame: number): Pick<Scene, 'stereo' | 'fadeLevel'> {
  const transition = transitionAt(script.transitions, frame);
  return {
    stereo: stereoAt(script, frame),
    ...(transition?.kind === 'fade' && { fadeLevel: fadeLevel(transition, frame) }),
  };
}
