import { expect, test } from 'vitest';
import { renderDepth } from '@/lib/depth/depth-map';
import { mapOfPlane } from '@/lib/depth/pixels';
import { addCurvePoint, moveCurvePoint, setCurve } from '@/lib/editor/curve-edits';
import { addImportedDepth, setValues } from '@/lib/editor/depth-edits';
import { planeOf } from '@/lib/image/plane';
import { openProject } from '@/lib/project/open';
import { sceneAt } from '@/lib/project/scene-at';
import { grainyPicture, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const isSubject = rectangle(30, 20, 40, 40);
const picture = grainyPicture(100, 80, [[isSubject, ORANGE]]);
/** The subject comes nearer by 0.01 a frame, and wavers on odd ones. */
const levelOn = (frame) => 0.6 + frame / 100 + (frame % 2) * 0.07;

async function outlining(hasMap) {
  const artist = new TestArtist(picture, 11);
  if (hasMap) addImportedDepth(artist.editor, { id: 'map', name: 'Map', first: 0, last: 10 });
  await artist.drag([24, 14], [76, 66]);
  return artist;
}

async function depthOn({ state: { project, assets } }, frame) {
  const scene = await sceneAt(project, frame, {
    assets,
    trackedOn: async () => [],
    importedMapAt: async (_, at) =>
      mapOfPlane(
        planeOf(picture, (pixel) => (isSubject(pixel % 100, Math.floor(pixel / 100)) ? levelOn(at) : 0.2)),
      ),
  });
  const { data } = renderDepth(scene);
  return { subject: data[40 * 100 + 50], background: data[5] };
}

test('a new region starts rounded, or over a map with its relief, which takes a newer document', async () => {
  const plain = await outlining(false);
  expect(plain.regions[0].depth).toMatchObject({ model: 'planar', values: { rounding: 0.06 } });
  const mapped = await outlining(true);
  expect((await depthOn(mapped, 3)).subject).toBeCloseTo(levelOn(3), 3);
  expect([plain, mapped].map(({ state }) => openProject(state.project).version)).toEqual([1, 2]);
});

test('a steadied region glides between its keyframes', async () => {
  const artist = await outlining(true);
  artist.editor.goTo(10);
  await artist.press('Shift+K');
  expect(artist.regions[0].keyframes.map(({ frame }) => frame)).toEqual([0, 10]);
  setValues(artist.editor, { steady: 1 });
  for (const frame of [0, 3, 4, 7])
    expect((await depthOn(artist, frame)).subject).toBeCloseTo(0.6 + frame / 100, 2);
});

test("a shot's curve changes its map, a drag is one undo step, and points stop at their neighbours", async () => {
  const artist = await outlining(true);
  const { editor } = artist;
  setCurve(editor, [{ x: 0.6, y: 0.8 }]);
  const gesture = {};
  moveCurvePoint(
    editor,
    addCurvePoint(editor, { x: 0.3, y: 0.3 }, { gesture }),
    { x: 0.9, y: 0.9 },
    { gesture },
  );
  expect(openProject(artist.state.project).shots[0].curve).toEqual([
    { x: 0.59, y: 0.8 },
    { x: 0.6, y: 0.8 },
  ]);
  moveCurvePoint(editor, 0, { x: 0.2, y: 0.05 }, { gesture });
  expect(await depthOn(artist, 0)).toEqual({
    subject: expect.closeTo(0.8, 3),
    background: expect.closeTo(0.05, 3),
  });
  await artist.press('Mod+Z');
  expect(artist.state.project.shots[0].curve).toEqual([{ x: 0.6, y: 0.8 }]);
  setCurve(editor, [
    { x: 0.5, y: 0.5 },
    { x: 0.6, y: 0.4 },
  ]);
  expect(() => openProject(artist.state.project)).toThrow('A depth curve must rise');
});
