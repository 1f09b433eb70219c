import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { listPictures } from '@/lib/media/node/folders';
import { readMask } from '@/lib/media/node/mask-files';
import { readPicture } from '@/lib/media/node/picture-files';
import { frameRateFraction } from '@/lib/media/node/picture-footage';
import { writeWholeFile, writeWholeFrames } from '@/lib/media/node/whole-output';
import { scratchFolder } from '../support/files';
import { pixelOf } from '../support/pictures';

const path = scratchFolder();

test.each([
  ['soft grey', 1, Uint8Array.of(0, 127, 128, 255)],
  ['0 and 1', 1, Uint8Array.of(0, 0, 1, 1)],
  ['dim labels', 1, Uint8Array.of(0, 0, 2, 7)],
  ['colour', 3, Uint8Array.of(0, 0, 0, 9, 9, 9, 128, 0, 0, 0, 0, 255)],
  ['alpha', 4, Uint8Array.of(255, 255, 255, 0, 255, 255, 255, 100, 255, 255, 255, 140, 0, 0, 0, 255)],
  ['grey and alpha', 2, Uint8Array.of(255, 0, 255, 100, 255, 200, 255, 255)],
  ['16-bit soft', 1, Uint16Array.of(0, 32000, 33000, 65535)],
  ['16-bit 0 and 1', 1, Uint16Array.of(0, 0, 1, 1)],
])('a mask of %s', async (name, channels, samples) => {
  const space = samples instanceof Uint16Array ? 'grey16' : channels < 3 ? 'b-w' : 'srgb';
  await sharp(samples, { raw: { width: 4, height: 1, channels } })
    .toColourspace(space)
    .toFile(path(`${name}.png`));
  expect([...(await readMask(path(`${name}.png`))).data]).toEqual([0, 0, 1, 1]);
});

test('a photo is turned upright by its EXIF orientation', async () => {
  await sharp(Uint8Array.of(255, 0), { raw: { width: 2, height: 1, channels: 1 } })
    .withMetadata({ orientation: 6 })
    .toFile(path('turned.png'));
  const picture = await readPicture(path('turned.png'));
  expect([picture.width, picture.height, pixelOf(picture, 0, 0)]).toEqual([1, 2, [255, 255, 255]]);
});

test('pictures that sharp lacks are read too', async () => {
  writeFileSync(path('one.ppm'), Buffer.concat([Buffer.from('P6\n1 1\n255\n'), Buffer.of(10, 200, 90)]));
  expect(pixelOf(await readPicture(path('one.ppm')), 0, 0)).toEqual([10, 200, 90]);
});

test('frames are listed in natural order, without strays', async () => {
  mkdirSync(path('frames'));
  for (const name of ['10.png', '2.PNG', '.DS_Store', '._2.png', 'notes.txt', '1.jpg'])
    writeFileSync(path(`frames/${name}`), '');
  expect((await listPictures(path('frames'))).map((file) => basename(file))).toEqual([
    '1.jpg',
    '2.PNG',
    '10.png',
  ]);
});

test('broadcast frame rates are exact fractions', () => {
  expect([23.976, 29.97, 25, 12.5].map(frameRateFraction).map(({ num, den }) => num / den)).toEqual([
    24000 / 1001,
    30000 / 1001,
    25,
    12.5,
  ]);
});

test('a failed write leaves the old file, and no new folders', async () => {
  const failHalfway = async (scratch) => {
    writeFileSync(scratch, 'half');
    throw new Error('disk full');
  };
  writeFileSync(path('old.mp4'), 'whole');
  await expect(writeWholeFile(path('old.mp4'), failHalfway)).rejects.toThrow('disk full');
  await expect(writeWholeFile(path('new/deep/file.mp4'), failHalfway)).rejects.toThrow('disk full');
  expect([readFileSync(path('old.mp4'), 'utf8'), existsSync(path('new'))]).toEqual(['whole', false]);
  expect(readdirSync(path()).filter((name) => name.includes('partial'))).toEqual([]);
});

test('frames replace an earlier, longer run, and nothing else', async () => {
  mkdirSync(path('out'));
  for (const name of ['00000.png', '00001.png', 'mine.png']) writeFileSync(path(`out/${name}`), 'old');
  await writeWholeFrames(path('out'), async (scratch) => writeFileSync(`${scratch}/00000.png`, 'new'));
  expect(readdirSync(path('out')).map((name) => `${name} ${readFileSync(path(`out/${name}`))}`)).toEqual([
    '00000.png new',
    'mine.png old',
  ]);
});
