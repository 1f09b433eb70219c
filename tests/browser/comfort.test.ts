import { beforeAll, describe, expect, test } from 'vitest';
import { chromiumPath } from '../support/programs';
import { savedShot, useStudio } from './studio';

describe.skipIf(!chromiumPath)('judging the stereo of the demo', () => {
  const studio = useStudio();
  let artist, page;
  const colourAt = async (point) => (await artist.coloursAt([point]))[0];

  beforeAll(async () => {
    artist = await studio.arrive();
    ({ page } = artist);
    await page.getByRole('button', { name: 'Open the demo' }).click();
    await artist.waitForFrame(0);
    await artist.goTo(40);
  });

  test('the viewpoint follows the pointer, and filled pixels light up', async () => {
    await artist.view('Look around', 'around');
    // The dark band of the lighthouse lies behind the screen, so it moves the way that the viewer does.
    const bandStart = async () =>
      690 +
      (await artist.coloursAt([...Array(60).keys()].map((x) => [690 + x, 205]))).findIndex(
        ([red]) => red < 70,
      );
    await artist.moveTo([5, 100]);
    await expect.poll(bandStart).toBeLessThan(724);
    await artist.moveTo([955, 100]);
    await expect.poll(bandStart).toBeGreaterThan(732);
    await artist.button('Highlight filled pixels').click();
    await artist.moveTo([955, 100]);
    await expect.poll(async () => (await colourAt([6, 30]))[1]).toBeLessThan(90);
    expect((await colourAt([6, 30]))[0]).toBeGreaterThan(170);
  });

  test('a warning appears with the screen that earns it, and one click mends it', async () => {
    await artist.view('Budget');
    await artist.button('Comfort').click();
    await page.getByText('Every shot is comfortable').waitFor();
    await page.getByRole('img', { name: 'Depth chart' }).waitFor();
    await page.getByText('Far: 1.4% behind').waitFor();
    const skyTint = async () => (([red, green]) => red - green)(await colourAt([100, 30]));
    expect(await skyTint()).toBe(0);
    await artist.button('Cinema').click();
    await page.getByText('The eyes diverge').waitFor();
    await expect.poll(skyTint).toBeGreaterThan(60);
    await artist.button('Fit to budget').click();
    await expect.poll(skyTint).toBe(0);
    await artist.button('Floating window').first().click();
    await page.getByText('Every shot is comfortable').waitFor();
    expect((await savedShot(artist)).stereo.leftWindow).toBeGreaterThan(0.25);
  });
});
