import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { AxeBuilder } from '@axe-core/playwright';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { publish } from '@/lib/pipeline/files/publish';
import { webVttOf } from '@/lib/pipeline/files/published-page';
import { convert } from '../support/convert';
import { ffmpeg, relievo, scratchFolder, writePicture } from '../support/files';
import { pictureOf } from '../support/pictures';
import { chromiumPath, ffmpegPath } from '../support/programs';
import { hostFolder } from '../support/static-host';
import { pageScript } from './pages';

const path = scratchFolder();
const TITLE = `</title><script>window.isHacked = 1</script> "Fish" & 'chips'`;

test('the player is under 400 kB gzipped, with its workers and kernels', () => {
  const sizes = readdirSync('dist/player').map(
    (name) => gzipSync(readFileSync(`dist/player/${name}`)).length,
  );
  expect([sizes.length, sizes.reduce((sum, size) => sum + size) < 400_000]).toEqual([4, true]);
});

test('subtitles stay text in WebVTT', () => {
  expect(webVttOf([{ start: 3661.5, end: 3662.0004, text: '<b>a</b> --> b\n\n& c' }])).toBe(
    'WEBVTT\n\n01:01:01.500 --> 01:01:02.000\n&lt;b&gt;a&lt;/b&gt; --&gt; b\n&amp; c\n',
  );
});

