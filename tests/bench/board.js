// Times the shot board in Chromium on a film of 1,500 shots, beside one of 15. Each shot has two regions.
// Usage: npm run bench:board
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { encodeMask } from '@/lib/codec/stored-mask';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { withTemporaryFolder } from '@/lib/media/node/whole-output';
import { writeProxy } from '@/lib/pipeline/files/proxy';
import { createRegion, createShot } from '@/lib/project/document';
import { bytesToBase64 } from '@/lib/project/mask-library';
import { Artist, launchBrowser } from '../browser/artist';
import { disc, maskOf, movingPicture } from '../support/pictures';
import { serve } from '../support/server';

const SIZE = { width: 192, height: 108 };
const SHOT_FRAMES = 6;
const REPEATS = 9;

async function filmOf(shotCount, url, folder) {
  const call = async (method, route, body) =>
    (
      await fetch(`${url}/api/${route}`, {
        method,
        body: Buffer.isBuffer(body) ? body : JSON.stringify(body),
      })
    ).json();
  const pictures = Array.from({ length: 30 }, (_, pan) => movingPicture(SIZE.width, SIZE.height, pan, []));
  const timing = { name: 'film', size: SIZE, frameCount: shotCount * SHOT_FRAMES, framesPerSecond: 24 };
  await writeProxy(
    pictureFootage(timing, (frame) => pictures[frame % 30]),
    join(folder, 'film.mp4'),
    {},
  );
  const { id } = await call('POST', 'uploads');
  await call('PUT', `uploads/${id}?name=film.mp4`, readFileSync(join(folder, 'film.mp4')));
  const job = await call('POST', 'imports', { upload: id });
  while ((await call('GET', `jobs/${job.id}`)).state === 'running') await setTimeout(200);
  const { project, revision } = await call('GET', `projects/${id}`);
  const masks = {};
  const shots = Array.from({ length: shotCount }, (_, shot) => {
    const start = shot * SHOT_FRAMES;
    const regions = [0, 1].map((at) => {
      const name = `${shot}-${at}`;
      masks[name] = bytesToBase64(
        encodeMask(maskOf(SIZE.width, SIZE.height, disc(40 + 90 * at + (shot % 20), 60, 20))),
      );
      return {
        ...createRegion(name, name, '#f2d24b', start),
        isTracked: false,
        keyframes: [{ frame: start, mask: name }],
      };
    });
    return { ...createShot(start), regions };
  });
  await call('PUT', `projects/${id}`, {
    project: { ...project, shots },
    masks,
    tracked: [],
    baseRevision: revision,
    savedBy: 'bench',
  });
  return id;
}

async function timesFor(shotCount, browser, url, folder) {
  const artist = await Artist.arrive(browser, `${url}/projects/${await filmOf(shotCount, url, folder)}`);
  const { page } = artist;
  page.setDefaultTimeout(900_000);
  await artist.waitForFrame(0);
  const drawn = () =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => globalThis.setTimeout(done))));
  const median = async (act, repeats = REPEATS) => {
    const times = [];
    for (let repeat = 0; repeat < repeats; repeat++) {
      const start = performance.now();
      await act(repeat);
      await drawn();
      times.push(performance.now() - start);
      await setTimeout(100);
    }
    return times.sort((a, b) => a - b)[repeats >> 1];
  };
  const press = (key) => page.keyboard.press(key);
  const pictures = () =>
    page.waitForFunction(() =>
      [...document.querySelectorAll('canvas[data-picture]')].every(({ width }) => width > 0),
    );
  const times = { 'Open the board': await median(() => press('Shift+B'), 1) };
  times['Scroll to its other end, while comfort is checked'] = await median((repeat) =>
    press(repeat % 2 ? 'Home' : 'End'),
  );
  times['The same, until all its pictures are there'] = await median(
    async () => (await press('Home'), await drawn(), await pictures()),
    1,
  );
  await page.getByText('Checking comfort').waitFor({ state: 'detached' });
  times['Select the next shot'] = await median(() => press('ArrowRight'));
  await press('ControlOrMeta+A');
  times['Approve all, or take that back'] = await median(() => press('Shift+A'), 8);
  await page.getByRole('slider', { name: 'Parallax' }).focus();
  times['Move the default parallax'] = await median(() => press('ArrowRight'));
  times['Fit all'] = await median(async () => {
    await artist.button('Fit all for TV').click();
    await page.getByRole('button', { name: 'Fitted', pressed: true }).waitFor();
  }, 1);
  if (process.argv[2]) await page.screenshot({ path: process.argv[2] });
  await page.close();
  return times;
}

await withTemporaryFolder(async (folder) => {
  const server = await serve(join(folder, 'data'));
  const browser = await launchBrowser();
  try {
    const few = await timesFor(15, browser, server.url, folder);
    const many = await timesFor(1500, browser, server.url, folder);
    const rowOf = (name) => ({
      '15 shots, ms': Math.round(few[name]),
      '1,500 shots, ms': Math.round(many[name]),
      Ratio: Number((many[name] / few[name]).toFixed(1)),
    });
    console.table(Object.fromEntries(Object.keys(few).map((name) => [name, rowOf(name)])));
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
});
