import AxeBuilder from '@axe-core/playwright';
import { beforeAll, describe, expect, test } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { writeDepths } from '../support/depth-files';
import { readGrey, relievo, writeFrames, writePicture } from '../support/files';
import { disc, iou, maskOf, ORANGE, pictureOf, rectangle } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { savedShot, useStudio } from './studio';

const WIDTH = 320;
const HEIGHT = 180;
const CUT = 16;
const ballAt = (frame) => disc(60 + 8 * frame, 100, 30);
const pictureAt = (frame) =>
  pictureOf(WIDTH, HEIGHT, (x, y) => {
    const shade = cloudyNoise(x / 14, y / 14 + (frame < CUT ? 0 : 50), 3);
    return frame < CUT && ballAt(frame)(x, y) ? ORANGE : [90 * shade, 250 * shade, 200 * shade];
  });

// One project from start to finish: each test goes on from the one before.
describe.skipIf(!chromiumPath)('a clip of two shots', () => {
  const studio = useStudio();
  const { path } = studio;
  let artist, page;
  const frameNow = async () => Number(await artist.viewer.getAttribute('data-frame'));

  async function seriousViolations() {
    const { violations } = await new AxeBuilder({ page }).analyze();
    return violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  }

  async function download(button) {
    const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
    await file.saveAs(path(file.suggestedFilename()));
    return path(file.suggestedFilename());
  }

  beforeAll(async () => {
    artist = await studio.arrive();
    ({ page } = artist);
    await artist.choose(
      'Choose a folder',
      await writeFrames(
        path('take'),
        Array.from({ length: 28 }, (_, frame) => pictureAt(frame)),
      ),
    );
    await artist.waitForFrame(0);
  });

  test('the cut is found, and the timeline shows both shots in thumbnails', async () => {
    expect((await artist.stored()).project.shots.map(({ start }) => start)).toEqual([0, CUT]);
    const lit = (canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[3];
    await expect.poll(() => page.locator(`[data-shot="${CUT}"] canvas`).last().evaluate(lit)).toBe(255);
  });

  test('one box is tracked through its shot and no further, and survives a reload', async () => {
    await artist.drag([20, 60], [100, 140]);
    await expect.poll(async () => (await artist.stored()).tracked.length).toBe(CUT - 1);
    await page.reload();
    await artist.waitForFrame(0);
    expect(await page.getByTestId('tracking').count()).toBe(0);
    await artist.view('Matte');
    await artist.goTo(15);
    await expect
      .poll(async () =>
        (
          await artist.coloursAt([
            [180, 100],
            [60, 100],
          ])
        ).map(([red]) => red > 150),
      )
      .toEqual([true, false]);
    await page.keyboard.press('PageDown');
    await artist.waitForFrame(CUT);
    expect(await page.getByRole('button', { name: /^Region 1/ }).count()).toBe(0);
  });

  test('a region can be drawn with the keyboard alone', async () => {
    await page.keyboard.press('p');
    await artist.viewer.focus();
    const keys = [
      'Enter',
      ...Array(5).fill('Shift+ArrowRight'),
      'Enter',
      ...Array(5).fill('Shift+ArrowDown'),
      'Enter',
      'Control+Enter',
      'Tab',
    ];
    for (const key of keys) await page.keyboard.press(key);
    await expect.poll(async () => (await savedShot(artist, 1)).regions.length).toBe(1);
    const { zoom } = await artist.viewport();
    const triangle = maskOf(WIDTH, HEIGHT, (x, y) => y >= 90 && x < 160 + 100 / zoom && x - 160 > y - 90);
    expect(iou((await savedShot(artist, 1)).maskOf(0), triangle)).toBeGreaterThan(0.85);
  });

  test('masks from another tool become regions, which can be renamed, hidden and locked', async () => {
    await writePicture(
      path('objects.png'),
      pictureOf(WIDTH, HEIGHT, (x, y) =>
        rectangle(10, 10, 40, 40)(x, y)
          ? [128, 0, 0]
          : rectangle(10, 100, 40, 40)(x, y)
            ? [0, 128, 0]
            : [0, 0, 0],
      ),
    );
    await artist.button('Import masks').click();
    await artist.choose('Choose masks', path('objects.png'));
    await page.getByRole('button', { name: /^Region 3/ }).dblclick();
    await artist.type('Region name', '<b>Sign</b>');
    await artist.button('Lock <b>Sign</b>').click();
    await artist.button('Hide Region 2').click();
    const shot = await savedShot(artist, 1);
    expect(shot.regions).toMatchObject([{}, { isHidden: true }, { name: '<b>Sign</b>', isLocked: true }]);
    expect(shot.maskOf(2)).toEqual(maskOf(WIDTH, HEIGHT, rectangle(10, 10, 40, 40)));
  });

  test('playback keeps between the in and out points, forwards and backwards', async () => {
    for (const [frame, key] of [
      [4, 'i'],
      [9, 'o'],
    ]) {
      await artist.goTo(frame);
      await page.keyboard.press(key);
    }
    for (const key of ['l', 'j']) {
      const seen = new Set();
      await page.keyboard.press(key);
      await expect.poll(async () => seen.add(await frameNow()).size, { interval: 7 }).toBeGreaterThan(4);
      expect([...seen].filter((frame) => frame < 4 || frame > 9)).toEqual([]);
    }
    await page.keyboard.press('k');
  });

  test('axe finds nothing serious in the editor or its dialogs', async () => {
    await artist.goTo(CUT);
    await page.getByRole('button', { name: /^Region 1/ }).click();
    expect(await seriousViolations()).toEqual([]);
    await artist.button('Stage').click();
    await page.keyboard.press('s');
    expect(await seriousViolations()).toEqual([]);
    for (const key of ['?', 'Control+e']) {
      await page.keyboard.press(key);
      await page.getByRole('dialog').waitFor();
      expect(await seriousViolations()).toEqual([]);
      await page.keyboard.press('Escape');
    }
  });

  test('imported depth shows on its own shot, and the wrong number of frames is named', async () => {
    const halves = {
      width: 80,
      height: 45,
      data: Uint16Array.from({ length: 80 * 45 }, (_, at) => (at % 80 < 40 ? 40 : 200)),
    };
    writeDepths(path('depth'), Array(CUT).fill(halves));
    const files = [...Array(CUT).keys()].map((frame) => path(`depth/${frame}.png`));
    await artist.goTo(3);
    await page.getByText('Background', { exact: true }).first().click();
    await artist.button('Map').click();
    await artist.button('Import depth').click();
    await artist.choose('Choose depth', files.slice(0, 2));
    expect(await artist.alert()).toMatch(
      /has 2 frames of depth, but the footage has \d+ and this shot has 16/,
    );
    await artist.choose('Choose depth', files);
    await expect.poll(() => artist.button('White').getAttribute('aria-pressed')).toBe('true');
    await artist.button('Black').click();
    await page.getByText('Grey, black is near, as disparity from 0 to 255').waitFor();
    await artist.button('Use this depth').click();
    await page.getByText('0.png and 15 more, for frames 0 to 15').waitFor();
    await artist.view('Depth');
    await expect
      .poll(async () =>
        (
          await artist.coloursAt([
            [100, 20],
            [250, 20],
          ])
        ).map(([level]) => level),
      )
      .toEqual([expect.closeTo(215, -0.7), expect.closeTo(55, -0.7)]);
    await artist.waitUntilSaved();
  });

  test('saved as one file, it exports from the command line and opens as the same project', async () => {
    await page.getByTestId('tracking').waitFor({ state: 'detached' });
    const file = await download(artist.button('Save the project as a file'));
    const { project, masks, tracked, camera } = await artist.stored();
    expect(relievo('export', file, '--format', 'masks', '-o', path('labels/')).stderr).toBe('');
    expect(iou(await readGrey(path('labels/00012.png')), maskOf(WIDTH, HEIGHT, ballAt(12)))).toBeGreaterThan(
      0.93,
    );
    relievo('export', file, '-o', path('take.mp4'));
    expect(JSON.parse(relievo('inspect', path('take.mp4'), '--json').stdout).gops).toBe(2);
    relievo('decode', path('take.mp4'), '--format', 'depth', '--to', 0, '-o', path('take/'));
    expect((await readGrey(path('take/00000.png'))).data[20 * WIDTH + 100]).toBeCloseTo(215, -0.7);

    await page.getByRole('link', { name: 'Relievo' }).click();
    await artist.importFiles(file);
    expect(await artist.stored()).toMatchObject({ project, masks, tracked, camera });
  });

  test('projects can be renamed and duplicated, and a copy outlives its original', async () => {
    await page.getByRole('link', { name: 'Relievo' }).click();
    await artist.button('Rename take').first().click();
    await artist.type('Name', 'Second take');
    await artist.button('Duplicate Second take').click();
    await page.getByRole('link', { name: /Second take copy/ }).waitFor();
    expect(await seriousViolations()).toEqual([]);
    await artist.button('Delete Second take').click();
    await artist.button('Delete').click();
    await artist.button('Delete Second take').waitFor({ state: 'detached' });
    relievo('export', 'Second take copy', '--data', path('data'), '-o', path('copy.mp4'));

    await artist.page.goto(`${studio.server.url}/player`, { waitUntil: 'networkidle' });
    await artist.choose('Open a file', path('copy.mp4'));
    await artist.waitForFrame(0);
    expect(await seriousViolations()).toEqual([]);
  });
});
