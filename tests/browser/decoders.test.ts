import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { BROWSER_MP4 } from '@/lib/media/node/containers';
import { writeMovie } from '@/lib/media/node/movie-writer';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { relievo, writePicture } from '../support/files';
import { BLUE, ORANGE, pictureOf } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { NUMBER_SQUARES, numberIn, writeClip } from './clip';
import { giveOddDecoder } from './odd-decoders';
import { pageScript } from './pages';
import { useStudio } from './studio';

// Safari, and Firefox on Windows or with a GPU, are not run. Chromium's decoder is wrapped to behave as theirs do.

/** 1080 rows are coded as 1088. */
const TALL = { width: 64, height: 1080 };
const FRAMES = 30;
const SAFARI = { format: 'NV12', fullRange: true, isDecodeOrder: true };
const WINDOWS_LIMIT = [4096, 2304];

/** A grey that names the frame, over colours that a wrong range, matrix or row would change. */
const BANDS = (frame) => [Array(3).fill(8 * frame + 10), ORANGE, [250, 250, 250], [4, 4, 4], BLUE];
const bandAt = (y) => (y < 1072 ? Math.floor(y / 268) : 4);
const POINTS = [
  [0, 0],
  [32, 400],
  [32, 700],
  [32, 1068],
  [63, 1079],
];

function expectColours(got, wanted, tolerance = 4) {
  const errors = wanted.flatMap((colour, at) =>
    [...colour, 255].map((level, c) => Math.abs(level - got[at][c])),
  );
  expect(Math.max(...errors), JSON.stringify({ got, wanted })).toBeLessThanOrEqual(tolerance);
}

describe.skipIf(!chromiumPath)("other browsers' decoders", () => {
  const studio = useStudio();
  const { path } = studio;
  let script;

  beforeAll(async () => {
    script = await pageScript('reader');
    const footage = pictureFootage(
      { name: 'bands', size: TALL, frameCount: FRAMES, framesPerSecond: 29.97 },
      (frame) => pictureOf(TALL.width, TALL.height, (_, y) => BANDS(frame)[bandAt(y)]),
    );
    const { frameRate, timeBase } = footage;
    const extra = ['bframes=9', 'b-adapt=0', 'scenecut=0'];
    const encoding = { crf: 4, preset: 'medium', gopFrames: 15, frameRate, timeBase, extra };
    await writeMovie(path('bands.mp4'), { container: BROWSER_MP4, images: footage.frames(), encoding });
  });

  /** Each reading is a list of frames, and whether they are halved. */
  async function read(habits, ...readings) {
    const { page } = await studio.arrive('/player');
    await page.addScriptTag({ content: script });
    await page.evaluate((given) => window.installOddDecoder(given), habits);
    const base64 = readFileSync(path('bands.mp4'), 'base64');
    const results = [];
    for (const [frames, isHalf] of readings) {
      const request = { base64, size: TALL, frames, points: POINTS, isHalf };
      results.push(await page.evaluate((given) => window.readColours(given), request));
    }
    await page.close();
    return results;
  }

  test.each([
    [{}, true],
    [{ format: 'NV12' }, true],
    [{ lacksSharedMemory: true }, true],
    [{ format: 'NV12', fullRange: true }, false],
    [{ isDecodeOrder: true }, true],
    [{ outlivesReset: true }, true],
    [{ padding: 'coded' }, true],
    [{ padding: 'visible' }, true],
    [{ format: 'BGRX' }, false],
    [{ format: 'BGRX', padding: 'coded' }, false],
    [{ format: 'BGRX', padding: 'visible' }, false],
    [{ format: 'I444', padding: 'visible' }, false],
    [{ ...SAFARI, padding: 'coded' }, false],
  ])('with %j, every frame has its own picture and true colours', async (habits, hasLuma) => {
    const frames = [...Array(FRAMES).keys(), 28, 27, 3, 14, 13, 12, 15, 1, 29];
    const [whole, half] = await read(habits, [frames, 0], [[7], 1]);
    expect(whole).toMatchObject({ hasLuma, isReordered: true });
    // A format that the reader does not know is converted by the browser, whose blues are a little off.
    const tolerance = habits.format === 'I444' ? 8 : 4;
    frames.forEach((frame, at) => expectColours(whole.colours[at], BANDS(frame), tolerance));
    expectColours(half.colours[0], BANDS(7), tolerance);
  });

  test.each([false, true])(
    'a frame that is left out gets the next one, with decode order %s',
    async (isDecodeOrder) => {
      // The third packet is of frame 5, in the middle of the first nine B-frames.
      const [{ colours }] = await read({ isDecodeOrder, leavesOut: 2 }, [[0, 1, 2, 3, 4, 5, 6, 7], 0]);
      expect(colours.map(([[grey]]) => Math.round((grey - 10) / 8))).toEqual([0, 1, 2, 3, 4, 6, 6, 7]);
    },
  );

  async function arriveWith(habits, route = '') {
    const artist = await studio.arrive(route);
    await giveOddDecoder(artist.page.context(), habits);
    return artist;
  }

  test.each([false, true])(
    'a large photo opens where its size is refused (late: %s)',
    async (refusesLate) => {
      const photo = pictureOf(4401, 301, (x) => (x < 2200 ? ORANGE : BLUE));
      await writePicture(path('large.png'), photo);
      const artist = await arriveWith({ maxSize: WINDOWS_LIMIT, refusesLate });
      const decodedByServer = artist.page
        .context()
        .waitForEvent('request', (request) => request.url().endsWith('/proxy?frame=0'));
      await artist.importFiles(path('large.png'));
      await decodedByServer;
      expectColours(
        await artist.coloursAt([
          [1000, 150],
          [3400, 150],
        ]),
        [ORANGE, BLUE],
      );
      expect(await artist.page.locator('main [role=alert]').count()).toBe(0);

      // As a viewer's own file it is never uploaded, so only the reason can be given.
      relievo('convert', path('large.png'), '--preset', 'veryfast', '-o', path('large.mp4'));
      await artist.page.goto(`${studio.server.url}/player`, { waitUntil: 'networkidle' });
      await artist.choose('Open a file', path('large.mp4'));
      expect(await artist.alert()).toContain('4402x302 is too large for it');
    },
  );

  test('footage whose size is refused is scrubbed through the server, which the editor says', async () => {
    const artist = await arriveWith({ maxSize: [320, 240] });
    await artist.importFiles(await writeClip(path('clip.mp4')));
    for (const frame of [41, 42, 7, 59]) {
      await artist.goTo(frame);
      expect(numberIn(await artist.coloursAt(NUMBER_SQUARES))).toBe(frame);
    }
    expect(await artist.alert()).toContain('so the server does');
  });
});
