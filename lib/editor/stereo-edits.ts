// Stereo settings: the project's default, a shot's own, and a fit's.
import { castDraft, type Draft } from 'immer';
import { snapToGrid } from '../depth/params';
import { stereoParams, type StereoSettings } from '../depth/scene';
import { shotIndexAt, type Shot } from '../project/document';
import { defaultStereoOf, stereoOriginOf } from '../project/shot-settings';
import type { ShotStereo } from '../project/stereo-at';
import { fitStereo } from '../project/stereo-fit';
import { screenOf } from '../stereo/comfort/screens';
import { plural } from '../words';
import { comfortOf } from './comfort';
import type { Editor, EditOptions } from './editor';
import { currentShot } from './state';

/** What followed the subject and eased the cuts was worked out for the old settings, and goes with them. */
export function replaceStereo(
  shot: Draft<Shot>,
  { stereo, follow }: Pick<ShotStereo, 'stereo' | 'follow'>,
  stereoBy: Shot['stereoBy'],
): void {
  Object.assign(shot, { stereo, stereoBy, follow: castDraft(follow), easeIn: undefined, easeOut: undefined });
}

/** The shots that follow the default go along, but for approved ones, which keep what was approved. */
function setDefaultStereo(
  editor: Editor,
  label: string,
  stereo: StereoSettings,
  options?: EditOptions,
): void {
  const before = editor.state.project;
  editor.edit(
    label,
    (project) => {
      project.stereo = stereo;
      // From the old shots, as drafting every one of a long film on each move of a slider would be slow.
      project.shots = castDraft(
        before.shots.map((shot): Shot => {
          if (shot.stereoBy) return shot;
          const follows = stereoOriginOf(before, shot) === 'default' && shot.status !== 'approved';
          return follows ? { ...shot, stereo } : { ...shot, stereoBy: 'artist' };
        }),
      );
    },
    options,
  );
}

/** It changes whichever is in force: the default, or the shot's own. */
export function setStereo(
  editor: Editor,
  name: keyof StereoSettings,
  value: number,
  options?: EditOptions,
): void {
  const { project } = editor.state;
  const shot = currentShot(editor.state);
  const stereo = { ...shot.stereo, [name]: snapToGrid(stereoParams[name], value) };
  if (stereo[name] === shot.stereo[name]) return;
  // A window hides what one shot's sides cut.
  const isShared = project.shots.length > 1 && !name.endsWith('Window') && shot.status !== 'approved';
  if (isShared && stereoOriginOf(project, shot) === 'default')
    return setDefaultStereo(editor, `Change the default ${name}`, stereo, options);
  editor.editShot(
    `Change ${name}`,
    (own) => void Object.assign(own, { stereo, stereoBy: 'artist' }),
    options,
  );
}

/** The shot keeps its values, but no longer follows the default or a fit. */
export function overrideStereo(editor: Editor): void {
  editor.editShot("Use this shot's own stereo", (shot) => void (shot.stereoBy = 'artist'));
}

/** `shots` are indices, here and below. */
export function resetStereo(editor: Editor, shots: readonly number[]): void {
  const stereo = defaultStereoOf(editor.state.project);
  editor.edit('Use the default stereo', (project) => {
    for (const index of shots) replaceStereo(project.shots[index], { stereo }, undefined);
  });
}

/** Gives the current shot's settings to others, as their own. */
export function applyStereo(editor: Editor, shots: readonly number[]): void {
  const { project, frame } = editor.state;
  const { stereo } = currentShot(editor.state);
  editor.edit('Apply stereo to the selected shots', (draft) => {
    for (const index of shots.filter((each) => each !== shotIndexAt(project, frame)))
      replaceStereo(draft.shots[index], { stereo }, 'artist');
  });
}

/** Makes the current shot's settings the default, and has every shot that is not approved follow that. */
export function applyStereoToAll(editor: Editor): void {
  const { project } = editor.state;
  const { stereo } = currentShot(editor.state);
  const gesture = {};
  const label = 'Apply stereo to all shots';
  setDefaultStereo(editor, label, stereo, { gesture });
  editor.edit(
    label,
    ({ shots }) => {
      for (const shot of shots.filter(({ status }) => status !== 'approved'))
        replaceStereo(shot, { stereo }, undefined);
    },
    { gesture },
  );
  const approved = project.shots.filter(({ status }) => status === 'approved').length;
  if (approved > 0)
    editor.set({ notice: `${plural(approved, 'approved shot')} kept the settings that were approved.` });
}

/** From the readings as they are. A default that the artist has set is the most parallax that it gives. */
export function fitShots(editor: Editor, shots: readonly number[], options?: EditOptions): void {
  const { project } = editor.state;
  const free = new Set(shots);
  const fitted = fitStereo(project, comfortOf(editor.state).samples, {
    screen: screenOf(project.screen),
    ceiling: project.stereo?.parallax,
    isFree: (index) => free.has(index),
  });
  editor.edit(
    'Fit stereo',
    (draft) => fitted.forEach((found, index) => found && replaceStereo(draft.shots[index], found, 'fit')),
    options,
  );
}
