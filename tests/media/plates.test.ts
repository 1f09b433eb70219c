import { mkdirSync } from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { toRec709 } from '@/lib/image/primaries';
import { packingSeenIn } from '@/lib/image/stereo-pair';
import { picturesOf } from '@/lib/media/node/footage';
import { openFootage, openProjectFootage } from '@/lib/media/node/open-footage';
import { writeExr } from '../support/depth-files';
import { ffmpeg, scratchFolder, writeFrames, writePicture } from '../support/files';
import { pictureOf, pixelOf, seededRandom } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const size = { width: 16, height: 8 };

async function cornersOf(footage, from = 0) {
  const corners = [];
  for await (const { content, pts } of picturesOf(footage, from))
    corners.push([
      ...pixelOf(content, 0, 0).slice(0, 3),
      Math.round((1000 * pts * footage.timeBase.num) / footage.timeBase.den),
    ]);
  return corners;
}

describe('EXR frames', () => {
  const flat = (layer, ...lights) =>
    Object.fromEntries(['R', 'G', 'B'].map((name, at) => [layer + name, () => lights[at]]));

  test("are the render's picture in sRGB, by a folder or by a pattern", async () => {
    mkdirSync(path('render'));
    for (const frame of [1001, 1002])
      writeExr(path(`render/shot.${frame}.exr`), size, {
        ...flat('View.AO.', 1, 1, 1),
        ...flat('View.Combined.', 0.18, frame - 1001, Infinity),
      });
    writeExr(path('render/other.1001.exr'), size, flat('', NaN, 0, 0));
    for (const name of ['shot.%04d.exr', 'shot.####.exr', 'shot.#.exr', 'shot.%d.exr']) {
      const footage = await openFootage(path(`render/${name}`), 25);
      expect([footage.bits, await cornersOf(footage)]).toEqual([
        10,
        [
          [118, 0, 255, 0],
          [118, 255, 255, 40],
        ],
      ]);
      expect(footage.notices).toEqual([expect.stringContaining('linear light')]);
    }
    writeExr(path('render/other.1002.exr'), size, flat('', 0, 0, 0));
    expect((await openFootage(path('render'), 25)).notices[1]).toMatch(/holds 2 runs .* other\.%04d\.exr/);
    await expect(openFootage(path('render/shot.#####.exr'), 25)).rejects.toThrow(
      'is named as shot.#####.exr',
    );
  });

  test('are brought from ACEScg to Rec. 709', async () => {
    // The matrix that the ACES configuration of OpenColorIO gives.
    const published = [1.70505, -0.62179, -0.08326, -0.13026, 1.1408, -0.01055, -0.024, -0.12897, 1.15297];
    expect(toRec709([0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767])).toEqual(
      published.map((value) => expect.closeTo(value, 4)),
    );
    const file = writeExr(path('aces.exr'), size, flat('', 0.6131, 0.0702, 0.0206), {
      colorInteropID: 'lin_ap1_scene',
    });
    expect(await cornersOf(await openFootage(file, 25))).toEqual([[255, 0, 0, 0]]);
  });
});

describe('a picture that moves', () => {
  const greys = [40, 120, 200];
  const pictures = greys.map((grey) => pictureOf(16, 8, () => [grey, grey, grey]));

  test('in WebP has its frames at their own times, but stays a photo in a project from before', async () => {
    const pages = Buffer.concat(pictures.map(({ data }) => Buffer.from(data)));
    await sharp(pages, { raw: { width: 16, height: 24, pageHeight: 8, channels: 4 } })
      .webp({ lossless: true, delay: [50, 250, 80] })
      .toFile(path('a.webp'));
    const footage = await openFootage(path('a.webp'), 25);
    expect(await cornersOf(footage, 1)).toEqual([
      [120, 120, 120, 50],
      [200, 200, 200, 300],
    ]);
    expect([footage.frameCount, footage.secondsAt(3)]).toEqual([3, 0.38]);
    expect(
      (await openProjectFootage(path('a.webp'), { framesPerSecond: 25, frameCount: 1 })).frameCount,
    ).toBe(1);
  });

  test.skipIf(!ffmpegPath)('in PNG has them too', async () => {
    await writeFrames(path('greys'), pictures);
    ffmpeg('-framerate', 10, '-i', path('greys/%d.png'), '-f', 'apng', path('a.png'));
    expect(await cornersOf(await openFootage(path('a.png'), 25))).toEqual(
      greys.map((grey, at) => [grey, grey, grey, 100 * at]),
    );
  });
});

test.each([
  ['right', 32, (x) => x >= 16],
  ['left', 34, (x) => x < 17],
])('RGB-D with its depth on the %s gives the other half', async (depthHalf, width, isDepth) => {
  await writePicture(
    path('rgbd.png'),
    pictureOf(width, 8, (x) => (isDepth(x) ? [x, x, x] : [200, 30, 90])),
  );
  const footage = await openFootage(path('rgbd.png'), 25, { depthHalf: 'auto' });
  expect([footage.reading, footage.size.width, await cornersOf(footage)]).toEqual([
    { depthHalf },
    width / 2,
    [[200, 30, 90, 0]],
  ]);
});

describe('stereo with no tags', () => {
  const random = seededRandom(5);
  const levels = Array.from({ length: 90 * 90 }, () => 255 * random());
  const scene = (x, y) => Array(3).fill(levels[90 * Math.floor(y / 6) + Math.floor(x / 6)]);

  test.each([
    ['side by side', (x, y) => scene((x % 200) + (x < 200 ? 0 : y >> 6), y)],
    ['top and bottom', (x, y) => scene(x + (y < 120 ? 0 : 8), y % 120)],
    ['flat', scene],
    [undefined, (x) => Array(3).fill(x % 50 < 25 ? 30 : 220)],
    [undefined, () => [0, 0, 0]],
  ])('is seen as %s', (packing, colourAt) =>
    expect(packingSeenIn(pictureOf(400, 240, colourAt))).toBe(packing),
  );
});
