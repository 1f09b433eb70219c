// What has been done to a shot, and by whom.
import { createDepth } from '../depth/models';
import { initialValues, type Values } from '../depth/params';
import { stereoParams, type StereoSettings } from '../depth/scene';
import type { AnimatedDepth, Project, Shot } from './document';

const FACTORY_STEREO = initialValues(stereoParams);

const areSame = (a: Values, b: Values): boolean => Object.keys(a).every((name) => a[name] === b[name]);

export function defaultStereoOf({ stereo }: Project): StereoSettings {
  return stereo ?? FACTORY_STEREO;
}

export type StereoOrigin = 'default' | 'artist' | 'fit';

/** Whose stereo settings are in force. Older projects do not say, so there a shot that differs from the default has its own. */
export function stereoOriginOf(project: Project, { stereo, stereoBy, easeIn, easeOut }: Shot): StereoOrigin {
  const isDefault = areSame(stereo, defaultStereoOf(project)) && !easeIn && !easeOut;
  return stereoBy ?? (isDefault ? 'default' : 'artist');
}

/** As a new shot has it, or as a map that has come leaves it. */
function isPlainBackground({ model, values, keys, paint }: AnimatedDepth): boolean {
  const isAsMade = ['automatic', 'pixels'].includes(model) && areSame(values, createDepth(model).values);
  return isAsMade && Object.keys(keys).length === 0 && !paint?.length;
}

/** Whether anyone has outlined anything in it, or changed its depth. */
export function isWorkedOn({ regions, background, curve }: Shot): boolean {
  return regions.length > 0 || !isPlainBackground(background) || Boolean(curve?.length);
}

export type ShotStatus = 'untouched' | NonNullable<Shot['status']>;

/** The artist's own work is a draft too, until it is approved. */
export function statusOf(shot: Shot): ShotStatus {
  return shot.status ?? (isWorkedOn(shot) || shot.background.model === 'pixels' ? 'drafted' : 'untouched');
}

/** False if anything has changed that depth depends on. */
export function hasSameDepth(a: Project, b: Project): boolean {
  const isSame = ({ start, background, regions, curve }: Shot, at: number): boolean => {
    const other = b.shots[at];
    return (
      start === other.start &&
      background === other.background &&
      regions === other.regions &&
      curve === other.curve
    );
  };
  return (
    a.depths === b.depths &&
    a.bars === b.bars &&
    a.transitions === b.transitions &&
    a.shots.length === b.shots.length &&
    a.shots.every(isSame)
  );
}
