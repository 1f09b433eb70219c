import { expect, test } from 'vitest';
import { area, disc, grainyPicture, iou, maskOf, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const ball = disc(100, 100, 60);
const box = (left, top, right, bottom) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
  [left, top],
];

async function holding(key) {
  const artist = new TestArtist(grainyPicture(200, 200, [[ball, ORANGE]]));
  await artist.press(key);
  return artist;
}

test('pen clicks make corners, and drags make curves', async () => {
  const artist = await holding('p');
  await artist.click(...box(10, 10, 50, 40));
  expect(artist.mask()).toEqual(maskOf(200, 200, rectangle(10, 10, 40, 30)));
  for (const [x, y] of [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ])
    await artist.drag([100 + 60 * x, 100 + 60 * y], [100 + 60 * x - 33 * y, 100 + 60 * y + 33 * x]);
  await artist.press('Enter');
  expect(iou(artist.mask(1), maskOf(200, 200, ball))).toBeGreaterThan(0.995);
});

test('a pen outline stays editable: move, add, smooth and remove a node', async () => {
  const artist = await holding('p');
  await artist.click(...box(20, 20, 120, 80));
  await artist.drag([70, 80], [70, 120]);
  expect(area(artist.mask())).toBeCloseTo(6000 + 2000, -2);
  await artist.pointer('doubleClick', [70, 120]);
  expect(area(artist.mask())).toBeGreaterThan(8300);
  await artist.press('Backspace');
  await artist.drag([120, 80], [120, 140]);
  expect(area(artist.mask())).toBeCloseTo(6000 + 3000, -2);
  expect(artist.state.history.done).toHaveLength(5);
});

test.each([
  ['drawing', 'p', [150, 150]],
  ['adjusting', 'p', [20, 20]],
  ['painting', 'b', [150, 150]],
  ['painting', 'e', [50, 50]],
])('Esc while %s with %s leaves no trace', async (state, key, start) => {
  const artist = await holding('p');
  await artist.click(...box(20, 20, 120, 80));
  const { project } = artist.state;
  await artist.press(key);
  await artist.pointer('press', start);
  await artist.pointer('move', [60, 60]);
  expect(artist.state.toolState.is).toBe(state);
  await artist.press('Escape');
  await artist.pointer('release', [60, 60]);
  expect([artist.state.project, artist.state.toolState.is]).toEqual([project, 'idle']);
});

test('outlines add and subtract, and the last one can still be moved', async () => {
  const artist = await holding('p');
  await artist.click(...box(20, 20, 120, 80));
  artist.setting({ combine: 'add' });
  await artist.click(...box(120, 20, 160, 80));
  artist.setting({ combine: 'subtract' });
  await artist.press('s');
  await artist.withAlt(() => artist.click(...box(40, 40, 69, 59)));
  expect([artist.regions.length, area(artist.mask())]).toEqual([1, 140 * 60 - 30 * 20]);
  await artist.withAlt(async () => {
    await artist.drag([69, 40], [59, 40]);
    await artist.drag([69, 59], [59, 59]);
  });
  expect(area(artist.mask())).toBe(140 * 60 - 20 * 20);
});

test('the brush paints just where it goes, and the eraser or Alt takes it off', async () => {
  const artist = await holding('b');
  // Its 6 px are the picture's, at any zoom.
  artist.editor.set({ viewport: { left: 0, top: 0, zoom: 0.5 } });
  await artist.drag([20, 20], [120, 20]);
  expect(area(artist.mask())).toBeCloseTo(100 * 6 + Math.PI * 9, -1);
  await artist.withAlt(() => artist.drag([20, 20], [60, 20]));
  await artist.press('e');
  await artist.drag([60, 20], [120, 20]);
  expect([area(artist.mask()), artist.state.history.done.length]).toEqual([0, 3]);
});

test('a cut mask can be grown, and turned into anchors without changing', async () => {
  const artist = await holding('g');
  await artist.drag([30, 30], [170, 170]);
  await artist.press('.');
  const grown = artist.mask();
  expect(iou(grown, maskOf(200, 200, disc(100, 100, 62)))).toBeGreaterThan(0.985);
  await artist.press('a');
  expect([artist.state.tool, artist.mask()]).toEqual(['pen', grown]);
  const { x, y } = artist.overlay.handles[0].at;
  await artist.drag([x, y], [x, y - 20]);
  expect(area(artist.mask())).toBeGreaterThan(area(grown) + 200);
});

test('a locked region refuses every edit and click, and a hidden one leaves the scene', async () => {
  const artist = await holding('b');
  await artist.click([50, 50]);
  await artist.press('Shift+L');
  const { project } = artist.state;
  await artist.click([90, 90]);
  await artist.press('.', 'Delete', 'Shift+Delete');
  expect([artist.state.project, artist.state.notice]).toEqual([
    project,
    expect.stringContaining('Region 1 is locked'),
  ]);
  await artist.press('h');
  expect(artist.scene().regions).toEqual([]);
  await artist.press('h', 'v');
  await artist.click([50, 50]);
  expect(artist.state.selection).toBeUndefined();
});
