import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withChecksum } from '@/lib/codec/bytes';
import { encodeContourFile, openContourFile } from '@/lib/codec/contour-file';
import { cueMethods, maskMethods } from '@/lib/codec/contours';
import { cueMethodNames, maskMethodNames } from '@/lib/codec/contours/names';
import { averageDirection, linearRegression } from '@/lib/codec/contours/chain/direction';
import { Chain, movesOf } from '@/lib/codec/contours/chain/pixel-chain';
import { bitsByConfidence } from '@/lib/codec/contours/chain/von-mises';
import { codingOrder } from '@/lib/codec/contours/elastic';
import { warp } from '@/lib/codec/contours/elastic/correspondence';
import { Geodesic } from '@/lib/codec/contours/elastic/geodesic';
import { expGolomb } from '@/lib/codec/contours/elastic/position';
import { exactCos, exactExp, exactLog, exactTurns } from '@/lib/codec/entropy/exact-math';
import { fillOutlines, traceOutlines } from '@/lib/contour/outline';
import { InputError } from '@/lib/errors';
import { awkwardMasks, maskOf, rectangle, seededRandom } from '../support/pictures';
import { vectorHashes } from '../support/vectors';
import { wobblingMasks } from '../vectors/masks';

function encode(masks, method) {
  const encoding = encodeContourFile(masks.map(traceOutlines), masks[0], maskMethods.named(method));
  for (;;) {
    const { done, value } = encoding.next();
    if (done) return value;
  }
}

function decode(bytes) {
  const file = openContourFile(bytes, 'test.rlc');
  return Array.from(file.frames(), (outlines) => fillOutlines(outlines, file.size));
}

const hashOf = (masks) =>
  masks.reduce((hash, { data }) => hash.update(data), createHash('sha256')).digest('hex');

describe.each(maskMethods.names)('%s', (method) => {
  test('awkward masks come back exactly, one after another', () => {
    for (const mask of Object.values(awkwardMasks)) expect(decode(encode([mask], method))).toEqual([mask]);
    const run = Object.values(awkwardMasks).filter(({ width }) => width === 9);
    expect(decode(encode([...run, ...run], method))).toEqual([...run, ...run]);
  });

  test('so does any run of noise', () => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 1, max: 6 }),
        fc.integer({ min: 1, max: 9 }),
        (seed, count, tenths) => {
          const random = seededRandom(seed);
          const masks = Array.from({ length: count }, () => maskOf(21, 17, () => random() < tenths / 10));
          expect(hashOf(decode(encode(masks, method)))).toBe(hashOf(masks));
        },
      ),
      { numRuns: 25 },
    );
  });

  test('its stored vector still decodes to the masks that it was made from', () => {
    expect(hashOf(decode(readFileSync(`tests/vectors/${method}.rlc`)))).toBe(hashOf(wobblingMasks));
  });

  test('nonsense under a good checksum ends in masks or a plain error', () => {
    const body = readFileSync(`tests/vectors/${method}.rlc`).subarray(0, -4);
    const random = seededRandom(9);
    let refused = 0;
    for (let round = 0; round < 40; round++) {
      try {
        decode(
          withChecksum(
            Uint8Array.from(body).with(5 + Math.floor(random() * (body.length - 5)), random() * 256),
          ),
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(20);
  });
});

test('on a shape that keeps its bumps, looking at other frames pays', () => {
  const bytes = (method) => encode(wobblingMasks, method).length;
  expect([bytes('elastic') < 0.97 * bytes('direction'), bytes('auto') < 0.85 * bytes('context')]).toEqual([
    true,
    true,
  ]);
});

test('the command line offers every method', () => {
  expect([maskMethodNames, cueMethodNames]).toEqual([maskMethods.names, cueMethods.names]);
});

test('a newer file is refused by name', () => {
  expect(() => decode(withChecksum(encode([awkwardMasks.full], 'auto').slice(0, -4).with(3, 2)))).toThrow(
    /test\.rlc comes from a newer Relievo/,
  );
});

test("the engine-independent functions agree with Math's", () => {
  for (let x = -7.3; x < 8; x += 0.37) {
    expect([exactExp(x) / Math.exp(x), exactLog(Math.exp(x)), exactCos(x)]).toEqual(
      [1, x, Math.cos(2 * Math.PI * x)].map((value) => expect.closeTo(value, 10)),
    );
    expect(exactTurns(Math.cos(x), Math.sin(x))).toBeCloseTo(
      Math.atan2(Math.sin(x), Math.cos(x)) / (2 * Math.PI),
      7,
    );
  }
});

test('a plus sign is four diagonal moves', () => {
  expect(movesOf(traceOutlines(maskOf(3, 3, (x, y) => x === 1 || y === 1))[0])).toEqual([1, 3, 5, 7]);
});

test('both predictors point the way a staircase goes', () => {
  const chain = Chain.of([4, 5, 4, 5]);
  for (const predict of [averageDirection, linearRegression])
    expect(Math.cos(2 * Math.PI * predict(chain, 4, 5) - Math.atan2(-1, -2))).toBeCloseTo(1, 2);
});

test('moves cost what the von Mises model of Eq. 9 gives', () => {
  // Confidence 12 is ρ = 4, and along a grid direction κ = ρ.
  const density = (move) => Math.exp(4 * Math.cos((move * Math.PI) / 4));
  const total = [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, move) => sum + density(move), 0);
  for (const move of [0, 1, 7])
    expect(bitsByConfidence([move], () => 0)(12)).toBeCloseTo(-Math.log2(density(move) / total), 1);
});

