import { expect, test } from 'vitest';
import { keepHistory, restoreHistory } from '@/lib/editor/kept-history';
import { setKeyframe } from '@/lib/editor/region-edits';
import { openProject } from '@/lib/project/open';
import { boxAt, filmEditor, storedBoxAt } from '../support/film';

/** An outline, a correction of it, and a new name that is undone. Returns what opens the project again, as the server would give it. */
function edited(afterLastWrite = () => undefined) {
  const { editor, run } = filmEditor(2);
  let kept;
  const store = { read: async () => kept, write: async (history) => void (kept = structuredClone(history)) };
  const stop = keepHistory(editor, store);
  for (const left of [10, 30])
    setKeyframe(editor, 'Outline', { regionId: 'actor', frame: 4, mask: storedBoxAt(left) });
  editor.edit('Rename', (project) => void (project.name = 'Other'));
  run('undo');
  stop();
  afterLastWrite(editor);
  return async (from = store) => {
    const { project } = editor.state;
    const film = filmEditor(2, openProject(JSON.parse(JSON.stringify(project))));
    film.editor.assets.masks.addTexts(editor.assets.textsFor(project).masks);
    await restoreHistory(film.editor, from);
    return film;
  };
}

test('undo and redo go on after a reload, with outlines that the server has dropped', async () => {
  const { editor, run, sceneAt } = await edited()();
  run('redo');
  expect(editor.state.project.name).toBe('Other');
  run('undo', 'undo');
  expect(sceneAt(4).regions[0].mask).toEqual(boxAt(10));
  run('undo');
  expect(sceneAt(4).regions).toEqual([]);
});

test('an edit that the history missed is a step of its own', async () => {
  const { editor, run, sceneAt } = await edited((before) =>
    before.edit('Late', (project) => void (project.name = 'Late')),
  )();
  run('undo');
  expect([editor.state.project.name, sceneAt(4).regions[0].mask]).toEqual(['Film', boxAt(30)]);
  run('redo');
  expect(editor.state.project.name).toBe('Late');
});

test.each([
  ['cannot be read', () => Promise.reject(new Error('No IndexedDB'))],
  ['is of another format', async () => ({ format: 0 })],
])('a history that %s is passed over', async (_, read) => {
  const { editor } = await edited()({ read });
  expect([editor.state.history.done, editor.state.project.shots[0].regions.length]).toEqual([[], 1]);
});
