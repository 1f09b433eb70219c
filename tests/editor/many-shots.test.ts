import { expect, test } from 'vitest';
import { pickedShotsOf, pickShot } from '@/lib/editor/shot-picking';
import { setStereo } from '@/lib/editor/stereo-edits';
import { openProject } from '@/lib/project/open';
import { statusOf, stereoOriginOf } from '@/lib/project/shot-settings';
import { filmEditor } from '../support/film';

function film(count) {
  const parts = filmEditor(count);
  const { editor, shots } = parts;
  const inForce = () =>
    shots().map((shot) => `${shot.stereo.parallax} ${stereoOriginOf(editor.state.project, shot)}`);
  const pick = (index, how = 'alone') =>
    pickShot(
      editor,
      index,
      how,
      shots().map((_, at) => at),
    );
  return { ...parts, inForce, pick };
}

test('a slider changes the default, and so every shot but those with their own settings or approval', () => {
  const { editor, run, inForce } = film(4);
  editor.editShot('From an older project', (shot) => void (shot.stereo.parallax = 1), { frame: 20 });
  editor.goTo(40);
  run('shot.approve');
  editor.goTo(0);
  // It passes through the value that the second shot has, which must not sweep that along.
  for (const parallax of [1, 3]) setStereo(editor, 'parallax', parallax);
  expect(inForce()).toEqual(['3 default', '1 artist', '2.5 artist', '3 default']);
  editor.goTo(20);
  setStereo(editor, 'parallax', 2);
  expect(inForce()).toEqual(['3 default', '2 artist', '2.5 artist', '3 default']);
  run('stereo.default');
  expect(inForce()[1]).toBe('3 default');
  expect(openProject(JSON.parse(JSON.stringify(editor.state.project)))).toEqual({
    ...editor.state.project,
    version: 3,
  });
});

test('one shot needs no default, so its project stays of version 1', () => {
  const { editor } = film(1);
  setStereo(editor, 'parallax', 4);
  expect(openProject(editor.state.project).version).toBe(1);
});

test('shots are picked as files are, and the first stays the one whose settings are applied', () => {
  const { editor, run, pick, inForce } = film(6);
  run('board');
  pick(1);
  editor.editShot('Set', (shot) => void (shot.stereo.parallax = 4));
  pick(3, 'range');
  pick(2, 'toggle');
  pick(5, 'toggle');
  expect(pickedShotsOf(editor.state)).toEqual([1, 3, 5]);
  run('stereo.picked');
  expect(inForce()).toEqual([
    '2.5 default',
    '4 artist',
    '2.5 default',
    '4 artist',
    '2.5 default',
    '4 artist',
  ]);
  run('board');
  expect(pickedShotsOf(editor.state)).toEqual([1]);
});

test('applying to all is one step of undo, drops what followed the subject, and spares approved shots', () => {
  const { editor, run, shots, inForce } = film(3);
  editor.edit('Set', ({ shots: [first, second, third] }) => {
    first.stereo.parallax = 4;
    Object.assign(second, { stereoBy: 'fit', follow: [{ frame: 20, offset: 0.1 }] });
    third.status = 'approved';
  });
  const before = editor.state.project;
  run('stereo.all');
  expect([inForce(), shots()[1].follow]).toEqual([['4 default', '4 default', '2.5 artist'], undefined]);
  expect(editor.state.notice).toContain('1 approved shot kept');
  run('undo');
  expect(editor.state.project).toBe(before);
});

test('a shot is untouched until it has work in it, and a joined one is no longer approved', () => {
  const { editor, run, shots } = film(3);
  run('region.add');
  editor.goTo(20);
  run('shot.approve');
  expect(shots().map(statusOf)).toEqual(['drafted', 'approved', 'untouched']);
  editor.goTo(40);
  run('cut.toggle');
  expect(shots().map(statusOf)).toEqual(['drafted', 'drafted']);
});

test('taking away the cut in a dissolve takes the dissolve too', () => {
  const { editor, run } = film(3);
  const transitions = [20, 40].map((cut) => ({ kind: 'dissolve', first: cut - 3, last: cut + 3 }));
  editor.edit('Found', (project) => void (project.transitions = transitions));
  editor.goTo(20);
  run('cut.toggle');
  expect(editor.state.project.transitions).toEqual(transitions.slice(1));
});
