import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curvesOfMask, fillCurves, splitCurve } from '@/lib/contour/curve';
import { roughSignedDistance, signedDistance } from '@/lib/contour/distance';
import { reshapeMask } from '@/lib/contour/reshape';
import { anyMask, area, disc, iou, maskOf, rectangle } from '../support/pictures';

const size = { width: 200, height: 200 };
// The usual four-arc circle, of radius 80.
const circle = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
].map(([x, y]) => ({
  x: 100 + 80 * x,
  y: 100 + 80 * y,
  before: { x: 44.18 * y, y: -44.18 * x },
  after: { x: -44.18 * y, y: 44.18 * x },
}));

test('a Bézier circle fills the disc, with or without another node on it', () => {
  for (const curve of [circle, splitCurve(circle, 3, 0.3)])
    expect(iou(fillCurves([curve], size), maskOf(200, 200, disc(100, 100, 80)))).toBeGreaterThan(0.998);
});

test('a mask with a hole and an island becomes a few anchors that fill back to it', () => {
  const mask = maskOf(
    200,
    200,
    (x, y) => (disc(90, 100, 70)(x, y) && !disc(80, 100, 30)(x, y)) || rectangle(170, 0, 30, 50)(x, y),
  );
  const curves = curvesOfMask(mask);
  expect([curves.length, curves[0].length, curves.flat().length < 30]).toEqual([3, 4, true]);
  expect(iou(fillCurves(curves, size), mask)).toBeGreaterThan(0.975);
});

test('any mask gives curves of finite numbers', () => {
  fc.assert(
    fc.property(anyMask, (mask) => void expect(JSON.stringify(curvesOfMask(mask))).not.toContain('null')),
  );
});

test('grow and shrink move the outline by the radius, and not at the border', () => {
  const band = (columns) => maskOf(40, 20, (x) => x < columns);
  expect([reshapeMask(band(10), 'grow', 3), reshapeMask(band(10), 'shrink', 3)]).toEqual([band(13), band(7)]);
  expect(area(reshapeMask(maskOf(40, 20, rectangle(20, 10, 1, 1)), 'grow', 2))).toBe(13);
});

test('smooth takes off a whisker, and fill holes leaves a bay open', () => {
  const body = disc(50, 50, 30);
  expect(
    iou(
      reshapeMask(
        maskOf(120, 100, (x, y) => body(x, y) || (y === 50 && x > 50)),
        'smooth',
        2,
      ),
      maskOf(120, 100, body),
    ),
  ).toBeGreaterThan(0.99);
  const withBay = (x, y) => body(x, y) && !rectangle(60, 45, 40, 8)(x, y);
  expect(
    reshapeMask(
      maskOf(120, 100, (x, y) => withBay(x, y) && !disc(40, 50, 6)(x, y)),
      'fillHoles',
      1,
    ),
  ).toEqual(maskOf(120, 100, withBay));
});

test('the rough distance is within a tenth, and half a pixel, of the exact one', () => {
  const mask = maskOf(90, 70, disc(40, 30, 21));
  const exact = signedDistance(mask).data;
  expect(
    roughSignedDistance(mask).data.every(
      (value, at) => Math.abs(value - exact[at]) <= 0.6 + 0.1 * Math.abs(exact[at]),
    ),
  ).toBe(true);
});
