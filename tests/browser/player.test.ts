import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { cueMethods } from '@/lib/codec/contours';
import { ffmpeg, readGrey, readGreyFrames, relievo, writeFrames } from '../support/files';
import { BLUE, maskOf, ORANGE } from '../support/pictures';
import { chromiumPath, ffmpegPath } from '../support/programs';
import { wobblingMasks, wobblingPictures } from '../vectors/masks';
import { ballAt, FRAMES, HEIGHT, NUMBER_SQUARES, numberIn, WIDTH, writeClip } from './clip';
import { giveOddDecoder } from './odd-decoders';
import { useStudio } from './studio';

describe.skipIf(!chromiumPath)('the player', () => {
  const studio = useStudio();
  const { path } = studio;
  let artist, page;
  const coloursAt = (points) =>
    page
      .locator('canvas')
      .evaluate(
        (canvas, places) =>
          places.map(([x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]),
        points,
      );
  const shownFrame = async () => Number(await page.locator('canvas').getAttribute('data-frame'));

  async function setLayout(id) {
    await page.getByLabel('Layout').selectOption(id);
    await page.locator(`canvas[data-layout="${id}"]`).waitFor();
  }

  async function seek(frame) {
    await page.getByRole('slider', { name: 'Position' }).fill(String(frame));
    await artist.waitForFrame(frame);
  }

  beforeAll(async () => {
    const masks = await writeFrames(
      path('ball'),
      [...Array(FRAMES).keys()].map((frame) => maskOf(WIDTH, HEIGHT, ballAt(frame))),
    );
    relievo(
      'convert',
      await writeClip(path('clip.mp4')),
      '--masks',
      masks,
      '--parallax',
      5,
      '-o',
      path('cues.mp4'),
    );
    await writeFrames(path('wobbling'), wobblingMasks);
    await writeFrames(path('pictures'), wobblingPictures);
    artist = await studio.arrive('/player');
    ({ page } = artist);
    await artist.choose('Open a file', path('cues.mp4'));
    await artist.waitForFrame(0);
  });

  test.each(['depth', 'sbs'])("its %s picture is the command line's, wherever it seeks", async (format) => {
    relievo('decode', path('cues.mp4'), '--format', format, '--bits', 8, '-o', path(`${format}/`));
    await setLayout(format);
    for (const frame of [50, 25, 59, 3]) {
      await seek(frame);
      await page.locator('canvas[data-draft=false]').waitFor();
      const shown = await readGrey(
        Buffer.from(
          (await page.locator('canvas').evaluate((canvas) => canvas.toDataURL())).split(',')[1],
          'base64',
        ),
      );
      const { data, width } = await readGrey(path(`${format}/${String(frame).padStart(5, '0')}.png`));
      // The two convert from YUV with different chroma filters, so edges differ a little.
      expect(shown.width).toBe(width);
      expect(
        data.reduce((sum, value, at) => sum + Math.abs(value - shown.data[at]), 0) / data.length,
      ).toBeLessThan(1);
    }
  });

  test('the viewer can change the depth and the distance, and go back', async () => {
    const slider = (name) => page.getByRole('slider', { name });
    await setLayout('left');
    await slider('Depth').fill('0');
    await seek(42);
    expect(numberIn(await coloursAt(NUMBER_SQUARES))).toBe(42);
    await slider('Distance').fill('50');
    await slider('Depth').fill('200');
    await expect.poll(async () => numberIn(await coloursAt(NUMBER_SQUARES))).toBe(42 >> 1);
    await artist.button("Back to the artist's settings").click();
    expect([await slider('Depth').inputValue(), await slider('Distance').inputValue()]).toEqual(['100', '0']);
  });

  test('goes full screen, where every layout for viewing is on offer', async () => {
    await artist.button('Full screen').click();
    await expect.poll(() => page.evaluate(() => document.fullscreenElement?.tagName)).toBe('RELIEVO-PLAYER');
    for (const id of ['anaglyph', 'half-sbs', 'tb', 'half-tb', 'cross', 'rows', 'wiggle', 'right', 'left'])
      await setLayout(id);
    await page.mouse.move(200, 200);
    await artist.button('Full screen').click();
    await expect.poll(() => page.evaluate(() => document.fullscreenElement)).toBe(null);
  });

  test('plays with its sound, from where the viewer clicks', async () => {
    const track = await page.getByRole('slider', { name: 'Position' }).boundingBox();
    await page.mouse.click(track.x + track.width / 3, track.y + track.height / 2);
    await artist.waitForFrame(20);
    await artist.button('Play').click();
    await expect.poll(shownFrame).toBeGreaterThan(24);
    await expect
      .poll(() =>
        page.locator('audio').evaluate((audio) => !audio.paused && audio.webkitAudioDecodedByteCount > 0),
      )
      .toBe(true);
    await artist.button('Pause').click();
    expect(await page.locator('audio').evaluate((audio) => [audio.paused, audio.played.start(0)])).toEqual([
      true,
      expect.closeTo(20 / 12, 1),
    ]);
  });

  /** The region stands low in the picture, so it is all one depth, and nearer than the top of the background. */
  async function upperMaskIn(file, frame) {
    await artist.choose('Open a file', file);
    await page.getByRole('heading', { name: basename(file) }).waitFor();
    await page.locator('canvas[data-frame="0"][data-layout="anaglyph"]').waitFor();
    await setLayout('depth');
    await seek(frame);
    const depths = await page.locator('canvas').evaluate((canvas) => [
      ...canvas
        .getContext('2d')
        .getImageData(0, 0, 160, 70)
        .data.filter((_, at) => at % 4 === 0),
    ]);
    return depths.map((depth) => +(depth === depths[60 * 160 + 73]));
  }
  const upperPart = ({ data }) => [...data.subarray(0, 160 * 70)];

  test.each(cueMethods.names)('Chromium decodes %s to the very masks that Node coded', async (method) => {
    relievo(
      'convert',
      path('pictures'),
      '--masks',
      path('wobbling'),
      '--contours',
      method,
      '-o',
      path(`${method}.mp4`),
    );
    expect(await upperMaskIn(path(`${method}.mp4`), 11)).toEqual(upperPart(wobblingMasks[11]));
  });

  test('Chromium and Node find the same paths between loose control points', async () => {
    relievo('decode', 'tests/vectors/loose-points.mp4', '--format', 'masks', '-o', path('loose/'));
    expect(await upperMaskIn('tests/vectors/loose-points.mp4', 11)).toEqual(
      upperPart(await readGrey(path('loose/00011.png'))),
    );
  });

  test.skipIf(!ffmpegPath)('outlines are read through the frames that an edit list hides', async () => {
    ffmpeg('-ss', 0.2, '-i', 'tests/vectors/auto.mp4', '-c', 'copy', path('trimmed.mp4'));
    expect(await upperMaskIn(path('trimmed.mp4'), 5)).toEqual(upperPart(wobblingMasks[11]));
  });

  test.each(['crowded', 'layers'])(
    'Chromium decodes the maps of %s.mp4 to the very levels that Node does',
    async (name) => {
      relievo(
        'decode',
        `tests/vectors/${name}.mp4`,
        '--format',
        'depth',
        '--bits',
        8,
        '-o',
        path(`${name}/`),
      );
      const maps = await readGreyFrames(path(name));
      await artist.choose('Open a file', `tests/vectors/${name}.mp4`);
      await page.getByRole('heading', { name: `${name}.mp4` }).waitFor();
      await page.locator(`canvas[width="${maps[0].width}"][data-layout="anaglyph"]`).waitFor();
      await setLayout('depth');
      for (const frame of [8, 2, maps.length - 1, 14]) {
        await seek(frame);
        const levels = await page.locator('canvas').evaluate((canvas) => [
          ...canvas
            .getContext('2d')
            .getImageData(0, 0, canvas.width, canvas.height)
            .data.filter((_, at) => at % 4 === 0),
        ]);
        expect(levels).toEqual([...maps[frame].data]);
      }
    },
  );

  /** The anaglyph of a saturated colour is tens of levels from it. */
  async function expectTrueColours(point, colour) {
    await page.locator('canvas[data-layout="anaglyph"][data-draft=false]').waitFor();
    const [shown] = await coloursAt([point]);
    expect(Math.max(...colour.map((level, channel) => Math.abs(level - shown[channel])))).toBeLessThan(16);
  }

  test('a damaged GOP plays flat in its true colours with a note, and the next recovers', async () => {
    const bytes = readFileSync(path('cues.mp4'));
    bytes[bytes.indexOf('Reliev') + 30] ^= 0x55;
    writeFileSync(path('damaged.mp4'), bytes);
    await artist.choose('Open a file', path('damaged.mp4'));
    expect(await artist.alert()).toMatch(/^This part plays flat, because the file is damaged here/);
    await expectTrueColours([400, 160], BLUE);
    await seek(30);
    expect(await page.locator('main [role=alert]').count()).toBe(0);
    const [anaglyph] = await coloursAt([[400, 160]]);
    expect(Math.max(...BLUE.map((level, channel) => Math.abs(level - anaglyph[channel])))).toBeGreaterThan(
      16,
    );
  });

  test.each([
    ['clip.mp4', 'clip.mp4 has no depth cues'],
    ['tone.wav', 'tone.wav has no video, only sound'],
    ['ball/0.png', '0.png is not a video'],
  ])('%s gets a message that names the cause', async (file, message) => {
    await artist.choose('Open a file', path(file));
    await expect.poll(() => artist.alert()).toContain(message);
  });

  test.each([{ format: 'BGRX' }, { format: 'NV12', fullRange: true, isDecodeOrder: true }])(
    'through a decoder with %j, default outlines play in 3D, and those that read the picture say why not',
    async (habits) => {
      artist = await studio.arrive('/player');
      ({ page } = artist);
      await giveOddDecoder(page.context(), habits);
      expect(await upperMaskIn('tests/vectors/fast.mp4', 11)).toEqual(upperPart(wobblingMasks[11]));
      expect(await page.locator('main [role=alert]').count()).toBe(0);
      await artist.choose('Open a file', 'tests/vectors/auto.mp4');
      expect(await artist.alert()).toMatch(/^This video plays flat in this browser\. Open it in Chrome/);
      await expectTrueColours([80, 60], ORANGE);
    },
  );
});
