import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blendMasks } from '@/lib/contour/blend';
import { distanceTo } from '@/lib/contour/distance';
import { EAST, fillOutlines, NORTH, SOUTH, traceOutlines, WEST } from '@/lib/contour/outline';
import { fillClosedPath, straightPath } from '@/lib/contour/pixel-path';
import { anyMask, awkwardMasks, disc, iou, maskOf, rectangle } from '../support/pictures';

test('one pixel is four cracks, clockwise from its top left corner', () => {
  expect(traceOutlines(awkwardMasks.onePixel)).toEqual([
    { x: 4, y: 3, steps: Uint8Array.of(EAST, SOUTH, WEST, NORTH) },
  ]);
});

test('a ring with an island has two outer outlines and a hole', () => {
  expect(traceOutlines(awkwardMasks.ringWithIsland).map(({ steps }) => steps[0])).toEqual([
    EAST,
    SOUTH,
    EAST,
  ]);
});

test.each(Object.entries(awkwardMasks))('outlines of %s fill back to the same mask', (_, mask) => {
  expect(fillOutlines(traceOutlines(mask), mask)).toEqual(mask);
});

test('outlines of any mask fill back to it', () => {
  fc.assert(
    fc.property(anyMask, (mask) => void expect(fillOutlines(traceOutlines(mask), mask)).toEqual(mask)),
    { numRuns: 400 },
  );
});

test('the distance transform equals a search of every pixel', () => {
  fc.assert(
    fc.property(anyMask, (mask) => {
      const inside = [...mask.data.keys()].filter((at) => mask.data[at]);
      fc.pre(inside.length > 0);
      const between = (a, b) =>
        Math.hypot(
          (a % mask.width) - (b % mask.width),
          Math.floor(a / mask.width) - Math.floor(b / mask.width),
        );
      const misses = distanceTo(mask, 1).data.map((value, at) =>
        Math.abs(value - Math.min(...inside.map((other) => between(at, other)))),
      );
      expect(Math.max(...misses)).toBeLessThan(1e-4);
    }),
    { numRuns: 30 },
  );
});

test('a closed path fills itself and its inside, whichever way it runs', () => {
  const corners = [
    { x: 2, y: 1 },
    { x: 7, y: 1 },
    { x: 7, y: 5 },
    { x: 2, y: 5 },
  ];
  const path = corners.flatMap((corner, index) => straightPath(corner, corners[(index + 1) % 4]));
  for (const way of [path, path.toReversed()])
    expect(fillClosedPath(way, { width: 8, height: 7 })).toEqual(maskOf(8, 7, rectangle(2, 1, 6, 5)));
});

test('a blend moves and grows a shape, even between places that do not overlap', () => {
  const at = (x, radius) => maskOf(200, 80, disc(x, 40, radius));
  expect(iou(blendMasks(at(30, 16), at(150, 32), 0.25), at(60, 20))).toBeGreaterThan(0.96);
});