describe.skipIf(!chromiumPath || !ffmpegPath)('a published film', () => {
  const errors = [];
  let browser, host;

  // Twelve seconds of a white post on grey, at x = 160 of 320, which each eye sees 8 pixels off.
  beforeAll(async () => {
    writeFileSync(path('words.srt'), '1\n00:00:05,000 --> 00:00:07,000\nHHHH HHHH\n');
    const post = 'color=0x404040:s=320x180:r=6:d=12,drawbox=x=156:y=0:w=8:h=100:c=white:t=fill';
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      post,
      '-f',
      'lavfi',
      '-i',
      'sine=d=12',
      '-i',
      path('words.srt'),
      '-c:s',
      'mov_text',
      '-metadata:s:s',
      'language=fra',
      path('post.mp4'),
    );
    await writePicture(
      path('near.png'),
      pictureOf(320, 180, () => [255, 255, 255]),
    );
    await convert(
      path('post.mp4'),
      path('post.cue.mp4'),
      { format: 'cue', parallax: 5, convergence: 0 },
      { depth: { path: path('near.png') } },
    );
    relievo('publish', path('post.cue.mp4'), '--title', TITLE, '--layout', 'sbs', '-o', path('site'));
    host = await hostFolder(path('site'));
    browser = await chromium.launch({
      executablePath: chromiumPath,
      args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
    });
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser.close(), host.close()]));

  test('carries the licences of the code that it passes on', () => {
    const notices = readFileSync(path('site/player/NOTICES.txt'), 'utf8');
    const named = Array.from(notices.matchAll(/^(\S+) \S+\nLicence: /gm), ([, name]) => name);
    expect(named).toEqual(expect.arrayContaining(['relievo', 'mediabunny', 'crc-32']));
    expect(named).not.toContain('react');
  });

  async function visit(route, prepare = () => undefined, options = {}) {
    const context = await browser.newContext({ viewport: { width: 900, height: 500 }, ...options });
    const page = await context.newPage();
    page.on('pageerror', (error) => errors.push(error.message));
    await prepare(page);
    await page.goto(host.url + route);
    return page;
  }
  const shown = (page, frame) => page.locator(`canvas[data-frame="${frame}"]`).waitFor();
  const inPlayer = (page, read) => page.locator('relievo-player').evaluate(read);

  /** In each half of the canvas, the mean column of what is white in some rows. */
  const whiteIn = (page, top, rows) =>
    page.locator('canvas').evaluate(
      (canvas, [y, height]) =>
        [0, 320].map((left) => {
          const { data } = canvas.getContext('2d').getImageData(left, y, 320, height);
          const columns = [...Array(320 * height).keys()]
            .filter((at) => data[4 * at] > 200)
            .map((at) => (at % 320) + 0.5);
          return Math.round(columns.reduce((sum, x) => sum + x, 0) / columns.length);
        }),
      [top, rows],
    );

  test.each([
    ['ranges', [206]],
    ['plain', [200]],
  ])('plays in 3D and seeks its sound on a host that answers %s requests', async (kind, statuses) => {
    const page = await visit(`/${kind}/`);
    await shown(page, 0);
    expect([await page.title(), await page.getByRole('heading').innerText()]).toEqual([TITLE, TITLE]);
    expect(await page.evaluate(() => [window.isHacked, crossOriginIsolated])).toEqual([undefined, false]);
    expect(await whiteIn(page, 50, 1)).toEqual([168, 152]);
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('ArrowRight');
    await shown(page, 60);
    const ended = inPlayer(
      page,
      (player) => new Promise((resolve) => player.addEventListener('ended', () => resolve(player.paused))),
    );
    await page.keyboard.press('Space');
    expect(await ended).toBe(true);
    expect(await page.locator('audio').evaluate(({ played }) => played.start(0))).toBeCloseTo(10, 0);
    const filmRequests = host.requests.filter(({ url }) => url === `/${kind}/film.mp4`);
    expect([...new Set(filmRequests.map(({ status }) => status))]).toEqual(statuses);
    await page.close();
  });

  test('its depth slider scales the parallax, and its subtitles are in both eyes, in front of the screen', async () => {
    const page = await visit('/ranges/', undefined, { hasTouch: true });
    await shown(page, 0);
    await page.getByRole('slider', { name: 'Depth' }).fill('50');
    await expect.poll(() => whiteIn(page, 50, 1)).toEqual([164, 156]);
    await page.getByLabel('Subtitles').selectOption('français');
    await inPlayer(page, (player) => (player.currentTime = 6));
    await shown(page, 36);
    await expect.poll(async () => (await whiteIn(page, 150, 25)).map(Number.isNaN)).toEqual([false, false]);
    const [left, right] = await whiteIn(page, 150, 25);
    expect(Math.abs(left - right - 3.2)).toBeLessThan(1.3);
    await inPlayer(page, (player) => (player.currentTime = 8));
    await shown(page, 48);
    expect(await whiteIn(page, 150, 25)).toEqual([NaN, NaN]);
    expect((await new AxeBuilder({ page }).disableRules(['audio-caption']).analyze()).violations).toEqual([]);
    await page.locator('canvas').tap();
    expect(await inPlayer(page, ({ paused }) => paused)).toBe(false);
    await page.close();
  });

  test('it plays flat, and says why, where the browser cannot decode it for the player', async () => {
    const page = await visit('/plain/', (each) =>
      each.route('**/player.worker.js', async (route) => {
        const response = await route.fetch();
        await route.fulfill({ response, body: `delete globalThis.VideoDecoder;${await response.text()}` });
      }),
    );
    await page
      .getByRole('alert')
      .filter({ hasText: /^This plays flat here\. .* over HTTPS/ })
      .waitFor();
    expect(
      await page
        .locator('video:visible')
        .evaluate(({ videoWidth, textTracks }) => [videoWidth, textTracks.length]),
    ).toEqual([320, 1]);
    await inPlayer(page, (player) => player.setAttribute('src', 'gone.mp4'));
    await page.getByRole('alert').filter({ hasText: 'its server answered 404' }).waitFor();
    await page.close();
  });

  test('in a headset each eye gets its own view, and the controllers play, seek and size the screen', async () => {
    const script = await pageScript('headset');
    const page = await visit('/ranges/', (each) => each.addInitScript(script));
    await page.getByLabel('Layout').selectOption('anaglyph');
    await page.getByRole('button', { name: 'Enter VR' }).click();
    await page.waitForFunction(() => window.headset.activeSession?.renderState.baseLayer);
    /** For each eye: how wide the screen is, and where on it the post stands, in the film's own pixels. */
    const seen = () =>
      page.evaluate(async () =>
        (await window.eyes()).map(({ data, width, height }) => {
          const columnsOver = (level) =>
            [...Array(width).keys()].filter((x) => data[4 * ((height / 2 - 8) * width + x)] > level);
          const lit = columnsOver(30);
          const post = columnsOver(160);
          return {
            width: lit.length,
            post: Math.round((320 * ((post[0] + post.at(-1) + 1) / 2 - lit[0])) / lit.length),
          };
        }),
      );
    const nearly = (post) => ({ post: expect.toSatisfy((at) => Math.abs(at - post) <= 2) });
    await expect.poll(seen).toMatchObject([nearly(168), nearly(152)]);

    const [{ width }] = await seen();
    const push = (x, y) =>
      page.evaluate((axes) => window.headset.controllers.right.updateAxes('thumbstick', ...axes), [x, y]);
    await push(0, 1);
    await expect.poll(async () => (await seen())[0].width).toBeLessThan(0.8 * width);
    await push(1, 0);
    await expect.poll(() => inPlayer(page, ({ currentTime }) => currentTime)).toBeGreaterThan(4.9);
    await push(0, 0);
    await inPlayer(page, (player) => (player.currentTime = 0));
    async function press(button) {
      for (const value of [1, 0])
        await page.evaluate(
          async (given) => {
            window.headset.controllers.right.updateButtonValue(...given);
            if (window.headset.activeSession)
              await Promise.race([
                window.eyes().then(window.eyes),
                new Promise((done) => setTimeout(done, 1000)),
              ]);
          },
          [button, value],
        );
    }
    await press('trigger');
    await expect.poll(() => inPlayer(page, ({ paused }) => paused)).toBe(false);
    await press('squeeze');
    await page.locator('canvas[data-layout=anaglyph]').waitFor();
    await page.close();
  });

  test("publishing refuses a flat video, and a page of the user's own", async () => {
    await expect(publish(path('post.mp4'), path('no'), { title: 'A' }, {})).rejects.toThrow(
      'has no depth cues',
    );
    writeFileSync(path('index.html'), '<h1>Mine</h1>');
    await expect(publish(path('post.cue.mp4'), path(), { title: 'A' }, {})).rejects.toThrow(
      'a page of your own',
    );
    expect(await publish(path('post.cue.mp4'), path('site'), { title: 'Again' }, {})).toContain(
      'subtitles-1.vtt',
    );
  });
});
