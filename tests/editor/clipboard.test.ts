import { expect, test } from 'vitest';
import { setModel, setValues, toggleValueKey } from '@/lib/editor/depth-edits';
import { setKeyframe } from '@/lib/editor/region-edits';
import { pickShot } from '@/lib/editor/shot-picking';
import { trackingProgress } from '@/lib/editor/tracking';
import { openProject } from '@/lib/project/open';
import { spansOfShot } from '@/lib/project/tracks';
import { boxAt, filmEditor, storedBoxAt } from '../support/film';

/** Three shots. The first has a region, outlined on frame 4, whose depth goes from 0.2 on frame 2 to 0.8 on frame 14. */
function withActor() {
  const film = filmEditor(3);
  const { editor } = film;
  setKeyframe(editor, 'Outline', { regionId: 'actor', frame: 4, mask: storedBoxAt(10) });
  editor.goTo(2);
  setValues(editor, { onGround: false, depth: 0.2 });
  toggleValueKey(editor, 'depth');
  editor.goTo(14);
  setValues(editor, { depth: 0.8 });
  editor.goTo(4);
  return { ...film, depthsAt: (frame) => film.sceneAt(frame).regions.map(({ depth }) => depth.values.depth) };
}

test('a region pasted in another shot brings its outline, and its keys from the playhead on', () => {
  const { editor, run, shots, sceneAt, depthsAt } = withActor();
  run('copy');
  editor.goTo(34);
  run('paste');
  expect(sceneAt(34).regions[0].mask).toEqual(boxAt(10));
  // The second key would lie beyond the cut, so the shot ends on the way to it.
  expect([20, 32, 34, 39].flatMap(depthsAt)).toEqual([0.2, 0.2, 0.3, 0.55]);
  expect(shots()[1].regions).toMatchObject([
    { name: 'Region 1', id: editor.state.selection, keyframes: [{ frame: 34 }] },
  ]);
  expect(() => openProject(editor.state.project)).not.toThrow();
  run('undo');
  expect(shots()[1].regions).toEqual([]);
});

test('on another frame of its own shot, what tracking found becomes a keyframe there', () => {
  const { editor, run, shots, sceneAt } = withActor();
  const span = spansOfShot(editor.state.project, 0)[1].id;
  editor.assets.tracks.add({ span, frame: 8, mask: storedBoxAt(30), confidence: 1, isFinal: true });
  editor.goTo(8);
  run('copy');
  editor.goTo(12);
  run('paste');
  expect(shots()[0].regions.map(({ keyframes }) => keyframes.map(({ frame }) => frame))).toEqual([[4, 12]]);
  expect(sceneAt(12).regions[0].mask).toEqual(boxAt(30));
});

test('a duplicate has its own keyframes, and need not be tracked again', () => {
  const { editor, run, shots, depthsAt } = withActor();
  for (const { id, first, last } of spansOfShot(editor.state.project, 0))
    for (let frame = first; frame <= last; frame++)
      editor.assets.tracks.add({ span: id, frame, mask: storedBoxAt(frame), confidence: 1, isFinal: true });
  run('duplicate');
  const [original, copy] = shots()[0].regions;
  expect([copy.name, copy.keyframes[0].mask === original.keyframes[0].mask]).toEqual([
    'Region 1 copy',
    false,
  ]);
  expect([trackingProgress(editor.state), depthsAt(8)]).toEqual([{ left: 0, total: 38 }, [0.5, 0.5]]);
});

test('a region that is cut comes back whole, on whatever frame it is pasted', () => {
  const { editor, run, shots, depthsAt } = withActor();
  setKeyframe(editor, 'Outline', { regionId: 'actor', frame: 16, mask: storedBoxAt(40) });
  run('cut');
  expect(shots()[0].regions).toEqual([]);
  editor.goTo(9);
  run('paste');
  expect([shots()[0].regions[0].keyframes.map(({ frame }) => frame), depthsAt(14)]).toEqual([[4, 16], [0.8]]);
});

test('a model is pasted on a background or a region, and values as keys only on the same model', () => {
  const { editor, run, shots, depthsAt } = withActor();
  run('copy');
  editor.goTo(18);
  run('paste.keys');
  expect([14, 16, 18].flatMap(depthsAt)).toEqual([0.8, 0.55, 0.3]);
  expect(Object.keys(shots()[0].regions[0].depth.keys)).toEqual(['depth']);
  editor.goTo(44);
  run('paste.keys');
  expect(editor.state.notice).toContain('Paste the depth model instead');
  run('paste.model');
  expect(shots()[2].background).toMatchObject({
    model: 'planar',
    keys: { depth: [{ frame: 42 }, { frame: 54 }] },
  });
  expect(shots()[2].regions).toEqual([]);
});

test('a locked region takes no paste', () => {
  const { editor, run } = withActor();
  run('copy', 'region.lock');
  const { project } = editor.state;
  editor.goTo(12);
  run('paste');
  expect([editor.state.project === project, editor.state.notice]).toEqual([
    true,
    expect.stringContaining('locked'),
  ]);
});

test("on the board, a shot's stereo and background go to all that are selected, whose regions stay", () => {
  const { editor, run, shots } = withActor();
  editor.goTo(45);
  setModel(editor, 'stage');
  editor.editShot('Set', (shot) => void (shot.stereo.parallax = 4));
  run('board', 'copy');
  pickShot(editor, 0, 'range', [0, 1, 2]);
  run('paste');
  expect(
    shots().map(({ stereo, background, regions }) => [stereo.parallax, background.model, regions.length]),
  ).toEqual([
    [4, 'stage', 1],
    [4, 'stage', 0],
    [4, 'stage', 0],
  ]);
});
