import { expect, test } from 'vitest';
import { area, disc, grainyPicture, iou, maskOf, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const ball = disc(150, 150, 100);
const onRim = (degrees, radius = 103) => [
  150 + radius * Math.cos((degrees * Math.PI) / 180),
  150 + radius * Math.sin((degrees * Math.PI) / 180),
];
const quarters = [0, 90, 180, 270].map((degrees) => onRim(degrees));
const square = [
  [10, 10],
  [60, 10],
  [60, 40],
  [10, 40],
];

async function withScissors() {
  const artist = new TestArtist(grainyPicture(300, 300, [[ball, ORANGE]]));
  await artist.press('s');
  return artist;
}

test.each([
  ['Enter', (artist) => artist.press('Enter')],
  ['the first anchor', (artist) => artist.click(onRim(0, 100))],
  ['a double-click', (artist) => artist.pointer('doubleClick', quarters[3])],
])('four clicks near the edge and %s outline a disc, in one undo step', async (_, close) => {
  const artist = await withScissors();
  await artist.click(...quarters);
  await close(artist);
  expect(iou(artist.mask(), maskOf(300, 300, ball))).toBeGreaterThan(0.98);
  await artist.press('Mod+Z');
  expect(artist.regions).toHaveLength(0);
  await artist.press('Mod+Shift+Z');
  expect(artist.regions).toHaveLength(1);
});

test('the live wire runs along the edge to the pointer', async () => {
  const artist = await withScissors();
  await artist.click(onRim(0));
  await artist.pointer('move', onRim(80));
  const { points } = artist.overlay.lines.find(({ style }) => style === 'wire');
  expect(points.length).toBeGreaterThan(100);
  expect(points.every(({ x, y }) => Math.abs(Math.hypot(x - 150, y - 150) - 100) < 1.6)).toBe(true);
});

test.each([true, false])(
  'with path cooling %s, following the edge drops anchors or none',
  async (coolsPath) => {
    const artist = await withScissors();
    artist.setting({ coolsPath });
    await artist.click(onRim(0));
    await artist.pointer('move', ...Array.from({ length: 66 }, (_, step) => onRim(step * 5)));
    expect(artist.state.toolState.anchors.length > 3).toBe(coolsPath);
    await artist.press('Enter');
    expect(artist.regions.length).toBe(coolsPath ? 1 : 0);
  },
);

test('Alt suspends snapping, and draws straight', async () => {
  const artist = await withScissors();
  await artist.withAlt(() => artist.click([45, 100], [255, 100], [255, 200], [45, 200], [45, 100]));
  expect(artist.mask()).toEqual(maskOf(300, 300, rectangle(45, 100, 211, 101)));
});

test('Backspace and undo each drop the last anchor, and the frame stays put meanwhile', async () => {
  const artist = await withScissors();
  await artist.click(...quarters);
  await artist.press('Backspace', 'Mod+Z', 'ArrowRight');
  expect([artist.state.toolState.anchors.length, artist.state.frame]).toEqual([2, 0]);
});

test.each(['Escape', 'v'])('%s in mid-outline leaves no trace', async (key) => {
  const artist = await withScissors();
  await artist.click(...quarters);
  await artist.press(key);
  expect([artist.state.toolState.is, artist.regions, artist.state.history.done]).toEqual(['idle', [], []]);
});

test('an anchor can be dragged while the outline is open', async () => {
  const artist = await withScissors();
  await artist.withAlt(async () => {
    await artist.click(square[0], [90, 30], square[2], square[3]);
    await artist.drag([90, 30], square[1]);
    await artist.click(square[0]);
  });
  expect(area(artist.mask())).toBe(51 * 31);
});

test('a closed outline stays editable, and Esc abandons a drag', async () => {
  const artist = await withScissors();
  await artist.withAlt(async () => {
    await artist.click(...square, square[0]);
    await artist.drag([60, 40], [80, 40]);
    await artist.drag([60, 10], [80, 10]);
    expect(area(artist.mask())).toBe(71 * 31);

    await artist.pointer('press', [10, 10]);
    await artist.pointer('move', [0, 0]);
    await artist.press('Escape');
    await artist.pointer('release', [0, 0]);
    expect(area(artist.mask())).toBe(71 * 31);

    await artist.drag([45, 40], [45, 70]);
    expect(area(artist.mask())).toBeGreaterThan(71 * 31 + 900);
    await artist.pointer('move', [45, 70]);
    await artist.press('Backspace');
  });
  expect([area(artist.mask()), artist.regions.length]).toEqual([71 * 31, 1]);
});

test('a second outline is a new region on the same frame, and a keyframe on another', async () => {
  const artist = await withScissors();
  await artist.withAlt(() => artist.click(...square, square[0]));
  for (const key of ['Enter', 'Shift+ArrowRight']) {
    await artist.press(key);
    await artist.click(...quarters);
    await artist.press('Enter');
  }
  expect(artist.regions.map(({ keyframes }) => keyframes.map(({ frame }) => frame))).toEqual([[0], [0, 10]]);
});
