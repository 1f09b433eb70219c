import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { scratchFolder, writeFrames } from '../support/files';
import { startMirror } from '../support/mirror';
import { movingDisc } from '../support/moving-disc';
import { chromiumPath } from '../support/programs';
import { savedShot, useStudio } from './studio';

describe.skipIf(!chromiumPath)('the first draft', () => {
  const path = scratchFolder();
  let mirror;
  beforeAll(async () => void (mirror = await startMirror(path)));
  const studio = useStudio();
  afterAll(() => {
    mirror.close();
    vi.unstubAllEnvs();
  });

  test('one click after an import gives depth, which a region and the curve then direct', async () => {
    const artist = await studio.arrive();
    const { page } = artist;
    const greyAt = async (point) => (await artist.coloursAt([point]))[0][0];
    await writeFrames(path('clip'), [0, 1, 2, 3, 4].map(movingDisc().pictureAt));
    await artist.importFiles(readdirSync(path('clip')).map((name) => path(`clip/${name}`)));
    await page.getByText(/\d+ B · MIT · from 127\.0\.0\.1/).waitFor();
    expect(mirror.ranges).toEqual([]);

    await artist.button('Get Tiny Depth').click();
    await page.locator('[data-mode="depth"]').waitFor();
    await expect.poll(async () => (await greyAt([50, 56])) - (await greyAt([150, 56]))).toBeGreaterThan(100);
    await page.getByRole('region', { name: 'First draft' }).waitFor({ state: 'detached' });

    const before = await greyAt([50, 56]);
    await artist.drag([22, 28], [78, 84]);
    await expect.poll(async () => (await savedShot(artist)).regions[0]?.depth.model).toBe('relief');
    await artist.type('Pull value', -0.3);
    await expect.poll(() => greyAt([50, 56])).toBeCloseTo(before - 76, -1.2);

    await artist.button('Favour the subject').click();
    await page
      .getByRole('button', { name: /^Curve point/ })
      .first()
      .press('Delete');
    expect(await savedShot(artist)).toMatchObject({
      curve: [expect.anything()],
      regions: [expect.anything()],
    });

    await artist.button('Background Map').click();
    await artist.button('Draft depth').click();
    await page.getByRole('radio', { name: /^Every frame.*about \d+ s/ }).waitFor();
  });

  test('once it is installed, a draft of all shots uses it, and fits the stereo to its depth', async () => {
    const artist = await studio.arrive();
    await artist.importFiles(readdirSync(path('clip')).map((name) => path(`clip/${name}`)));
    await artist.button('Draft').click();
    await expect.poll(async () => (await savedShot(artist)).stereoBy, { timeout: 60_000 }).toBe('fit');
    const { depths, shots } = (await artist.stored()).project;
    expect([depths, shots]).toMatchObject([
      [{ name: 'Tiny Depth', first: 0, last: 4 }],
      [{ status: 'drafted', background: { model: 'pixels' } }],
    ]);
    // A shot whose map had not come would be flat, and get the most parallax that a fit gives.
    expect(shots[0].stereo.parallax).toBeLessThan(4);
  });
});