test('halfway along the geodesic from a wide box to a tall one is a box between them, with sharp corners', () => {
  const [wide, tall] = [
    [60, 40],
    [40, 60],
  ].map(([width, height]) =>
    Chain.of(movesOf(traceOutlines(maskOf(80, 80, rectangle(5, 5, width + 1, height + 1)))[0])),
  );
  const { xs, ys } = new Geodesic(wide, tall).at(0.5);
  const [width, height] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
  const enclosed = xs.reduce(
    (sum, x, at) => sum + (x * ys[(at + 1) % xs.length] - xs[(at + 1) % xs.length] * ys[at]) / 2,
    0,
  );
  expect([Math.abs(width - 49.5) < 2, Math.abs(height - 49.5) < 2, enclosed > 0.95 * width * height]).toEqual(
    [true, true, true],
  );
});

test('time warping finds a step that has moved', () => {
  const step = (at) => Float64Array.from({ length: 60 }, (_, index) => (index < at ? 0 : 0.25));
  const matched = warp(step(20), step(35));
  expect([matched[19], matched[20] >= 35]).toEqual([34, true]);
});

test('the Exp-Golomb code of a place on the geodesic is shortest in the middle, and reads back', () => {
  const code = expGolomb(3);
  const words = [4, 2, 6, 1, 7, 0].map((position) => {
    const bits = [];
    code.code({ code: (bit) => (bits.push(bit), bit) }, position);
    const word = bits.join('');
    expect([code.bitsFor(position), code.code({ code: () => bits.shift() })]).toEqual([
      word.length,
      position,
    ]);
    return word;
  });
  expect(words).toEqual(['1', '010', '011', '00100', '00111', '000']);
});

test('a vector with specks, long runs, a leap and an empty frame decodes to its listed hash', () => {
  expect(hashOf(decode(readFileSync('tests/vectors/crowded-fast.rlc')))).toBe(
    vectorHashes['crowded-fast.rlc'],
  );
});

test('fast follows a shape from frame to frame: one that only moves costs little more than its first', () => {
  const moved = (by) =>
    maskOf(200, 120, (x, y) => x >= by && x - by < 160 && wobblingMasks[0].data[y * 160 + x - by]);
  const bytes = (count) =>
    encode(
      Array.from({ length: count }, (_, frame) => moved(3 * frame)),
      'fast',
    ).length;
  expect((bytes(12) - bytes(1)) / 11).toBeLessThan(0.25 * bytes(1));
  expect(encode(wobblingMasks, 'fast').length).toBeLessThan(0.85 * encode(wobblingMasks, 'context').length);
});

test('hierarchical groups code the middle first, and flat ones go in order', () => {
  expect([true, false].map((isHierarchical) => codingOrder(0, 4, isHierarchical).join(' '))).toEqual([
    '2,0,4 1,0,2 3,2,4',
    '1,0,4 2,0,4 3,0,4',
  ]);
});
