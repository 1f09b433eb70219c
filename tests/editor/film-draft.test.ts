import { expect, onTestFinished, test } from 'vitest';
import { comfortOf } from '@/lib/editor/comfort';
import { addImportedDepth } from '@/lib/editor/depth-edits';
import { FilmDraft } from '@/lib/editor/film-draft';
import { setKeyframe } from '@/lib/editor/region-edits';
import { overrideStereo } from '@/lib/editor/stereo-edits';
import { restoreWorkspace, saveWorkspace } from '@/lib/editor/workspace';
import { animate, lengthOf } from '@/lib/project/document';
import { statusOf, stereoOriginOf } from '@/lib/project/shot-settings';
import { cardAt, filmEditor, storedBoxAt } from '../support/film';

/** Stands in for the server and the networks: a map for any frames, and in any shot a near subject and one that tracking loses. */
function drafting(film, beforeSubjects = () => undefined, searches = 1) {
  const asked = { depth: [], subjects: [] };
  const draft = new FilmDraft(film.editor, {
    searches,
    async startDepth(range, gesture) {
      asked.depth.push([range.first, range.last]);
      addImportedDepth(
        film.editor,
        { id: `depth${range.first}`, name: 'Model', ...range },
        { frame: range.first, gesture },
      );
    },
    finishDepth: async () => undefined,
    async findSubjects(shot) {
      asked.subjects.push(shot.first);
      await beforeSubjects(shot.first);
      const frames = Array(lengthOf(shot)).fill({ mask: storedBoxAt(30), confidence: 1 });
      const subject = { keyframe: shot.first, frames, depth: animate(cardAt(1), shot.first) };
      return [subject, { ...subject, frames: frames.map((frame) => ({ ...frame, confidence: 0.2 })) }];
    },
  });
  onTestFinished(() => draft.close());
  film.startSurvey();
  return {
    asked,
    draft,
    ended: () => expect.poll(() => film.editor.state.filmJob, { timeout: 5000 }).toBeUndefined(),
  };
}

function outline({ editor }, frame) {
  setKeyframe(editor, 'Outline', { regionId: `own${frame}`, frame, mask: storedBoxAt(5) });
  editor.editShot('Still', (shot) => void (shot.regions[0].isTracked = false), { frame });
}

test('depth for the whole film leaves an approved shot as it was', () => {
  const { editor, run, shots } = filmEditor(3);
  editor.goTo(20);
  run('shot.approve');
  addImportedDepth(editor, { id: 'map', name: 'Map', first: 0, last: 59 }, { frame: 0 });
  expect(shots().map(({ background }) => background.model)).toEqual(['pixels', 'automatic', 'pixels']);
});

test("every shot gets depth, subjects and a fit, but for the artist's own work, as one step of undo", async () => {
  const film = filmEditor(6);
  const { editor, run, shots } = film;
  outline(film, 40);
  editor.goTo(60);
  run('shot.approve');
  editor.goTo(100);
  overrideStereo(editor);
  const before = editor.state.project;
  const { asked, ended } = drafting(film);
  run('draft.all');
  await ended();
  expect(asked).toEqual({
    depth: [
      [0, 39],
      [80, 119],
    ],
    subjects: [0, 20, 80, 100],
  });
  expect(shots().map((shot) => `${statusOf(shot)} ${stereoOriginOf(editor.state.project, shot)}`)).toEqual([
    'drafted fit',
    'drafted fit',
    'drafted fit',
    'approved default',
    'drafted fit',
    'drafted artist',
  ]);
  expect([shots()[2].regions, shots()[2].background, shots()[3]]).toEqual([
    before.shots[2].regions,
    before.shots[2].background,
    before.shots[3],
  ]);
  expect([0, 1, 2].flatMap((shot) => comfortOf(editor.state).warningsByShot[shot])).toEqual([]);
  expect([editor.state.frame, editor.state.notice]).toEqual([
    100,
    expect.stringContaining('left 2 shots alone'),
  ]);
  run('undo');
  expect(editor.state.project).toBe(before);
});

test('a shot that the artist starts on while it is being searched is theirs', async () => {
  const film = filmEditor(2);
  const { ended } = drafting(film, (first) => first === 0 && outline(film, 3));
  film.run('draft.all');
  await ended();
  expect(film.shots().map(({ regions }) => regions.map(({ name }) => name))).toEqual([
    ['Region 1'],
    ['Subject 1'],
  ]);
});

test('a long shot does not hold up the others, and stays in the job until it is done', async () => {
  const film = filmEditor(4);
  let finish;
  const { ended } = drafting(film, (first) => first === 0 && new Promise((resolve) => (finish = resolve)), 2);
  film.run('draft.all');
  await expect.poll(() => film.editor.state.filmJob.subjects).toEqual([0]);
  finish();
  await ended();
  expect(film.shots().map(({ regions }) => regions.length)).toEqual([1, 1, 1, 1]);
});

test('a page that is loaded again goes on from the shot that was being searched', async () => {
  const first = filmEditor(3);
  const stalled = drafting(first, (frame) => frame === 20 && new Promise(() => undefined));
  first.run('draft.all');
  await expect.poll(() => stalled.asked.subjects).toEqual([0, 20]);
  const stored = new Map();
  const storage = { getItem: (key) => stored.get(key), setItem: (key, text) => stored.set(key, text) };
  saveWorkspace(storage, 'id', first.editor.state);
  stalled.draft.close();

  const second = filmEditor(3, first.editor.state.project);
  const { masks, tracked } = first.editor.assets.textsFor(first.editor.state.project);
  second.editor.assets.masks.addTexts(masks);
  second.editor.assets.tracks.addTexts(tracked);
  restoreWorkspace(storage, 'id', second.editor);
  const { asked, ended } = drafting(second);
  await ended();
  expect(asked).toEqual({ depth: [], subjects: [20, 40] });
  expect(second.shots().map(({ stereoBy, regions }) => [stereoBy, regions.length])).toEqual(
    Array(3).fill(['fit', 1]),
  );
});

test('a cancelled draft changes nothing more, and a failed one says why and exports nothing', async () => {
  const film = filmEditor(2);
  let calls = 0;
  const { ended } = drafting(film, () => {
    if (++calls === 1) film.editor.set({ filmJob: undefined });
    else throw new Error('The network is missing.');
  });
  film.run('draft.all');
  await ended();
  film.editor.set({ waitingExport: {} });
  film.run('draft.all');
  await ended();
  expect(film.shots().flatMap(({ regions }) => regions)).toEqual([]);
  expect(film.editor.state).toMatchObject({
    waitingExport: undefined,
    notice: 'The draft stopped. The network is missing.',
  });
});
