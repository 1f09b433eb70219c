import { describe, expect, test } from 'vitest';
import { roughSignedDistance } from '@/lib/contour/distance';
import { boxBlur } from '@/lib/image/filters';
import { matchPatches } from '@/lib/image/flow';
import { planeOf } from '@/lib/image/plane';
import { lumaOf, pyramidOf } from '@/lib/image/pyramid';
import { withScratch } from '@/lib/image/scratch';
import { nearbyColourGain } from '@/lib/segment/track/nearby-colours';
import { carryShape, supportFrom } from '@/lib/segment/track/votes';
import { disc, maskOf, pictureOf, seededRandom } from '../support/pictures';
import * as flowReference from './flow-reference';
import * as reference from './plane-references';

const random = seededRandom(17);
const worst = (a, b) =>
  a.data.reduce(
    (most, value, at) => (value === b.data[at] ? most : Math.max(most, Math.abs(value - b.data[at]))),
    0,
  );

describe.each([
  [1, 1],
  [2, 9],
  [7, 3],
  [8, 8],
  [33, 21],
  [90, 67],
])('at %i by %i', (width, height) => {
  const textureAt = (x, y) =>
    [0, 1, 2].map(
      (c) => 128 + 60 * Math.sin(x / 3 + c) * Math.cos(y / 4) + 50 * Math.sin((x * y) / 90) + 8 * random(),
    );
  const from = pictureOf(width, height, textureAt);
  const to = pictureOf(width, height, (x, y) => textureAt(x - 3.3, y + (x > width / 2 ? 1.6 : -5)));
  const mask = maskOf(
    width,
    height,
    (x, y) => disc(width / 3, height / 2, height / 3)(x, y) !== random() < 0.02,
  );
  const pyramids = { from: pyramidOf(lumaOf(from), 2), to: pyramidOf(lumaOf(to), 2) };
  const member = pyramidOf(
    planeOf(mask, (at) => 1.6 * mask.data[at]),
    2,
  );

  test.each([0, 1, 4, 100])('a box blur of radius %i is exactly the reference', (radius) => {
    const plane = planeOf(from, () => 1e3 * (random() - 0.5));
    expect(boxBlur(plane, radius)).toEqual(reference.boxBlur(plane, radius));
  });

  test('distances to an outline are the reference, but for rounding', () => {
    for (const each of [
      mask,
      maskOf(width, height, () => true),
      maskOf(width, height, (x, y) => x + y === 0),
    ])
      expect(worst(roughSignedDistance(each), reference.roughSignedDistance(each))).toBeLessThan(1e-3);
  });

  test.each([{}, { member, guesses: [{ x: 200, y: -3.5 }] }].map((more, at) => [at, more]))(
    'flow is the reference: %i',
    (_, more) => {
      const flow = matchPatches({ ...pyramids, ...more });
      const wanted = flowReference.matchPatches({ ...pyramids, ...more });
      for (const name of ['dx', 'dy', 'trust', 'cost'])
        expect(worst(flow[name], wanted[name])).toBeLessThan(1e-9);
    },
  );

  test("the patches' votes are the reference, but for rounding", () => {
    const flow = matchPatches({ ...pyramids, member });
    const half = matchPatches({ from: pyramids.from.slice(1), to: pyramids.to.slice(1) });
    for (const given of [
      [flow, 1, { from, to }, mask, 1],
      [half, 2, { from, to }, mask, 0],
    ])
      expect(worst(supportFrom(...given), reference.supportFrom(...given))).toBeLessThan(1e-5);
    const inside = roughSignedDistance(mask);
    expect(worst(carryShape(flow, inside), reference.carryShape(flow, inside))).toBeLessThan(1e-4);
  });

  test('so is the gain from nearby colours, on the picture and far off it', () => {
    const wanted = reference.nearbyColourGain(from, mask);
    withScratch((scratch) => {
      const gain = nearbyColourGain(scratch, from, mask);
      for (let round = 0; round < 300; round++) {
        const given = [
          0x707070 + round * 0x301,
          ...[width, height].map((side) => Math.floor((side + 60) * random()) - 30),
        ];
        expect(gain(...given)).toBeCloseTo(wanted(...given), 4);
      }
    });
  });
});
