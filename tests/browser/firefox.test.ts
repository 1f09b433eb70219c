import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { decodeMask } from '@/lib/codec/stored-mask';
import { base64ToBytes } from '@/lib/project/mask-library';
import { apiOf } from '../support/api';
import { writeDepths } from '../support/depth-files';
import { readGrey, relievo, scratchFolder, writeFrames } from '../support/files';
import { iou, maskOf } from '../support/pictures';
import { firefoxPath } from '../support/programs';
import { serve } from '../support/server';
import { hostFolder } from '../support/static-host';
import { softDepth } from '../support/soft-depth';
import { vectorHashes } from '../support/vectors';
import { ballAt, FRAMES, HEIGHT, WIDTH, writeClip } from './clip';
import { pageScript } from './pages';

// Playwright drives only its own build of Firefox, so Puppeteer drives the system's.

describe.skipIf(!firefoxPath)('in Firefox', () => {
  const path = scratchFolder();
  const errors = [];
  let server, browser, page;
  const { call, send } = apiOf(() => server.url);
  const visit = (route) => page.goto(server.url + route, { waitUntil: 'networkidle0' });
  const click = (text) => page.locator(`button::-p-text(${text})`).click();
  async function choose(file) {
    const input = await page.$('input[type=file]');
    // On a busy machine the network can be idle before React has taken over the page, and the choice would be lost.
    await page.waitForFunction(
      (element) => Object.keys(element).some((key) => key.startsWith('__reactProps')),
      {},
      input,
    );
    await input.uploadFile(resolve(file));
  }
  // `waitForSelector` looks again only when the document changes, and does not see changes in a shadow tree.
  const inPlayer = (selector) =>
    page.waitForFunction(
      (wanted) => document.querySelector('relievo-player')?.shadowRoot?.querySelector(wanted),
      { polling: 50 },
      selector,
    );
  const alerts = () =>
    page.$$eval('main >>> [role=alert]', (found) => found.map(({ innerText }) => innerText));

  beforeAll(async () => {
    await writeClip(path('clip.mp4'));
    server = await serve(path('data'));
    const defaultViewport = { width: 1440, height: 900 };
    browser = await puppeteer.launch({ browser: 'firefox', executablePath: firefoxPath, defaultViewport });
    page = await browser.newPage();
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => errors.push(error.message));
  });
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser.close(), server.stop()]));

  /** Goes to a frame from the first, and compares the player's side by side with the command line's. */
  async function expectStereo(stream, frame) {
    await inPlayer('canvas[data-frame="0"]');
    await page.select('relievo-player >>> select[aria-label=Layout]', 'sbs');
    for (let step = 0; step < frame; step++) await page.keyboard.press('.');
    const canvas = await inPlayer(`canvas[data-frame="${frame}"][data-layout=sbs][data-draft=false]`);
    const shown = await readGrey(
      Buffer.from((await canvas.evaluate((each) => each.toDataURL())).split(',')[1], 'base64'),
    );
    const differenceFrom = async (...options) => {
      relievo(
        'decode',
        stream,
        '--format',
        'sbs',
        '--from',
        frame,
        '--to',
        frame,
        ...options,
        '-o',
        path('sbs.png'),
      );
      const { data } = await readGrey(path('sbs.png'));
      return data.reduce((sum, level, at) => sum + Math.abs(level - shown.data[at]), 0) / data.length;
    };
    // Firefox converts to RGB with its own chroma filter and rounding.
    const fromStereo = await differenceFrom();
    expect(fromStereo).toBeLessThan(2);
    expect(await differenceFrom('--parallax', 0)).toBeGreaterThan(2 * fromStereo);
    expect(await alerts()).toEqual([]);
  }

  test('a default export plays in 3D, with no warning', async () => {
    const masks = Array.from({ length: FRAMES }, (_, frame) => maskOf(WIDTH, HEIGHT, ballAt(frame)));
    await writeFrames(path('ball'), masks);
    relievo('convert', path('clip.mp4'), '--masks', path('ball'), '-o', path('default.mp4'));
    await visit('/player');
    await choose(path('default.mp4'));
    await expectStereo(path('default.mp4'), 27);
    await page.click('relievo-player >>> button[aria-label=Play]');
    await page.waitForFunction(
      () => document.querySelector('relievo-player').shadowRoot.querySelector('canvas').dataset.frame > 48,
    );
    expect(await alerts()).toEqual([]);
  });

  test("so does one with a network's depth, from a published folder on a plain host", async () => {
    const size = { width: WIDTH / 2, height: HEIGHT / 2 };
    writeDepths(
      path('soft'),
      Array.from({ length: FRAMES }, (_, frame) => softDepth(frame, size)),
      16,
    );
    relievo('convert', path('clip.mp4'), '--depth', path('soft'), '-o', path('soft.mp4'));
    relievo('publish', path('soft.mp4'), '-o', path('site'));
    const host = await hostFolder(path('site'));
    onTestFinished(() => host.close());
    await page.goto(`${host.url}/plain/`);
    await expectStereo(path('soft.mp4'), 27);
  });

  test('an artist outlines a subject and exports it', async () => {
    await visit('/');
    await choose(path('clip.mp4'));
    const viewer = await page.waitForSelector('[role=application][data-frame="0"]');
    const box = await viewer.boundingBox();
    const [left, top, zoom] = (await viewer.evaluate(({ dataset }) => dataset.view)).split(' ').map(Number);
    const moveTo = (x, y) => page.mouse.move(box.x + left + x * zoom, box.y + top + y * zoom, { steps: 4 });
    await moveTo(45, 85);
    await page.mouse.down();
    await moveTo(175, 215);
    await page.mouse.up();
    const project = `projects/${page.url().split('/').at(-1)}`;
    const savedMasks = async () => Object.values((await call('GET', project)).masks);
    await expect.poll(savedMasks).toHaveLength(1);
    const saved = decodeMask(base64ToBytes((await savedMasks())[0]));
    expect(iou(saved, maskOf(WIDTH, HEIGHT, ballAt(0)))).toBeGreaterThan(0.97);

    await click('Export');
    await click('Start export');
    await page.waitForSelector('a::-p-text(Play in 3D)');
    const [{ id }] = (await call('GET', `${project}/exports`)).exports;
    writeFileSync(path('edited.mp4'), Buffer.from(await (await send('GET', `exports/${id}`)).arrayBuffer()));
    relievo('decode', path('edited.mp4'), '--format', 'masks', '--to', 0, '-o', path('edited/'));
    expect(iou(await readGrey(path('edited/00000.png')), saved)).toBe(1);
    await page.locator('a::-p-text(Play in 3D)').click();
    await inPlayer('canvas[aria-label="Stereo picture"]');
    await expectStereo(path('edited.mp4'), 0);
  });

  describe('the conformance files', () => {
    beforeAll(async () => {
      await visit('/player');
      await page.addScriptTag({ content: await pageScript('conformance') });
    });

    // `surface` holds HEVC, and is for the command line alone.
    test.each(Object.keys(vectorHashes).filter((name) => !name.startsWith('surface')))(
      '%s decodes to its listed hash',
      async (name) => {
        const file = `tests/vectors/${name.split(' ')[0]}`;
        const request = { name, base64: readFileSync(file, 'base64') };
        // Firefox keeps back the exact picture. Streams whose outlines need it get it as a stored export does: from the server.
        if (file.endsWith('.mp4') && !/^(shape|fast|layers)/.test(name)) {
          const id = name.replace(/\W/g, '-');
          cpSync(file, path(`data/projects/${id}/proxy.mp4`));
          request.url = `${server.url}/api/projects/${id}/proxy`;
        }
        expect(await page.evaluate((given) => window.hashOf(given), request)).toBe(vectorHashes[name]);
      },
    );
  });
});
