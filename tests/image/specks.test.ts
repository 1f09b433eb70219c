import { expect, test } from 'vitest';
import { withoutSpecks } from '@/lib/image/specks';
import { awkwardMasks, disc, maskOf, rectangle } from '../support/pictures';

const speck = rectangle(5, 5, 3, 3);
const pinhole = rectangle(70, 60, 2, 2);
const ring = (x, y) => disc(100, 60, 50)(x, y) && !disc(100, 60, 10)(x, y);
const clean = (x, y) => ring(x, y) || rectangle(170, 10, 12, 12)(x, y);
const dirty = maskOf(200, 120, (x, y) => (clean(x, y) || speck(x, y)) && !pinhole(x, y));

test('specks and pinholes go, and a real part and a real hole stay', () => {
  expect(withoutSpecks(dirty)).toEqual(maskOf(200, 120, clean));
});

test('those that are meant stay', () => {
  expect(withoutSpecks(dirty, (x, y) => speck(x, y) || pinhole(x, y))).toEqual(dirty);
});

test("a mask's only pixel stays, and so does a notch that is open to the border", () => {
  const notched = maskOf(30, 30, (x, y) => x !== 9 || y > 0);
  for (const mask of [awkwardMasks.empty, awkwardMasks.onePixel, awkwardMasks.full, notched])
    expect(withoutSpecks(mask)).toBe(mask);
});
