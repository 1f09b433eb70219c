import { expect, test } from 'vitest';
import { quantizerOffsets } from '@/lib/pipeline/export/roi';
import { maskOf, rectangle } from '../support/pictures';

/** The first row of offsets, in a picture of 20 by 10 macroblocks whose regions each run down from the corner. */
function offsetsFor(strength, ...boxes) {
  const regions = boxes.map(([width, height, isOfInterest = true]) => ({
    isOfInterest,
    mask: maskOf(320, 160, rectangle(0, 0, width, height)),
  }));
  const offsets = quantizerOffsets({ width: 320, height: 160, regions }, strength);
  return offsets && [...offsets.subarray(0, 20)];
}

test('a small region gets the whole strength, and a block that it only touches gets less', () => {
  expect(offsetsFor(6, [36, 32]).slice(0, 4)).toEqual([-6, -6, -4, 0]);
});

test('the offset falls as the region grows, so that its variance over the picture does not', () => {
  const columns = [1, 3, 5, 10, 19];
  const offsets = columns.map((count) => offsetsFor(24, [16 * count, 160])[0]);
  expect(offsets).toEqual([-24, -19, -15, -13, -13]);
  for (const [at, count] of columns.entries())
    expect(offsets[at] ** 2 * (count / 20) * (1 - count / 20)).toBeLessThan(47);
});

test('what another region hides is not of interest, and nothing is at a strength of 0', () => {
  expect(offsetsFor(6, [48, 32], [16, 32, false]).slice(0, 4)).toEqual([0, -6, -6, 0]);
  expect([offsetsFor(0, [48, 32]), offsetsFor(6, [48, 32, false])]).toEqual([undefined, undefined]);
});
