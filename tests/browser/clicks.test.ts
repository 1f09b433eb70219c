import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { decodeMask } from '@/lib/codec/stored-mask';
import { base64ToBytes } from '@/lib/project/mask-library';
import { apiOf } from '../support/api';
import { scratchFolder } from '../support/files';
import { startMaskMirror } from '../support/mask-model';
import { iou, maskOf } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { ballAt, crate, HEIGHT, WIDTH, writeClip } from './clip';
import { savedShot, useStudio } from './studio';

describe.skipIf(!chromiumPath)('the mask model', () => {
  let mirror;
  const mirrorPath = scratchFolder();
  // The server takes its store from the environment that it starts in.
  beforeAll(async () => void (mirror = await startMaskMirror(mirrorPath)));
  const studio = useStudio();
  const { send } = apiOf(() => studio.server.url);
  const scoreOf = (mask, shape) => iou(mask, maskOf(WIDTH, HEIGHT, shape));
  afterAll(() => {
    mirror.close();
    vi.unstubAllEnvs();
  });

  test('is fetched from the click tool, outlines two subjects with a click each, and tracks them', async () => {
    const artist = await studio.arrive();
    const { page } = artist;
    await artist.importFiles(await writeClip(studio.path('clip.mp4')));
    const project = `projects/${page.url().split('/').at(-1)}`;
    const crop = { frame: 0, box: { left: 0, top: 0, width: WIDTH, height: HEIGHT } };
    const refusalOf = async (route, body) => (await (await send('POST', route, body)).json()).error;
    expect(await refusalOf(`${project}/embeddings`, { crop })).toContain('No mask model is installed');

    await page.keyboard.press('q');
    await artist.button('Get the mask model').click();
    await artist.button('Download').click();
    await artist.button('Remove').waitFor({ timeout: 90_000 });
    await page.keyboard.press('Escape');
    await artist.goTo(56);
    await page.keyboard.press('t');
    await artist.moveTo([166, 150]);
    const opacityAtRim = async () =>
      Math.max(
        ...(
          await artist.coloursAt(
            [
              [115.5, 150],
              [116, 150],
            ],
            2,
          )
        ).map((colour) => colour[3]),
      );
    await expect.poll(opacityAtRim, { timeout: 60_000 }).toBeGreaterThan(100);
    await artist.click([166, 150]);
    await page.getByRole('button', { name: 'Region 1 Planar' }).waitFor();
    await page.keyboard.press('Escape');
    await artist.click([370, 160]);
    await page.getByRole('button', { name: 'Region 2 Planar' }).waitFor();
    const { maskOf: keyOf } = await savedShot(artist);
    expect([scoreOf(keyOf(0), ballAt(56)) > 0.97, scoreOf(keyOf(1), crate) > 0.97]).toEqual([true, true]);

    await artist.goTo(48);
    expect(await page.getByTestId('untracked').innerText()).toContain(
      'Not tracked here yet: Region 1, Region 2',
    );
    const asked = page
      .context()
      .waitForEvent('request', (request) => request.postData()?.includes('wantsFeatures'));
    await page.keyboard.press('t');
    await asked;
    await page.getByRole('button', { name: 'Region 1 Planar' }).click();
    const trackedAt48 = async () => (await artist.stored()).tracked.filter(({ frame }) => frame === 48);
    await expect.poll(trackedAt48, { timeout: 200_000, interval: 1000 }).toHaveLength(2);
    const masks = (await trackedAt48()).map(({ mask }) => decodeMask(base64ToBytes(mask)));
    for (const shape of [ballAt(48), crate])
      expect(Math.max(...masks.map((mask) => scoreOf(mask, shape)))).toBeGreaterThan(0.95);
    expect(await page.getByTestId('untracked').count()).toBe(0);
    await page.close();

    expect(await refusalOf(`${project}/embeddings`, { crop: { ...crop, frame: 60 } })).toContain(
      'has no frame 60',
    );
    expect(
      await refusalOf(`${project}/prompts`, {
        crop: { frame: 0, box: { ...crop.box, left: 1 } },
        clicks: [],
      }),
    ).toContain('beyond the picture');
    expect(await refusalOf(`${project}/prompts`, { crop, clicks: [], logits: 'AAAA' })).toContain(
      '256 by 256',
    );
    expect(await refusalOf('projects/gone/prompts', { crop, clicks: [] })).toContain('There is no project');
  }, 400_000);
});
