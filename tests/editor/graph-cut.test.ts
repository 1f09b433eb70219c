import { expect, test } from 'vitest';
import { BLUE, disc, grainyPicture, iou, maskOf, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const body = disc(60, 60, 30);
const bag = rectangle(88, 45, 50, 30);
const plate = grainyPicture(200, 120, [
  [bag, BLUE],
  [body, ORANGE],
]);
const bodyAlone = maskOf(200, 120, body);
const withBag = maskOf(200, 120, (x, y) => body(x, y) || bag(x, y));

test('a box, an object stroke and an Alt stroke are three undo steps', async () => {
  const artist = new TestArtist(plate);
  await artist.drag([20, 20], [95, 100]);
  expect(iou(artist.mask(), bodyAlone)).toBeGreaterThan(0.98);
  await artist.drag([105, 60], [125, 60]);
  expect(iou(artist.mask(), withBag)).toBeGreaterThan(0.98);
  await artist.withAlt(() => artist.drag([50, 60], [70, 60]));
  expect(iou(artist.mask(), bodyAlone)).toBeLessThan(0.05);
  await artist.press('Mod+Z', 'Mod+Z');
  expect(iou(artist.mask(), bodyAlone)).toBeGreaterThan(0.98);
  expect(artist.state.history.done).toHaveLength(1);
});

test('a stroke drawn before the box is answered goes to the same region', async () => {
  const artist = new TestArtist(plate);
  for (const [type, point] of [
    ['press', [20, 20]],
    ['release', [95, 100]],
    ['press', [105, 60]],
    ['move', [125, 60]],
    ['release', [125, 60]],
  ])
    artist.send(type, point);
  expect(artist.state.pendingEdits).toHaveLength(2);
  await artist.settle();
  expect(artist.regions).toHaveLength(1);
  expect(iou(artist.mask(), withBag)).toBeGreaterThan(0.98);
});

test.each([
  ['while boxing', ['press', 'move', 'cancel', 'release']],
  ['while the cut is pending', ['press', 'move', 'release', 'cancel']],
])('Esc %s leaves no trace', async (_, steps) => {
  const artist = new TestArtist(plate);
  for (const type of steps) artist.send(type, type === 'press' ? [20, 20] : [95, 100]);
  await new Promise((resolve) => setTimeout(resolve));
  await artist.settle();
  expect([artist.regions, artist.state.history.done]).toEqual([[], []]);
});

test('Esc drops a stroke, and a click makes no box', async () => {
  const artist = new TestArtist(plate);
  await artist.click([60, 60]);
  expect(artist.regions).toHaveLength(0);
  await artist.drag([20, 20], [95, 100]);
  await artist.pointer('press', [110, 60]);
  await artist.press('Escape');
  await artist.pointer('release', [110, 60]);
  expect(artist.state.history.done).toHaveLength(1);
});
