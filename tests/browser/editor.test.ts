import { beforeAll, describe, expect, test } from 'vitest';
import { readZip } from '@/lib/media/node/zip';
import { USUAL_ROUNDING } from '@/lib/depth/rounding';
import { readGrey, relievo } from '../support/files';
import { iou, maskOf } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { serve } from '../support/server';
import { ballAt, crate, FRAMES, HEIGHT, NUMBER_SQUARES, numberIn, WIDTH, writeClip } from './clip';
import { savedShot, useStudio } from './studio';

// One conversion from start to finish: each test goes on from the one before.
describe.skipIf(!chromiumPath)('the editor', () => {
  const studio = useStudio();
  let artist, page;
  const shownNumber = async () => numberIn(await artist.coloursAt(NUMBER_SQUARES));
  const greysAt = async (...points) => (await artist.coloursAt(points)).map(([red]) => red);

  beforeAll(async () => {
    artist = await studio.arrive();
    ({ page } = artist);
    await artist.importFiles(await writeClip(studio.path('clip.mp4')));
  });

  test('scrubs to exactly the frame asked for, forwards and back', async () => {
    const ruler = await page.getByTestId('ruler').boundingBox();
    await page.mouse.move(ruler.x + 5, ruler.y + 10);
    await page.mouse.down();
    for (const frame of [59, 7, 8, 33, 32]) {
      await page.mouse.move(ruler.x + (ruler.width * (frame + 0.5)) / FRAMES, ruler.y + 10, { steps: 3 });
      await expect.poll(shownNumber).toBe(frame);
    }
    await page.mouse.up();
    for (const [key, frame] of [
      ['ArrowLeft', 31],
      ['Shift+ArrowRight', 41],
      ['End', 59],
      ['Home', 0],
    ]) {
      await page.keyboard.press(key);
      await expect.poll(shownNumber).toBe(frame);
    }
  });

  test('plays, and pauses on the frame that it names', async () => {
    await page.keyboard.press('Space');
    await expect.poll(shownNumber).toBeGreaterThan(5);
    await page.keyboard.press('Space');
    await expect
      .poll(
        async () =>
          (await shownNumber()) -
          Number(await page.getByRole('textbox', { name: 'Frame', exact: true }).inputValue()),
      )
      .toBe(0);
    await artist.goTo(0);
  });

  test('zooms about the pointer, pans, and fits again', async () => {
    const fitted = await artist.viewport();
    const [x, y] = await artist.onScreen([110, 150]);
    await page.mouse.move(x, y);
    await page.mouse.wheel(0, -400);
    await expect.poll(async () => (await artist.viewport()).zoom).toBeGreaterThan(fitted.zoom * 1.5);
    await artist.holding('Space', async () => {
      await page.mouse.down();
      await page.mouse.move(x + 40, y + 30);
      await page.mouse.up();
    });
    await expect
      .poll(async () =>
        Math.hypot(
          ...(await artist.onScreen([110, 150])).map((value, axis) => value - [x + 40, y + 30][axis]),
        ),
      )
      .toBeLessThan(2);
    await page.keyboard.press('f');
    await expect.poll(() => artist.viewport()).toEqual(fitted);
  });

  test('outlines by graph cut: a box, then strokes, which undo', async () => {
    await artist.drag([45, 85], [175, 215]);
    expect(iou((await savedShot(artist)).maskOf(0), maskOf(WIDTH, HEIGHT, ballAt(0)))).toBeGreaterThan(0.97);
    await artist.drag([350, 160], [390, 160]);
    expect(
      iou(
        (await savedShot(artist)).maskOf(0),
        maskOf(WIDTH, HEIGHT, (x, y) => ballAt(0)(x, y) || crate(x, y)),
      ),
    ).toBeGreaterThan(0.96);
    await artist.holding('Alt', () => artist.drag([100, 150], [120, 150]));
    expect(iou((await savedShot(artist)).maskOf(0), maskOf(WIDTH, HEIGHT, crate))).toBeGreaterThan(0.94);
    await page.keyboard.press('Control+z');
    await artist.button('Undo').click();
    expect((await savedShot(artist)).regions[0].keyframes[0].recipe.strokes).toEqual([]);
  });

  test('outlines with scissors, through a reload in mid-outline', async () => {
    await artist.button('Intelligent Scissors').click();
    await artist.click([370, 108]);
    await artist.moveTo([422, 165]);
    // The wire goes round the crate's corner to the pointer.
    await expect.poll(async () => (await artist.coloursAt([[410, 110]], 2))[0][3]).toBeGreaterThan(0);
    await artist.click([422, 165]);
    await artist.click([370, 222]);
    await expect.poll(async () => (await artist.coloursAt([[410, 220]], 2))[0][3]).toBeGreaterThan(0);
    await page.reload();
    await artist.waitForFrame(0);
    await artist.click([318, 165]);
    await artist.click([370, 110]);
    await expect.poll(async () => (await savedShot(artist)).regions.length).toBe(2);
    expect(iou((await savedShot(artist)).maskOf(1), maskOf(WIDTH, HEIGHT, crate))).toBeGreaterThan(0.95);
  });

  test('shapes a stage by its corners, and subjects stand on it', async () => {
    await page.keyboard.press('v');
    await artist.view('Depth');
    await artist.click([240, 240]);
    await artist.button('Stage').click();
    await artist.button('Corridor').click();
    await expect.poll(async () => (await greysAt([2, 60]))[0]).toBeGreaterThan(190);
    await artist.button('Ground and sky').click();
    await artist.drag([0, 135], [0, 70]);
    await artist.drag([480, 135], [480, 70]);
    await artist.type('Depth value', '0,1');
    expect((await savedShot(artist)).background.values.mesh.corners[3]).toEqual({
      x: 1,
      y: expect.closeTo(70 / 270, 2),
      depth: 0.1,
    });
    await expect
      .poll(async () =>
        (await greysAt([110, 120], [30, 199])).reduce((ball, ground) =>
          Math.abs(ball - 255 * USUAL_ROUNDING - ground),
        ),
      )
      .toBeLessThan(5);
  });

  test('turns a card by its handle, and takes its depth as a number', async () => {
    await artist.click([370, 160]);
    const { zoom } = await artist.viewport();
    await artist.drag([370, 110 - 26 / zoom], [370 + 25 / zoom, 100]);
    await expect.poll(() => artist.valueOf('Turn')).toBeGreaterThan(40);
    await page.getByRole('checkbox', { name: 'Stand on the ground' }).click();
    await artist.type('Roundness value', 0);
    await artist.type('Depth value', 0.8);
    await expect.poll(() => greysAt([370, 160])).toEqual([expect.closeTo(204, -1)]);
    const [left, right] = await greysAt([330, 160], [410, 160]);
    expect(right - left).toBeGreaterThan(35);
  });

  test('weighs the automatic cues', async () => {
    await artist.click([240, 240]);
    await artist.button('Automatic').click();
    await page.getByText('More depth settings').click();
    for (const cue of ['Haze', 'Motion', 'Defocus', 'Layout']) await artist.type(`${cue} value`, 0);
    await artist.drag([240, 81], [240, 135]);
    await expect.poll(() => greysAt([240, 110], [240, 202])).toEqual([0, expect.closeTo(128, -1)]);
  });

  test('shows matte, anaglyph and side by side, by the stereo settings', async () => {
    await artist.view('Matte');
    await expect
      .poll(async () =>
        (
          await artist.coloursAt([
            [110, 150],
            [240, 100],
          ])
        ).map(([red, , blue]) => red - blue > 80),
      )
      .toEqual([true, false]);
    await artist.type('Parallax value', 10);
    await artist.type('Convergence value', 1);
    // The far plane now lies 24 pixels to the left in the left eye, and as far to the right in the right.
    await artist.goTo(4);
    await artist.view('Side by side', 'sbs');
    await expect
      .poll(async () =>
        (await greysAt([68 - 24, 20], [68, 20], [WIDTH + 68 + 24, 20])).map((grey) => grey > 128),
      )
      .toEqual([true, false, true]);
    await artist.view('Anaglyph');
    await expect
      .poll(async () =>
        (
          await artist.coloursAt([
            [44, 20],
            [92, 20],
          ])
        ).map(([red, green]) => [red > 128, green > 128]),
      )
      .toEqual([
        [true, false],
        [false, true],
      ]);
  });

  test('loses nothing to a reload straight after an edit', async () => {
    await artist.type('Parallax value', 4.2);
    await page.reload();
    await page.locator('[data-frame="4"][data-mode="anaglyph"]').waitFor();
    expect([await artist.valueOf('Parallax'), (await savedShot(artist)).stereo.parallax]).toEqual([4.2, 4.2]);
  });

  test('keeps edits while the server is down, and saves them when it is back', async () => {
    await studio.server.stop('SIGKILL');
    await artist.type('Convergence value', 0.4);
    expect(await artist.alert()).toContain('The server cannot be reached');
    studio.server = await serve(studio.path('data'), studio.server.port);
    expect((await savedShot(artist)).stereo).toMatchObject({ parallax: 4.2, convergence: 0.4 });
  });

  test('control points are counted for the selected region on request', async () => {
    await page.getByRole('region', { name: 'Regions', exact: true }).getByRole('listitem').first().click();
    await page.getByText('More mask settings').click();
    await page.getByLabel('Show control points').check();
    await page.getByLabel(/^Show control points \([1-9]\d*\)/).uncheck();
    await page.getByLabel('Show control points', { exact: true }).waitFor();
  });

  test('exports side by side, anaglyph, and a cue stream that holds the outlines and opens in the player', async () => {
    const { maskOf: savedMask } = await savedShot(artist);
    await artist.button('Export').click();
    for (const [label, name, expected] of [
      [/^VR headset/, 'clip_3D_LRF_Full_SBS.mp4', { width: 960 }],
      [/^Red and cyan/, 'clip.anaglyph.mp4', { width: 480 }],
      [/^Cue stream/, 'clip.cue.mp4', { kind: 'cue stream' }],
    ]) {
      await page.getByRole('radio', { name: label }).click();
      await artist.button('Start export').click();
      const link = page
        .getByRole('listitem')
        .filter({ hasText: name })
        .getByRole('link', { name: 'Download' });
      const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
      await download.saveAs(studio.path(download.suggestedFilename()));
      expect(JSON.parse(relievo('inspect', studio.path(name), '--json').stdout)).toMatchObject({
        frames: FRAMES,
        soundTracks: 1,
        ...expected,
      });
    }
    relievo('decode', studio.path('clip.cue.mp4'), '--format', 'masks', '-o', studio.path('labels/'));
    const ballPixels = savedMask(0).data;
    const cratePixels = savedMask(1).data;
    const labels = cratePixels.map((inside, at) => (inside ? 2 : ballPixels[at]));
    expect(Buffer.compare((await readGrey(studio.path('labels/00000.png'))).data, labels)).toBe(0);

    await artist.button('Sharpest').click();
    await page.getByText('More export settings').click();
    await artist.button('2 px').click();
    await artist.button('Start export').click();
    await page.getByRole('link', { name: 'Play in 3D' }).nth(1).waitFor();
    const listing = await page.request.get(page.url().replace('/projects/', '/api/projects/') + '/exports');
    const [loose, exact] = (await listing.json()).exports;
    expect(loose.cueBytes).toBeLessThan(exact.cueBytes);
    expect(loose.bytes).toBeGreaterThan(exact.bytes);

    await artist.button('Preview a sample').click();
    const sample = page.locator('canvas[aria-label="Encoded sample"][data-frame="0"]');
    const outlineBytes = () =>
      page
        .getByRole('row', { name: /^Outlines/ })
        .getByRole('cell')
        .first()
        .innerText();
    await sample.waitFor();
    const looseBytes = await outlineBytes();
    await artist.button('Exact').click();
    await expect.poll(outlineBytes).not.toBe(looseBytes);
    await artist.button('Anaglyph').click();
    await sample.and(page.locator('[data-layout="anaglyph"]')).waitFor();

    const [site] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'Publish' }).first().click(),
    ]);
    const published = [];
    await readZip(await site.path(), async ({ fileName }) => void published.push(fileName));
    expect([site.suggestedFilename(), published]).toEqual([
      'clip (web).zip',
      expect.arrayContaining(['index.html', 'film.mp4', 'player/player.worker.js']),
    ]);

    await page.getByRole('link', { name: 'Play in 3D' }).first().click();
    await page.locator('canvas[aria-label="Stereo picture"]').waitFor();
    expect(
      JSON.parse(relievo('inspect', studio.path('clip.cue.mp4'), '--json', '--no-comfort').stdout).stereo
        .parallax,
    ).toBe(4.2);
  });
});
