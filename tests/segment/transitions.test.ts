import { expect, test } from 'vitest';
import { cloudyNoise } from '@/lib/demo/paint';
import { mix } from '@/lib/image/geometry';
import { planeOf, samplePlane } from '@/lib/image/plane';
import { TransitionFinder } from '@/lib/segment/transitions';
import { cutsWith } from '@/lib/segment/transitions/transition';

const size = { width: 160, height: 90 };
const clouds = planeOf({ width: 400, height: 400 }, (at) => cloudyNoise((at % 400) / 12, at / 400 / 12, 3));
const world = (part) => (x, y) => samplePlane(clouds, x + 5, y + 200 * part - 150);
const first = (frame, x, y) => world(1)(x + frame, y);
const second = (frame, x, y) => 0.1 + 0.8 * world(2)(x, y - frame / 2);
/** From 0 on the frame before `from` to 1 on the frame after `to`. */
const ramp = (frame, from, to) => Math.min(1, Math.max(0, (frame - from + 1) / (to - from + 2)));

function transitionsIn(frameCount, lumaAt) {
  const finder = new TransitionFinder(24);
  for (let frame = 0; frame < frameCount; frame++) {
    const levelAt = (at) => lumaAt(frame, at % size.width, Math.floor(at / size.width));
    finder.add(
      frame,
      planeOf(size, (at) => Math.round(16 + 219 * levelAt(at)) / 255),
    );
  }
  return finder.finish();
}

test.each([
  [8, 12],
  [6, 29],
])('a dissolve between moving shots is found from frame %i to %i', (from, to) => {
  const found = transitionsIn(to + 7, (...at) => {
    const share = ramp(at[0], from, to);
    return (1 - share) * first(...at) + share * second(...at);
  });
  expect(found.map(({ kind }) => kind)).toEqual(['dissolve']);
  expect(Math.abs(found[0].first - from) + Math.abs(found[0].last - to)).toBeLessThanOrEqual(2);
});

test.each([0, 1])('a fade through a blank of %i is found, with its blank frames', (blank) => {
  const found = transitionsIn(40, (frame, x, y) => {
    const level = frame < 20 ? 1 - ramp(frame, 6, 15) : ramp(frame, 20, 31);
    return blank + level * ((frame < 20 ? first : second)(frame, x, y) - blank);
  });
  expect(found).toEqual([{ kind: 'fade', first: 6, last: 31, blank: { first: 16, last: 19 } }]);
  expect(cutsWith([17, 35], found, 40)).toEqual([20, 35]);
});

test('fades at the ends of the footage start no shot', () => {
  const found = transitionsIn(
    30,
    (frame, x, y) => (ramp(frame, 2, 8) - ramp(frame, 20, 27)) * first(frame, x, y),
  );
  expect(found.map(({ first, last }) => [first, last])).toEqual([
    [0, 8],
    [20, 29],
  ]);
  expect(cutsWith([], found, 30)).toEqual([]);
});

test.each([
  ['a cut', (frame, x, y) => (frame < 12 ? first : second)(frame, x, y)],
  ['a cut to black and back', (frame, x, y) => (frame > 8 && frame < 14 ? 0 : first(frame, x, y))],
  ['a fast pan', (frame, x, y) => world(1)(x + 9 * frame, y)],
  ['a wipe', (frame, x, y) => (x < 160 * ramp(frame, 4, 19) ? second : first)(frame, x, y)],
  [
    'a light that dims and comes back',
    (frame, x, y) => (1 - 0.4 * Math.sin(Math.PI * ramp(frame, 4, 19))) * world(1)(x, y),
  ],
  [
    'a title that fades in over a pan',
    (frame, x, y) =>
      mix(
        first(frame, x, y),
        Number(x % 9 < 4),
        Math.abs(y - 37) < 16 && Math.abs(x - 74) < 52 ? ramp(frame, 4, 19) : 0,
      ),
  ],
  [
    'something that comes into the dark',
    (frame, x, y) => (x < 5 * frame ? world(1)(x + 150 - 5 * frame, y) : 0),
  ],
])('%s is neither', (_, lumaAt) => expect(transitionsIn(24, lumaAt)).toEqual([]));
