import fc from 'fast-check';
import { expect, test } from 'vitest';
import { points } from '@/lib/codec/contours/points';
import { CrackCosts } from '@/lib/codec/contours/points/crack-costs';
import { PathTree } from '@/lib/codec/contours/points/path-tree';
import { controlPointsOf, straightSteps } from '@/lib/codec/contours/points/segments';
import { smoothSteps } from '@/lib/codec/contours/points/smoothing';
import { RangeDecoder, RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { fillOutlines, outlineTrack, STEP_X, STEP_Y, traceOutlines } from '@/lib/contour/outline';
import { anyMask, awkwardMasks, seededRandom } from '../support/pictures';
import { wobblingMasks } from '../vectors/masks';

const lumaOf = ({ width, height }, valueAt) => ({
  width,
  height,
  stride: width,
  data: Uint8Array.from({ length: width * height }, (_, pixel) => valueAt(pixel)),
});

function noiseLike(size, seed) {
  const random = seededRandom(seed);
  return lumaOf(size, () => 255 * random());
}

function roundTrip(mask, luma) {
  const encoder = new RangeEncoder();
  points
    .start(
      encoder,
      mask,
      () => luma,
    )(1, [traceOutlines(mask)])
    .next();
  const [outlines] = points.start(new RangeDecoder(encoder.finish()), mask, () => luma)(1);
  return outlines;
}

test('any mask comes back exactly, over any picture', () => {
  fc.assert(
    fc.property(anyMask, fc.nat(), (mask, seed) => {
      for (const luma of [noiseLike(mask, seed), lumaOf(mask, (pixel) => 200 * mask.data[pixel])])
        expect(fillOutlines(roundTrip(mask, luma), mask)).toEqual(mask);
    }),
    { examples: Object.values(awkwardMasks).map((mask) => [mask, 1]) },
  );
});

test('an outline that shows in the picture needs a small share of the points', () => {
  const [mask] = wobblingMasks;
  const countOver = (valueAt) => roundTrip(mask, lumaOf(mask, valueAt)).flatMap(controlPointsOf).length;
  expect(countOver((pixel) => 200 * mask.data[pixel])).toBeLessThan(countOver(() => 90) / 4);
});

test('the tree finds paths as cheap as relaxing every crack over and over does', () => {
  const size = { width: 14, height: 11 };
  const luma = noiseLike(size, 2);
  const tree = new PathTree(new CrackCosts(size, () => luma));
  tree.plant(3, 4);
  const least = Array.from({ length: 12 }, (_, y) =>
    Array.from({ length: 15 }, (_, x) => (x === 3 && y === 4 ? 0 : Infinity)),
  );
  const eachCorner = (visit) => least.forEach((row, y) => row.forEach((_, x) => visit(x, y)));
  for (let round = 0; round < 60; round++) {
    eachCorner((x, y) => {
      for (const heading of [0, 1, 2, 3]) {
        const row = least[y + STEP_Y[heading]];
        const column = x + STEP_X[heading];
        if (row?.[column] !== undefined)
          row[column] = Math.min(row[column], least[y][x] + tree.costs.at(x, y, heading));
      }
    });
  }
  eachCorner((x, y) => {
    const steps = tree.pathTo(x, y);
    const { xs, ys } = outlineTrack({ x: 3, y: 4, steps });
    const cost = steps.reduce((sum, heading, at) => sum + tree.costs.at(xs[at], ys[at], heading), 0);
    expect([cost, xs.at(-1), ys.at(-1)]).toEqual([least[y][x], x, y]);
  });
});

test('a straight segment is the staircase nearest to its line', () => {
  expect(
    [straightSteps(4, 2), straightSteps(-1, -3), straightSteps(0, 2)].map((steps) => steps.join('')),
  ).toEqual(['010010', '3323', '11']);
});

test('smoothing takes most of the eight jogs out of a path over a blank picture, and keeps its ends', () => {
  const size = { width: 60, height: 20 };
  const blank = lumaOf(size, () => 90);
  const costs = new CrackCosts(size, () => blank);
  costs.refresh();
  const zigzag = Array.from('000100030001000300010003000100030000', Number);
  const steps = smoothSteps({ x: 5, y: 10 }, zigzag, costs);
  const { xs, ys } = outlineTrack({ x: 5, y: 10, steps });
  expect([xs.at(-1), ys.at(-1)]).toEqual([33, 10]);
  expect(steps.filter((heading) => heading !== 0).length).toBeLessThanOrEqual(2);
});
