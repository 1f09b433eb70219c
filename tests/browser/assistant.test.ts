import { writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { readGreyFrames, relievo, writeFrames } from '../support/files';
import { writeOnnx } from '../support/onnx';
import { samplePerson } from '../support/people';
import { disc, pictureOf, texture } from '../support/pictures';
import { chromiumPath } from '../support/programs';
import { savedShot, useStudio } from './studio';

describe.skipIf(!chromiumPath)('learned models in the editor', () => {
  const studio = useStudio();
  const { path } = studio;

  async function editing(name, pictures) {
    const artist = await studio.arrive();
    artist.requests = [];
    artist.page.context().on('request', (request) => artist.requests.push(request.url()));
    await artist.importFiles(
      (await readdir(await writeFrames(path(name), pictures))).map((file) => path(`${name}/${file}`)),
    );
    return artist;
  }

  test('Find subjects adds a region with a face that can be corrected, and fetches nothing from elsewhere', async () => {
    const artist = await editing(
      'face',
      await Promise.all([0, 10, 20].map((left) => samplePerson('face', { left }))),
    );
    expect(artist.requests.filter((url) => url.includes('/learned/'))).toEqual([]);
    await artist.button('Find subjects').click();
    await artist.page.getByRole('button', { name: 'Person 1 Face' }).waitFor();
    const [{ depth }] = (await savedShot(artist)).regions;
    expect(depth.keys.x.at(-1).value - depth.keys.x[0].value).toBeCloseTo(20 / 400, 1);
    await artist.type('Turn value', 60);
    await expect
      .poll(async () => (await savedShot(artist)).regions[0].depth.keys.turn[0])
      .toEqual({ frame: 0, value: 60 });
    await artist.button('Place on the person').click();
    await expect.poll(() => artist.valueOf('Turn')).toBe(depth.keys.turn[0].value);
    expect(artist.requests.filter((url) => !url.replace(/^blob:/, '').startsWith(studio.server.url))).toEqual(
      [],
    );
  });

  test("an ONNX model's depth can be painted over and fitted", async () => {
    const ball = (frame) =>
      pictureOf(320, 180, (x, y) => [
        disc(100 + 3 * frame, 90, 40)(x, y) ? 230 : 30,
        texture(x - 3 * frame, y),
        90,
      ]);
    const artist = await editing('ball', [0, 1, 2, 3].map(ball));
    const { page } = artist;
    const greyAt = async (point) => (await artist.coloursAt([point]))[0][0];
    writeFileSync(path('notes.onnx'), 'not a model');
    await artist.button('Draft depth').click();
    await artist.choose('Use your own model', path('notes.onnx'));
    await artist.button('Start').click();
    await page.getByRole('dialog').getByText('notes.onnx cannot be loaded as an ONNX model').waitFor();

    await artist.choose('Use your own model', writeOnnx(path('red.onnx')));
    await page.getByLabel('Kind of model').selectOption('other');
    await artist.type('Input size value', 84);
    await artist.button('Disparity').click();
    await page.getByText('Run in this browser').click();
    await artist.button('Start').click();
    await page.getByText('red.onnx on WebAssembly, for frames 0 to 3').waitFor();
    await artist.view('Depth');
    await expect.poll(async () => (await greyAt([100, 90])) - (await greyAt([250, 90]))).toBeGreaterThan(200);

    await page.keyboard.press('r');
    await artist.button('Set').click();
    await artist.type('Brush value', 30);
    await artist.drag([250, 60], [250, 120]);
    await expect.poll(() => greyAt([250, 90])).toBeCloseTo(178, -1);
    await expect
      .poll(async () => (await savedShot(artist)).background.paint?.[0].track?.at(-1).numbers[0])
      .toBeCloseTo(9, -0.3);
    relievo(
      'export',
      (await artist.stored()).id,
      '--data',
      path('data'),
      '--format',
      'depth',
      '-o',
      path('painted/'),
    );
    const { data } = (await readGreyFrames(path('painted')))[3];
    expect([109, 243, 259].map((x) => data[90 * 320 + x])).toEqual(
      [230, 12, 178].map((level) => expect.closeTo(level, -1.4)),
    );

    await artist.button('Fit to this depth').click();
    await page
      .getByRole('row', { name: /Use stage 0\.\d+ [\d.]+ px (\d+ bytes|Nothing)$/ })
      .getByRole('button')
      .click();
    await expect.poll(async () => (await savedShot(artist)).background).toMatchObject({ model: 'stage' });
    expect((await savedShot(artist)).background.paint).toBeUndefined();
  });
});
