import { expect, test } from 'vitest';
import { BarFinder } from '@/lib/image/bars';
import { readGreyFrames, relievo, scratchFolder, writeFrames } from '../support/files';
import { disc, maskOf, pictureOf, rectangle, texture } from '../support/pictures';

const WIDTH = 160;
const HEIGHT = 96;
const path = scratchFolder();
const framed = (isInside, shift = 0) =>
  pictureOf(WIDTH, HEIGHT, (x, y) => Array(3).fill(isInside(x, y) ? 60 + texture(x + shift, y) / 2 : 0));

function activeIn(...shapes) {
  const finder = new BarFinder({ width: WIDTH, height: HEIGHT });
  for (const shape of shapes) finder.add(framed(shape));
  return finder.activeArea();
}

test('bars are found through a black frame and a subtitle, and a dark scene has none', () => {
  const letterbox = rectangle(0, 14, WIDTH, 68);
  const subtitled = (x, y) => letterbox(x, y) || rectangle(60, 88, 40, 5)(x, y);
  expect(activeIn(() => false, subtitled)).toEqual({ left: 0, top: 14, width: WIDTH, height: 68 });
  expect(activeIn(letterbox, () => true)).toBeUndefined();
  for (const card of [rectangle(50, 20, 60, 56), rectangle(40, 24, 80, 48), rectangle(70, 0, 20, HEIGHT)])
    expect(activeIn(card)).toBeUndefined();
  expect(activeIn(disc(80, 48, 40))).toBeUndefined();
  expect(activeIn(rectangle(0, 30, WIDTH, 66))).toBeUndefined();
});

test('bars are found though compression rings into them, and a picture that fades out has none', () => {
  const letterbox = rectangle(0, 14, WIDTH, 68);
  const ringing = (x, y) => letterbox(x, y) || (y >= 8 && y < 88 && x % 8 === 0);
  expect(activeIn(letterbox, ringing)).toEqual({ left: 0, top: 14, width: WIDTH, height: 68 });
  const fading = (x, y) => x % 20 < Math.min(y, HEIGHT - 1 - y) - 6;
  expect(activeIn(fading)).toBeUndefined();
});

test.each([
  ['letterbox', rectangle(0, 16, WIDTH, 64)],
  ['pillarbox', rectangle(16, 0, 128, HEIGHT)],
])('a %s stays black and on the screen, and nothing is filled from it', async (name, isInside) => {
  await writeFrames(
    path(name),
    [0, 1, 2].map((frame) => framed(isInside, frame)),
  );
  await writeFrames(path(`${name} masks`), Array(3).fill(maskOf(WIDTH, HEIGHT, disc(30, 70, 22))));
  const source = [path(name), '--masks', path(`${name} masks`), '--parallax', 10, '--convergence', 0.4];
  relievo('convert', ...source, '--crf', 10, '-o', path(`${name}.mp4`));
  const written = async (...words) => (
    relievo(...words, '-o', path('out/')),
    (await readGreyFrames(path('out')))[1].data
  );
  const wrongIn = (levels) =>
    levels.filter((level, at) => level > 30 !== isInside(at % WIDTH, Math.floor(at / WIDTH))).length;
  expect(wrongIn(await written('convert', ...source, '--format', 'left'))).toBe(0);
  expect(wrongIn(await written('decode', path(`${name}.mp4`), '--format', 'right'))).toBe(0);
  const depth = await written('decode', path(`${name}.mp4`), '--format', 'depth', '--bits', 8);
  expect(new Set(depth.filter((_, at) => !isInside(at % WIDTH, Math.floor(at / WIDTH))))).toEqual(
    new Set([102]),
  );
  expect((await written('convert', ...source, '--no-bars', '--format', 'depth', '--bits', 8))[0]).not.toBe(
    102,
  );
});
