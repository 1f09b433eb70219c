import { expect, test, vi } from 'vitest';
import { fillOutlines } from '@/lib/contour/outline';
import { ClickPreview } from '@/lib/editor/click-preview';
import { Assets } from '@/lib/project/assets';
import { openProject } from '@/lib/project/open';
import { maskModelOn } from '../support/mask-model';
import { BLUE, disc, grainyPicture, iou, maskOf, ORANGE, rectangle } from '../support/pictures';
import { TestArtist } from '../support/test-editor';

const ball = disc(90, 100, 60);
const crate = rectangle(220, 40, 120, 120);
const plate = grainyPicture(400, 200, [
  [ball, ORANGE],
  [crate, BLUE],
]);
const scoreOf = (mask, ...shapes) =>
  iou(
    mask,
    maskOf(400, 200, (x, y) => shapes.some((shape) => shape(x, y))),
  );
const model = await maskModelOn(() => plate);

async function clicking(withModel = model) {
  const artist = new TestArtist(plate, 20, new Assets(), withModel || undefined);
  await artist.press('q');
  return artist;
}

test('a click makes a region, another adds, an Alt-click takes away, and each is a step of undo', async () => {
  const artist = await clicking();
  await artist.click([90, 100], [280, 100]);
  expect(scoreOf(artist.mask(), ball, crate)).toBeGreaterThan(0.97);
  await artist.withAlt(() => artist.click([90, 100]));
  expect(scoreOf(artist.mask(), crate)).toBeGreaterThan(0.97);
  expect([
    artist.regions.length,
    artist.state.history.done.length,
    openProject(artist.state.project).version,
  ]).toEqual([1, 3, 1]);
  await artist.press('Mod+Z', 'Mod+Z');
  expect(scoreOf(artist.mask(), ball)).toBeGreaterThan(0.99);
});

test.each([model, false])(
  'Esc starts another region, a drag is a box, and the eraser goes on from it (%#)',
  async (withModel) => {
    const artist = await clicking(withModel);
    await artist.withAlt(() => artist.click([90, 100]));
    await artist.click([-5, 100]);
    expect(artist.regions).toEqual([]);
    await artist.click([90, 100]);
    await artist.press('Escape');
    await artist.drag([210, 30], [350, 170]);
    expect([scoreOf(artist.mask(0), ball) > 0.97, scoreOf(artist.mask(1), crate) > 0.97]).toEqual([
      true,
      true,
    ]);
    await artist.press('e');
    await artist.click([280, 100]);
    expect([artist.mask(1).data[100 * 400 + 280], scoreOf(artist.mask(1), crate) > 0.96]).toEqual([0, true]);
  },
);

test('the mask under the pointer is previewed, and the click then asks the model nothing', async () => {
  const artist = await clicking();
  const preview = new ClickPreview(artist.editor);
  await artist.pointer('move', [280, 100]);
  await expect.poll(() => artist.state.clickPreview).toBeDefined();
  const shown = fillOutlines(artist.state.clickPreview, plate);
  expect([scoreOf(shown, crate) > 0.99, artist.regions]).toEqual([true, []]);
  const decode = vi.spyOn(model, 'decode');
  await artist.pointer('press', [280, 100]);
  await artist.pointer('release', [280, 100]);
  expect([artist.mask(), artist.state.clickPreview, decode.mock.calls]).toEqual([shown, undefined, []]);
  decode.mockRestore();
  preview.close();
});

test('a stale outline on a frame that is not tracked yet is not built on', async () => {
  const artist = await clicking();
  await artist.click([90, 100]);
  artist.editor.goTo(9);
  await artist.click([280, 100]);
  expect([artist.regions.length, scoreOf(artist.mask(), crate) > 0.99]).toEqual([1, true]);
});

test('a small subject is outlined at once, and then better, in one step of undo', async () => {
  const pebble = disc(500, 200, 14);
  const wide = grainyPicture(960, 400, [[pebble, ORANGE]]);
  const artist = new TestArtist(wide, 1, new Assets(), await maskModelOn(() => wide));
  await artist.press('q');
  await artist.click([500, 200]);
  const [{ mask: rough }] = artist.regions[0].keyframes;
  await expect.poll(() => artist.regions[0].keyframes[0].mask).not.toBe(rough);
  expect([iou(artist.mask(), maskOf(960, 400, pebble)) > 0.97, artist.state.history.done.length]).toEqual([
    true,
    1,
  ]);
});
