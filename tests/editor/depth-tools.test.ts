import { expect, test } from 'vitest';
import { USUAL_ROUNDING } from '@/lib/depth/rounding';
import { renderDepth } from '@/lib/depth/depth-map';
import { commands } from '@/lib/editor/commands';
import { selectedMesh, setModel } from '@/lib/editor/depth-edits';
import { commandFor } from '@/lib/editor/keys';
import { selectedDepth } from '@/lib/editor/state';
import { toPicture, zoomAbout } from '@/lib/editor/viewport';
import { disc, grainyPicture, ORANGE } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

async function withBall() {
  const artist = new TestArtist(grainyPicture(400, 300, [[disc(200, 170, 40), ORANGE]]));
  await artist.drag([150, 120], [250, 220]);
  await artist.press('v');
  return artist;
}

async function withStage() {
  const artist = await withBall();
  await artist.click([20, 200]);
  setModel(artist.editor, 'stage');
  return artist;
}

const depthAt = (artist, x, y) => renderDepth(artist.scene()).data[y * 400 + x];

test('a click selects what is under it', async () => {
  const artist = await withBall();
  await artist.click([20, 200]);
  expect(artist.state.selection).toBeUndefined();
  await artist.click([200, 170]);
  expect(artist.state.selection).toBe(artist.regions[0].id);
});

test('a drag on a handle is one undo step', async () => {
  const artist = await withBall();
  const [x, y] = artist.handle('turn');
  await artist.drag([x, y], [x + 10, y], [x + 25, y + 9]);
  expect(selectedDepth(artist.state).values.turn).toBe(45);
  await artist.press('Mod+Z');
  expect([selectedDepth(artist.state).values.turn, artist.regions.length]).toEqual([0, 1]);
});

test('Esc in mid-drag leaves no trace, not even on redo', async () => {
  const artist = await withBall();
  await artist.drag(artist.handle('foot'), [200, 250]);
  await artist.press('Mod+Z');
  const { project, history } = artist.state;
  await artist.pointer('press', artist.handle('lean'));
  await artist.pointer('move', [300, 100]);
  expect(artist.state.project).not.toBe(project);
  await artist.press('Escape');
  expect(artist.state).toMatchObject({ project, history: { done: history.done, undone: history.undone } });
});

test('dragging the horizon down moves a standing subject back', async () => {
  const artist = await withStage();
  expect(depthAt(artist, 200, 170)).toBeCloseTo((0.8 * 59.5) / 150 + USUAL_ROUNDING, 2);
  await artist.drag([0, 150], [0, 180]);
  await artist.drag([400, 150], [400, 180]);
  expect(depthAt(artist, 200, 170)).toBeCloseTo((0.8 * 29.5) / 120 + USUAL_ROUNDING, 2);
});

test('a corner can be added, raised and removed', async () => {
  const artist = await withStage();
  await artist.pointer('doubleClick', [100, 90]);
  const [x, y] = artist.handle('corner depth');
  await artist.drag([x, y], [x, y - 50]);
  expect(depthAt(artist, 100, 90)).toBeCloseTo(0.5, 1);
  await artist.press('Backspace');
  expect([depthAt(artist, 100, 90), selectedMesh(artist.state).mesh.faces.length]).toEqual([0, 2]);
});

test('a drawn face shares the corners that were clicked, and Esc drops it', async () => {
  const artist = await withStage();
  await artist.press('d');
  await artist.click([2, 148], [100, 40]);
  await artist.press('Escape');
  await artist.click([2, 148], [100, 40], [200, 100]);
  await artist.press('Enter');
  expect(selectedMesh(artist.state).mesh.faces.slice(2)).toEqual([[2, 6, 7]]);
  expect(depthAt(artist, 110, 70)).toBeGreaterThan(0.05);
});

test('undo goes back to the frame that it changes', async () => {
  const artist = await withBall();
  await artist.press('End', 'Mod+Z');
  expect(artist.state.frame).toBe(0);
});

test('no two commands share a key', () => {
  const keys = commands.flatMap((command) => command.keys);
  expect(keys).toEqual([...new Set(keys)]);
});

test.each([
  [{ key: 'Z', metaKey: true, shiftKey: true }, 'redo'],
  [{ key: '?', shiftKey: true }, 'shortcuts'],
  [{ key: 'я', code: 'KeyZ', ctrlKey: true }, 'undo'],
  [{ key: '[', code: 'Digit8', ctrlKey: true, altKey: true }, 'brush.smaller'],
  [{ key: 'é', code: 'Digit2' }, 'view.matte'],
])('%j is %s', (press, id) => expect(commandFor(press).id).toBe(id));

test('zooming keeps what is under the pointer there', () => {
  const view = { left: 30, top: -10, zoom: 0.5 };
  const pointer = { left: 130, top: 90 };
  expect(toPicture(pointer, zoomAbout(view, pointer, 4))).toEqual({ x: 200, y: 200 });
});
