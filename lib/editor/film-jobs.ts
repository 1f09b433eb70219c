// Asking for work on many shots. film-draft.ts does it.
import { shotsOf, type Project, type Shot } from '../project/document';
import { isWorkedOn, stereoOriginOf } from '../project/shot-settings';
import type { Editor } from './editor';
import type { FilmJob } from './state';

export const allShotsOf = ({ shots }: Project): number[] => shots.map((_, index) => index);

const isOpen = ({ status }: Shot): boolean => status !== 'approved';

// Each is asked again just before a step, as the artist works on meanwhile.
export const wantsDepth = (shot: Shot): boolean =>
  isOpen(shot) && !isWorkedOn(shot) && shot.background.model === 'automatic';
export const wantsSubjects = (shot: Shot): boolean => !shot.status && !isWorkedOn(shot);
export const wantsFit = (project: Project, shot: Shot): boolean =>
  isOpen(shot) && stereoOriginOf(project, shot) !== 'artist';

function begin(editor: Editor, job: Omit<FilmJob, 'shotCount'>): void {
  editor.set({ filmJob: { ...job, shotCount: job.subjects.length }, notice: undefined });
}

/** Depth, subjects and a fit for each of these shots, as far as the artist has not seen to them. */
export function draftShots(editor: Editor, indices: readonly number[]): void {
  const { project } = editor.state;
  const shots = indices.map((index) => project.shots[index]);
  const startsOf = (isWanted: (shot: Shot) => boolean): number[] =>
    shots.filter(isWanted).map(({ start }) => start);
  begin(editor, {
    isDraft: true,
    depth: startsOf(wantsDepth),
    subjects: startsOf(wantsSubjects),
    fit: startsOf(() => true),
  });
}

/** With `overrules`, also those that are approved or have the artist's own settings. */
export function requestFit(editor: Editor, indices: readonly number[], overrules: boolean): void {
  const ranges = shotsOf(editor.state.project);
  begin(editor, { depth: [], subjects: [], fit: indices.map((index) => ranges[index].first), overrules });
}
