import { readFileSync } from 'node:fs';
import { AxeBuilder } from '@axe-core/playwright';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { writeFrames, writePicture } from '../support/files';
import { iou, maskOf, pictureOf, rectangle } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { savedShot, useStudio } from './studio';

const SHOT_FRAMES = 8;
const picture = (shot, shift) =>
  pictureOf(192, 108, (x, y) =>
    [0, 1, 2].map(
      (channel) => (channel === shot ? 255 : 170) * cloudyNoise((x + shift) / 9, y / 9 + 40 * shot, 3),
    ),
  );

describe.skipIf(!chromiumPath)('a film of three shots, at 1280 by 720', () => {
  const studio = useStudio();
  let artist, page, cards;
  const storedShots = async () => (await artist.waitUntilSaved(), (await artist.stored()).project.shots);
  const parallaxes = async () => (await storedShots()).map(({ stereo }) => stereo.parallax);
  const choose = (name) => page.getByRole('menuitem', { name, exact: true }).click();
  const inForce = () =>
    page
      .getByRole('group', { name: 'Stereo settings in force' })
      .getByRole('button', { pressed: true })
      .innerText();

  beforeAll(async () => {
    const frames = Array.from({ length: 3 * SHOT_FRAMES }, (_, frame) => frame);
    const folder = await writeFrames(
      studio.path('film'),
      frames.map((frame) => picture(Math.floor(frame / SHOT_FRAMES), frame)),
    );
    artist = await studio.arrive();
    ({ page } = artist);
    await page.setViewportSize({ width: 1280, height: 720 });
    await artist.importFiles(frames.map((frame) => `${folder}/${frame}.png`));
    cards = page.getByRole('listbox', { name: 'Shots' }).getByRole('option');
  });

  test('the board shows each shot with its depth, and applies settings to the selected ones or to all', async () => {
    await artist.type('Parallax value', 2);
    expect([await inForce(), await parallaxes()]).toEqual(['Project default', [2, 2, 2]]);
    await artist.button('Correct').click();
    const coloursOf = (kind) =>
      page.locator(`canvas[data-picture=${kind}]`).evaluateAll((canvases) =>
        canvases.map((canvas) => {
          const at = (y) =>
            canvas.width ? [...canvas.getContext('2d').getImageData(9, y, 1, 1).data.slice(0, 3)] : [0, 0, 0];
          return {
            strongest: at(9).indexOf(Math.max(...at(9))),
            isNearerBelow: at(canvas.height - 2)[0] > at(1)[0],
          };
        }),
      );
    await expect
      .poll(async () => (await coloursOf('source')).map(({ strongest }) => strongest))
      .toEqual([0, 1, 2]);
    await expect
      .poll(async () => (await coloursOf('depth')).map(({ isNearerBelow }) => isNearerBelow))
      .toEqual([true, true, true]);

    await artist.button('This shot').click();
    await artist.type('Parallax value', 9);
    await cards
      .nth(0)
      .getByText(/Eyes diverge|Too deep|warnings/)
      .waitFor();
    await cards.nth(2).click({ modifiers: ['ControlOrMeta'] });
    await artist.button('Apply stereo').click();
    expect(await parallaxes()).toEqual([9, 2, 9]);
    await artist.type('Parallax value', 1.5);
    await cards.nth(0).click({ button: 'right' });
    await choose('Apply this stereo to all shots');
    expect([await inForce(), await parallaxes()]).toEqual(['Project default', [1.5, 1.5, 1.5]]);
    expect((await new AxeBuilder({ page }).include('main').analyze()).violations).toEqual([]);

    await cards.nth(0).click();
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Shift+A');
    expect(await page.locator('[data-status]').allInnerTexts()).toEqual([
      'Untouched',
      'Approved',
      'Untouched',
    ]);
    await artist.button('Not approved').click();
    await cards.getByText('Shot 3').dblclick();
    await artist.waitForFrame(19);
    expect(await cards.count()).toBe(0);
  });

  test('a region is pasted into another shot, and undo takes that back after a reload', async () => {
    await page.keyboard.press('P');
    for (const point of [
      [40, 30],
      [120, 30],
      [120, 90],
      [40, 90],
    ])
      await artist.click(point);
    await page.keyboard.press('Enter');
    await artist.type('Roundness value', 0.3);
    for (const name of ['Parallax', 'Depth', 'Roundness']) {
      const slider = page.getByRole('slider', { name, exact: true });
      const isOnTop = (element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return document.elementFromPoint(x + width / 2, y + height - 1) === element;
      };
      expect([name, await slider.evaluate(isOnTop)]).toEqual([name, true]);
    }
    await artist.type('Depth value', 0.9);
    await page.keyboard.press('ControlOrMeta+C');
    await artist.goTo(2);
    await artist.viewer.click({ button: 'right' });
    await choose('Paste');
    await expect.poll(async () => (await savedShot(artist)).regions.length).toBe(1);
    const shot = await savedShot(artist);
    expect(shot.regions).toMatchObject([
      { keyframes: [{ frame: 2 }], depth: { values: { rounding: 0.3, depth: 0.9, onGround: false } } },
    ]);
    expect(shot.maskOf(0)).toEqual((await savedShot(artist, 2)).maskOf(0));
    expect(iou(shot.maskOf(0), maskOf(192, 108, rectangle(40, 30, 80, 60)))).toBeGreaterThan(0.9);

    await page.reload();
    await artist.waitForFrame(2);
    await artist.button('Undo').click();
    expect((await storedShots()).map(({ regions }) => regions.length)).toEqual([0, 0, 1]);
  });

  test("an export waits for the draft of all shots, which leaves the artist's work alone", async () => {
    const [, approved, own] = await storedShots();
    await artist.button('Draft all shots').click();
    await artist.button('Export for 3D TV').click();
    await artist.button('Start export').click();
    await page.getByText('The export starts when the draft has finished').waitFor();
    const finished = page.getByRole('list', { name: 'Finished exports' });
    await finished.getByRole('link', { name: 'Download' }).waitFor({ timeout: 90_000 });
    expect(await finished.innerText()).toMatch(/3D\.HSBS\.mp4\s+Half side by side · Quality: High/);
    const hiddenBelow = async () => {
      const [row, dialog] = await Promise.all([
        finished.boundingBox(),
        page.getByRole('dialog').boundingBox(),
      ]);
      return row.y + row.height - (dialog.y + dialog.height);
    };
    await expect.poll(hiddenBelow).toBeLessThanOrEqual(1);
    await artist.button('Close').click();
    const shots = await storedShots();
    expect(shots.map(({ status, stereoBy }) => [status, stereoBy])).toEqual([
      ['drafted', 'fit'],
      ['approved', undefined],
      [undefined, 'fit'],
    ]);
    expect([shots[1], shots[2].regions]).toEqual([approved, own.regions]);
  }, 120_000);

  test('a photo opens on a wiggle, with a size and a speed', async () => {
    await writePicture(studio.path('photo.png'), picture(0, 0));
    const visitor = await studio.arrive();
    await visitor.importFiles(studio.path('photo.png'));
    await visitor.button('Export the photo').click();
    await visitor.button('Fast').click();
    await visitor.button('Start export').click();
    const [download] = await Promise.all([
      visitor.page.waitForEvent('download'),
      visitor.page.getByRole('link', { name: 'Download' }).click(),
    ]);
    const { pages, width } = await sharp(readFileSync(await download.path()), { animated: true }).metadata();
    expect([download.suggestedFilename(), pages, width]).toEqual(['photo.wiggle.gif', 16, 192]);
  });
});
