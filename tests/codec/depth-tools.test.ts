import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Basis } from '@/lib/codec/depth/auto/basis';
import { EdgeModel } from '@/lib/codec/depth/auto/edge-model';
import { SurfaceFitter } from '@/lib/codec/depth/auto/fit';
import { drawSurface } from '@/lib/codec/depth/auto/surface';
import { CrackMap } from '@/lib/codec/depth/cracks/crack-map';
import { NetworkCoder } from '@/lib/codec/depth/cracks/network';
import { selectEdges } from '@/lib/codec/depth/cracks/edge-selection';
import { Merging, nudgeContours } from '@/lib/codec/depth/gso/merging';
import { Splitting } from '@/lib/codec/depth/gso/splitting';
import { createDepthMap, meanSquaredError } from '@/lib/codec/depth/map';
import { exactOutlines, predictedOutlines } from '@/lib/codec/depth/objects/outlines';
import { codeLz78 } from '@/lib/codec/depth/surface/lz78';
import { cornersFor } from '@/lib/codec/depth/surface/prediction';
import { Forest } from '@/lib/codec/depth/wavelet/forest';
import { analyse } from '@/lib/codec/depth/wavelet/lifting';
import { codeSpiht } from '@/lib/codec/depth/wavelet/spiht';
import { RangeDecoder, RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { fillOutlines, traceOutlines } from '@/lib/contour/outline';
import { anyMask, disc, iou, maskOf, seededRandom } from '../support/pictures';
import { slidingDepth } from '../vectors/depth';

const mapOf = (width, height, levelAt) => ({
  width,
  height,
  data: Uint16Array.from({ length: width * height }, (_, pixel) =>
    levelAt(pixel % width, Math.floor(pixel / width)),
  ),
});
const regionsOf = (map) => CrackMap.between(map.data, map).regions();

test('any set of cracks comes back, on top of any that were known', () => {
  fc.assert(
    fc.property(anyMask, fc.nat(), (mask, seed) => {
      const random = seededRandom(seed);
      const known = () => CrackMap.along(traceOutlines(mask).slice(0, 1), mask);
      const given = known();
      for (let corner = 0; corner < given.data.length; corner++) {
        const isInside =
          given.xOf(corner) >= 0 &&
          given.yOf(corner) >= 0 &&
          given.xOf(corner) < mask.width &&
          given.yOf(corner) < mask.height;
        for (const heading of [0, 1])
          if (isInside && given.isInner(corner, heading) && random() < 0.3) given.add(corner, heading);
      }
      const likely = [given.cornerAt(mask.width >> 1, mask.height >> 1)];
      const encoder = new RangeEncoder();
      new NetworkCoder(encoder, new EdgeModel(encoder)).code(known(), likely, given);
      const decoder = new RangeDecoder(encoder.finish());
      const decoded = known();
      new NetworkCoder(decoder, new EdgeModel(decoder)).code(decoded, likely);
      expect(decoded.equals(given)).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test('a step is an edge, but a steep slope is not, nor is a faint speck', () => {
  const map = mapOf(60, 40, (x, y) => 12 * y + (x >= 30 ? 100 : 0) + (x === 10 && y === 20 ? 20 : 0));
  const step = CrackMap.between(mapOf(60, 40, (x) => +(x >= 30)).data, map);
  expect(selectEdges(map, 100).equals(step)).toBe(true);
});

test('the surfaces hold two planes to a 30th of an 8-bit level, across an edge of any shape and on any grid', () => {
  const isNear = (x, y) => disc(25, 20, 13)(x, y) || Math.abs(y - x / 2) < 1.5;
  const map = mapOf(61, 45, (x, y) => (isNear(x, y) ? 40000 - 50 * x + 90 * y : 1000 + 70 * x + 30 * y));
  const basis = new Basis(CrackMap.between(maskOf(61, 45, isNear).data, map), 3, { x: -5, y: 3 });
  const { weights } = new SurfaceFitter(basis, map).fit({ step: 1, lambda: 0.1, sweeps: 200 });
  expect(
    meanSquaredError(map, drawSurface({ basis, step: 1, weights }, createDepthMap(map), 65535)),
  ).toBeLessThan((257 / 30) ** 2);
});

test("merging takes the least slope first, at Schiopu's prices", () => {
  const merging = new Merging(mapOf(6, 2, (x) => [10, 10, 12, 12, 40, 40][x]));
  // Two contours of two links each, and three values. The first merge leaves 8 pixels a level from 11.
  expect(merging.curve).toEqual([
    { error: 0, bits: 30, slope: 0 },
    { error: 8, bits: 19, slope: 8 / 11 },
    { error: 2252, bits: 8, slope: 2244 / 11 },
  ]);
  expect([...merging.mapAfter(1).data.subarray(0, 6)]).toEqual([11, 11, 11, 11, 40, 40]);
});

test("every point of merging's curve has the error of its map", () => {
  const map = slidingDepth(0);
  const merging = new Merging(map);
  for (const merges of [0, 20, merging.curve.length - 9])
    expect(merging.curve[merges].error).toBeCloseTo(
      meanSquaredError(map, merging.mapAfter(merges)) * map.data.length,
      5,
    );
});

test('nudging takes in a pixel with three like neighbours, if it is near their level', () => {
  const map = mapOf(7, 3, (x, y) => (y === 1 && x === 1 ? 12 : y === 1 && x === 5 ? 13 : 10));
  expect([...nudgeContours(map, 2).data.subarray(7, 14)]).toEqual([10, 10, 10, 10, 10, 13, 10]);
});

test('splitting finds the line between two levels, and leaves it when bits are dear', () => {
  const splitting = new Splitting(
    mapOf(20, 10, (x) => (x < 13 ? 50 : 54)),
    regionsOf(mapOf(20, 10, () => 0)),
  );
  expect(splitting.plansAt(10)).toMatchObject([
    { split: { isVertical: true, share: 13, halves: [{ level: 50 }, { level: 54 }] } },
  ]);
  expect(splitting.plansAt(100)[0].split).toBeUndefined();
});

test('the wavelet has the published 9/7 low-pass filter', () => {
  const tapAt = (offset) => {
    const values = new Float64Array(32).with(16 + offset, 1);
    analyse(values, new Uint8Array(32).fill(1), { first: 0, step: 1, length: 32 });
    return values[16];
  };
  expect([0, 1, 2, 3, 4].map(tapAt)).toEqual(
    [0.852699, 0.377403, -0.110624, -0.023849, 0.037828].map((tap) => expect.closeTo(tap, 5)),
  );
});

test('objects of any shape have one coefficient for each pixel, and come back from them', () => {
  fc.assert(
    fc.property(anyMask, fc.nat(), (mask, seed) => {
      const forest = new Forest(regionsOf(mask), mask);
      const pixels = Float64Array.from(mask.data, seededRandom(seed));
      expect(forest.isInside.filter(Boolean).length).toBe(pixels.length);
      expect(
        forest.synthesize(forest.analyse(pixels)).every((value, at) => Math.abs(value - pixels[at]) < 1e-9),
      ).toBe(true);
    }),
  );
});

test('one SPIHT stream decodes at any rate, better the more is read', () => {
  const map = slidingDepth(0);
  const forest = new Forest(regionsOf(maskOf(97, 71, disc(30, 34, 20))), map);
  const coefficients = forest.analyse(Float64Array.from(map.data));
  const encoder = new RangeEncoder();
  const { decisions } = codeSpiht(encoder, forest, { coefficients, error: 100 });
  const bytes = encoder.finish();
  const errors = [0.05, 0.2, 0.6, 1].map((share) =>
    codeSpiht(new RangeDecoder(bytes), forest, { decisions: share * decisions }).coefficients.reduce(
      (sum, value, at) => sum + (value - coefficients[at]) ** 2,
      0,
    ),
  );
  expect([errors, errors[3] < 100.001]).toEqual([[...new Set(errors)].sort((a, b) => b - a), true]);
});

test('NR sends nothing for the frames between keys, and lands near their outlines', () => {
  const masks = [0, 1, 2, 3, 4].map((frame) => maskOf(120, 80, disc(35 + 8 * frame, 40, 20 + 2 * frame)));
  const given = masks.map((mask) => [traceOutlines(mask), [], []]);
  const [exact, predicted] = [exactOutlines, predictedOutlines].map((coding) => {
    const encoder = new RangeEncoder();
    return { frames: coding(encoder, masks[0], 5, given), bytes: encoder.finish().length };
  });
  expect(predicted.bytes).toBeLessThan(exact.bytes / 2);
  expect(
    predicted.frames.map(([outlines], frame) => iou(fillOutlines(outlines, masks[0]), masks[frame]) > 0.9),
  ).toEqual(Array(5).fill(true));
});

test.each([
  ['four samples', { '0,0': 1, '1,0': 2, '0,1': 3, '1,1': 9 }, [1, 2, 3, 9]],
  ['three, as their plane', { '0,0': 1, '1,0': 2, '0,1': 5 }, [1, 2, 5, 6]],
  ['two, with those behind them', { '0,0': 10, '0,1': 20, '-1,0': 7 }, [10, 13, 20, 20]],
  ['one', { '1,0': 4 }, [4, 4, 4, 4]],
  ["none, as the object's mean", {}, [77, 77, 77, 77]],
])("a cell's surface comes from %s", (_, samples, corners) => {
  expect(cornersFor((dx, dy) => samples[`${dx},${dy}`], 77)).toEqual(corners);
});

test('LZ78 cuts a long run into ever longer phrases', () => {
  const run = Array(5050).fill(0);
  const encoder = new RangeEncoder();
  codeLz78(encoder, run.length, run);
  const bytes = encoder.finish();
  // 100 phrases, whose indices take log2(100!) bits, which is 66 bytes.
  expect([bytes.length > 65 && bytes.length < 72, codeLz78(new RangeDecoder(bytes), run.length)]).toEqual([
    true,
    run,
  ]);
});
