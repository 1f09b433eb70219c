import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withChecksum } from '@/lib/codec/bytes';
import { depthMethods } from '@/lib/codec/depth';
import { openDepthFile, packDepthFile, packGroup } from '@/lib/codec/depth-file';
import { codeGroup } from '@/lib/codec/depth/group';
import { depthMethodNames } from '@/lib/codec/depth/names';
import { InputError } from '@/lib/errors';
import { hevc } from '@/lib/media/node/hevc';
import { seededRandom } from '../support/pictures';
import { vectorHashes } from '../support/vectors';
import { slidingDepth, slidingDepths } from '../vectors/depth';

const methods = depthMethods(hevc);
const vectors = Object.entries(vectorHashes).filter(([name]) => name.endsWith('.rld'));

async function decode(bytes) {
  const maps = [];
  for await (const map of openDepthFile(bytes, 'test.rld', methods).frames()) maps.push(map);
  return maps;
}

async function roundTrip(maps, bits, name, limit) {
  const format = { width: maps[0].width, height: maps[0].height, bits };
  const group = await codeGroup(
    maps,
    format,
    methods.filter((method) => method.name === name),
    limit,
  );
  const decoded = await decode(packDepthFile(format, [packGroup(group)]));
  const errors = decoded.map(
    ({ data }, frame) =>
      data.reduce((sum, level, at) => sum + (level - maps[frame].data[at]) ** 2, 0) / data.length,
  );
  expect(errors).toEqual(group.errors);
  return { bytes: group.bytes.length, error: Math.max(...errors), by: group.method.name };
}

const errorAt = (decibels, bits) => (2 ** bits - 1) ** 2 / 10 ** (decibels / 10);

test('the command line lists every method', () =>
  expect([...new Set(methods.map(({ name }) => name))]).toEqual(depthMethodNames));

describe.each(depthMethodNames)('%s', (name) => {
  test.each([8, 16])('keeps to a floor at %i bits, and spends less at a lower one', async (bits) => {
    const results = [];
    for (const decibels of [34, 48]) {
      results.push(await roundTrip(slidingDepths(bits), bits, name, { mostError: errorAt(decibels, bits) }));
      expect(results.at(-1)).toMatchObject({
        by: name,
        error: expect.toSatisfy((error) => error > 0 && error <= errorAt(decibels, bits)),
      });
    }
    expect(results[0].bytes).toBeLessThan(results[1].bytes);
  });

  test('keeps to a ceiling, and uses most of it', async () => {
    const mostBytes = name === 'auto' ? 120 : 330;
    const { bytes } = await roundTrip([slidingDepth(0)], 8, name, { mostBytes });
    expect([bytes <= mostBytes, bytes > 0.75 * mostBytes]).toEqual([true, true]);
  });

  test.each([8, 16])('can lose nothing, at %i bits', async (bits) => {
    expect(await roundTrip(slidingDepths(bits).slice(0, 3), bits, name, { mostError: 0 })).toMatchObject({
      error: 0,
      // It holds 12 bits, and its finest step is not 1.
      by: name === 'soft' ? 'auto' : name,
    });
  });

  test('takes any size and any noise', async () => {
    const side = fc.integer({ min: 1, max: 19 });
    await fc.assert(
      fc.asyncProperty(
        side,
        side,
        fc.constantFrom(8, 16),
        fc.constantFrom(1, 2, 5, 65536),
        fc.constantFrom(10, 40, Infinity),
        fc.nat(),
        async (width, height, bits, levels, decibels, seed) => {
          const random = seededRandom(seed);
          const levelOf = () =>
            Math.round((Math.floor(random() * levels) / Math.max(levels - 1, 1)) * (2 ** bits - 1));
          const maps = Array.from({ length: 1 + (seed % 3) }, () => ({
            width,
            height,
            data: Uint16Array.from({ length: width * height }, levelOf),
          }));
          expect(
            (await roundTrip(maps, bits, name, { mostError: errorAt(decibels, bits) })).error,
          ).toBeLessThanOrEqual(errorAt(decibels, bits));
        },
      ),
      { numRuns: name === 'surface' ? 8 : 25 },
    );
  });
});

test('auto takes under half the bytes of any published method, and the frame before saves a third of its own', async () => {
  const maps = slidingDepths(8);
  const limit = { mostError: errorAt(46, 8) };
  const { bytes } = await roundTrip(maps, 8, 'auto', limit);
  for (const name of ['gso', 'wavelet', 'surface'])
    expect(bytes).toBeLessThan((await roundTrip(maps, 8, name, limit)).bytes / 2);
  expect(bytes).toBeLessThan(4 * (await roundTrip(maps.slice(0, 1), 8, 'auto', limit)).bytes);
});

test('with auto, a frame like the last costs a few bytes, lossless or not', async () => {
  for (const mostError of [0, 1]) {
    const bytesOf = async (count) =>
      (await roundTrip(Array(count).fill(slidingDepth(0)), 8, 'auto', { mostError })).bytes;
    expect(((await bytesOf(12)) - (await bytesOf(2))) / 10).toBeLessThan(8);
  }
});

describe.each(vectors)('%s', (name, hash) => {
  const bytes = readFileSync(`tests/vectors/${name}`);

  test('decodes to its listed hash', async () => {
    const maps = await decode(bytes);
    expect(maps.reduce((sum, { data }) => sum.update(data), createHash('sha256')).digest('hex')).toBe(hash);
    if (name.includes('lossless')) expect(maps).toEqual(slidingDepths(name.includes('16') ? 16 : 8));
  });

  test('with nonsense under a good checksum, ends in maps or a plain error', async () => {
    const body = Uint8Array.from(bytes.subarray(0, -4));
    const random = seededRandom(9);
    const outcomes = [];
    for (let round = 0; round < 25; round++)
      outcomes.push(
        await decode(
          withChecksum(body.with(4 + Math.floor(random() * (body.length - 4)), random() * 256)),
        ).catch((error) => error),
      );
    const failures = outcomes.filter((outcome) => !Array.isArray(outcome));
    expect(failures.filter((error) => !(error instanceof InputError))).toEqual([]);
    expect(failures.length).toBeGreaterThan(0);
  });
});

test('a file cut short is damaged, and a newer one is refused by name', async () => {
  const bytes = Uint8Array.from(readFileSync('tests/vectors/auto.rld'));
  await expect(decode(bytes.subarray(0, -9))).rejects.toThrow('the checksum does not match');
  await expect(decode(withChecksum(bytes.subarray(0, -4).with(3, 2)))).rejects.toThrow(
    /test\.rld comes from a newer Relievo \(depth file version 2/,
  );
  await expect(decode(withChecksum(bytes.subarray(0, -4).with(7, 99)))).rejects.toThrow('depth method 99');
});
