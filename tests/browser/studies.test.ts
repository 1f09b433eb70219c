import AxeBuilder from '@axe-core/playwright';
import { describe, expect, test } from 'vitest';
import { relievo, writePicture } from '../support/files';
import { disc, movingPicture, ORANGE } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { useStudio } from './studio';

// Every vote here is made up.

const NAME = '=HYPERLINK("x")<img src=x onerror=alert(1)>';

describe.skipIf(!chromiumPath)('comparisons and viewing tests', () => {
  const studio = useStudio();
  let artist, page, api;
  const post = async (route, body) =>
    (await fetch(`${studio.server.url}/api/${route}`, { method: 'POST', body: JSON.stringify(body) })).json();
  const seriousFaults = async () =>
    (await new AxeBuilder({ page }).analyze()).violations
      .filter(({ impact }) => ['serious', 'critical'].includes(impact))
      .map(({ id }) => id);

  test('a project is compared, with plots, a wipe and a magnifier', async () => {
    await writePicture(studio.path('ball.png'), movingPicture(192, 128, 0, [[disc(90, 70, 30), ORANGE, 0]]));
    artist = await studio.arrive();
    page = artist.page;
    await artist.importFiles(studio.path('ball.png'));
    await artist.button('Compare export settings').click();
    await artist.button('Outlines').click();
    await artist.button('Compare').click();
    expect(await artist.alert()).toMatch(/ball has no outlines/);
    await artist.button('Depth maps').click();
    await artist.button('Compare').click();
    await page.getByRole('combobox', { name: 'Right picture' }).selectOption({ label: 'x265, QP 41' });
    const plot = page.getByRole('img', { name: 'Plot: Synthesized views' });
    await expect.poll(() => plot.evaluate((image) => image.naturalWidth)).toBe(600);

    const stage = page.getByRole('application');
    const { width, height } = await stage.boundingBox();
    await stage.click({ position: { x: width / 4, y: height / 2 } });
    expect(Number(await page.getByRole('slider', { name: 'Wipe' }).inputValue())).toBeCloseTo(0.25, 1);
    const magnifier = page.getByRole('img', { name: 'Right magnifier' });
    const glass = await magnifier.boundingBox();
    const enlarged = await magnifier.locator('img').boundingBox();
    expect(enlarged.width).toBe(4 * 192);
    expect(enlarged.x + enlarged.width / 4).toBeCloseTo(glass.x + glass.width / 2, -1);
    expect(await magnifier.locator('img').getAttribute('src')).toContain('x265-qp-41.png');
    expect(await seriousFaults()).toEqual([]);
  });

  test('a test is built from it, and a viewer sees A, B, A and B on mid grey', async () => {
    await page.getByRole('link', { name: 'Viewing tests' }).click();
    await page.getByRole('checkbox').check();
    await page.getByLabel('Name').fill(NAME);
    for (const field of ['Seconds a label', 'Seconds a picture']) await page.getByLabel(field).fill('0.1');
    await artist.button('Build the test').click();
    await page.getByRole('link', { name: NAME }).click();
    await page.getByRole('link', { name: 'Seat a viewer' }).click();
    await page.getByLabel('Your name').fill(NAME);
    api = new URL(page.url()).pathname.slice(1, -'/view'.length);
    await page.locator('main').evaluate((main) => {
      window.seen = [];
      const note = () =>
        window.seen.push(
          main.querySelector('img')?.src.match(/reference|test/)[0] ?? main.querySelector('h1')?.textContent,
        );
      new MutationObserver(note).observe(main, { childList: true, subtree: true });
    });
    await artist.button('Begin').click();
    await page.getByText('Round 1 of 28').waitFor();
    expect((await page.evaluate(() => window.seen)).filter(Boolean).slice(-9, -1).join()).toBe(
      'A,reference,B,test,A,reference,B,test',
    );
    expect(await page.locator('main').evaluate((main) => getComputedStyle(main).backgroundColor)).toBe(
      'rgb(128, 128, 128)',
    );
    expect(await artist.button('Vote').isDisabled()).toBe(true);
    await page.getByRole('slider').fill('45');
    expect(await page.getByRole('status').innerText()).toBe('45 · Slightly annoying');
    expect(await seriousFaults()).toEqual([]);
    await artist.button('Vote').click();
    await page.getByText('Round 2 of 28').waitFor();
  });

  test('an interrupted viewer goes on, and each viewer has an order of their own', async () => {
    await page.reload({ waitUntil: 'networkidle' });
    await page.getByLabel('Your name').fill(NAME);
    await artist.button('Begin').click();
    await page.getByText('Round 2 of 28').waitFor();
    const orderOf = async (name) =>
      (await post(`${api}/viewers`, { name })).rounds.map(({ stimulus }) => stimulus);
    const first = await orderOf('Synthetic 1');
    expect(await orderOf('Synthetic 1')).toEqual(first);
    expect(await orderOf('Synthetic 2')).not.toEqual(first);
    expect(first.toSorted((a, b) => a - b)).toEqual([...Array(28).keys()]);
  });

  test('results count those who finished and agree, and names stay text', async () => {
    for (const viewer of [1, 2, 3, 4, 5, 6]) {
      const { viewerId, rounds } = await post(`${api}/viewers`, { name: `Synthetic ${viewer}` });
      for (const { stimulus } of rounds)
        await post(`viewers/${viewerId}/votes`, {
          stimulus,
          score: viewer === 6 ? 0 : 87 - 15 * (stimulus % 4) + viewer,
        });
      expect((await post(`viewers/${viewerId}/votes`, { stimulus: 28, score: 1 })).error).toMatch(
        /no picture 28/,
      );
    }
    await page.goto(`${studio.server.url}/${api}`);
    const rowsOf = (name) => page.getByRole('region', { name }).locator('tbody tr');
    await rowsOf('Viewers').first().waitFor();
    expect((await rowsOf('Viewers').allInnerTexts()).filter((row) => !row.includes('Counted'))).toEqual([
      `${NAME}\tNot finished\t1\t–`,
      'Synthetic 6\tScreened out\t28\t28',
    ]);
    expect(await rowsOf('Mean opinion scores').first().innerText()).toMatch(
      /Imperceptible\t.*\t90\.0\t± 2\.0$/,
    );
    await expect
      .poll(() => page.getByRole('img', { name: 'Plot: ball' }).evaluate((image) => image.naturalWidth))
      .toBe(600);
    const votes = await (await fetch(`${studio.server.url}/api/${api}/file?file=votes.csv`)).text();
    expect(votes.split('\n')[1]).toMatch(/^"'=HYPERLINK\(""x""\)<img .*,no,ball,.*,45$/);
  });

  test('the command line builds one too', async () => {
    relievo('compare', 'stereo', studio.path('ball.png'), '-o', studio.path('evidence/'));
    const { id } = JSON.parse(
      relievo('study', studio.path('evidence'), '--name', 'Stereo', '--data', studio.path('data'), '--json')
        .stdout,
    );
    expect(await post(`studies/${id}/viewers`, { name: 'Synthetic' })).toMatchObject({
      labelSeconds: 1.5,
      pictureSeconds: 7,
      rounds: { length: 24 },
    });
  });
});
