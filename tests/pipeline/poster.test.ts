import { expect, test } from 'vitest';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { posterOf } from '@/lib/pipeline/files/poster';
import { pictureOf } from '../support/pictures';

/** `levelAt` gives a frame's brightness at a column. The blue of the first pixel says which frame was taken. */
async function posterFrame(levelAt, transitions = []) {
  const footage = pictureFootage(
    { name: 'Film', size: { width: 32, height: 16 }, frameCount: 101, framesPerSecond: 24 },
    (frame) =>
      pictureOf(32, 16, (x, y) => [
        levelAt(frame, x),
        levelAt(frame, x),
        x + y === 0 ? frame : levelAt(frame, x),
      ]),
  );
  return (await posterOf(footage, { frameCount: 101, cuts: [], transitions })).data[2];
}

test('a poster is the first frame, unless that is black, white, a title on black or in a fade', async () => {
  expect(await posterFrame((_, x) => 8 * x)).toBe(0);
  expect(
    await posterFrame((frame, x) =>
      frame < 5 ? 0 : frame < 20 ? 255 : frame < 30 ? 255 * (x === 9) : 8 * x,
    ),
  ).toBe(50);
  expect(
    await posterFrame((_, x) => 8 * x, [{ kind: 'fade', first: 0, last: 12, blank: { first: 0, last: 0 } }]),
  ).toBe(25);
});

test('of footage that is dark throughout, it is the frame with most in it', async () => {
  expect(await posterFrame((frame, x) => (frame === 75 ? x / 2 : 0))).toBe(75);
});
