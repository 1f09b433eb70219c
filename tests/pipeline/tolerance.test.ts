import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contourMethodNamed } from '@/lib/codec/contours';
import { RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { traceOutlines } from '@/lib/contour/outline';
import { labelMap } from '@/lib/depth/scene';
import { simplifyScene } from '@/lib/pipeline/tolerance';
import { simplifyMask } from '@/lib/segment/simplify';
import { disc, maskOf, rectangle, seededRandom } from '../support/pictures';

test('every wrong pixel lies within the tolerance of a true pixel of its label, however regions meet', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.constantFrom(0, 0.9, 1, 1.5, 3),
      fc.integer({ min: 1, max: 4 }),
      (seed, tolerance, count) => {
        const random = seededRandom(seed);
        const regions = Array.from({ length: count }, (_, index) => {
          const [shape, noise] = [
            index % 2
              ? disc(20 * random(), 16 * random(), 12 * random())
              : rectangle(index * 4, 0, 8 + index, 16),
            random() * 0.2,
          ];
          return { label: index + 1, mask: maskOf(20, 16, (x, y) => shape(x, y) !== random() < noise) };
        });
        const scene = { width: 20, height: 16, regions };
        const truth = labelMap(scene).data;
        const between = (a, b) => Math.hypot((a % 20) - (b % 20), Math.floor(a / 20) - Math.floor(b / 20));
        const strays = [...labelMap(simplifyScene(scene, tolerance)).data.entries()].filter(
          ([pixel, label]) =>
            !truth.some((value, other) => value === label && between(pixel, other) <= tolerance),
        );
        expect(strays).toEqual([]);
      },
    ),
  );
});

test('a ragged round shape that turns costs under 0.6 of its exact bytes at tolerance 1', () => {
  const masks = Array.from({ length: 10 }, (_, frame) =>
    maskOf(240, 240, (x, y) => {
      const angle = Math.atan2(y - 120, x - 120) + frame / 5;
      return Math.hypot(x - 120, y - 120) < 90 + 9 * Math.sin(3 * angle) + 0.7 * Math.sin(61 * angle);
    }),
  );
  const bytesOf = (run) => {
    const encoder = new RangeEncoder();
    Array.from(contourMethodNamed('auto').start(encoder, run[0])(run.length, run.map(traceOutlines)));
    return encoder.finish().length;
  };
  expect(bytesOf(masks.map((mask) => simplifyMask(mask, 1))) / bytesOf(masks)).toBeLessThan(0.6);
});

test('a frayed edge comes out straight, and the same wherever the shape has moved to', () => {
  const frayed = (left) =>
    maskOf(
      80,
      40,
      (x, y) =>
        rectangle(left, 10, 40, 20)(x, y) || (y === 9 && x > left && x < left + 40 && (x - left) % 3 === 0),
    );
  const [here, there] = [10, 23].map((left) => traceOutlines(simplifyMask(frayed(left), 1))[0].steps);
  expect([here.length <= 120, here]).toEqual([true, there]);
});
