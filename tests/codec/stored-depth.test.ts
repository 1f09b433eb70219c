import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeStoredDepth, encodeStoredDepth } from '@/lib/codec/stored-depth';
import { Frame, using } from '@/lib/image/frame';
import { seededRandom } from '../support/pictures';

const fileOf = (header, residuals) =>
  new Uint8Array([...Buffer.from('RLM'), ...header, ...deflateSync(Uint8Array.from(residuals))]);
// Worked by hand from docs/formats.md. The residuals are 1000, 200, −1000 and 64,335, which is −1201.
const LEVELS = [1000, 1200, 0, 64535];
const RESIDUALS = [232, 200, 24, 79, 4, 1, 252, 251];
const KNOWN = fileOf([1, 16, 2, 0, 2, 0], RESIDUALS);

test('a map is stored as the format says, by another zlib', async () => {
  expect(using(await decodeStoredDepth(KNOWN, 'It'), (map) => [...map.shorts()])).toEqual(LEVELS);
  const bytes = await using(
    Frame.copyOf('gray16le', { width: 2, height: 2 }, Uint16Array.from(LEVELS)),
    encodeStoredDepth,
  );
  expect([...bytes.subarray(0, 9), ...inflateSync(bytes.subarray(9))]).toEqual([
    ...KNOWN.subarray(0, 9),
    ...RESIDUALS,
  ]);
});

test('any map comes back exactly, at its own size and precision', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 300 }),
      fc.integer({ min: 1, max: 5 }),
      fc.boolean(),
      fc.nat(),
      async (width, height, isDeep, seed) => {
        const random = seededRandom(seed);
        const format = isDeep ? 'gray16le' : 'gray';
        const samples = Uint8Array.from({ length: width * height * (isDeep ? 2 : 1) }, () => 256 * random());
        const bytes = await using(Frame.copyOf(format, { width, height }, samples), encodeStoredDepth);
        using(await decodeStoredDepth(bytes, 'It'), (map) =>
          expect([map.format, map.width, map.bytes()]).toEqual([format, width, samples]),
        );
      },
    ),
    { numRuns: 30 },
  );
});

test.each([
  ['cut short', KNOWN.slice(0, -3)],
  ['changed', KNOWN.with(12, KNOWN[12] ^ 4)],
  ['longer than it says', fileOf([1, 8, 2, 0, 2, 0], Array(100_000).fill(0))],
  ['shorter than it says', fileOf([1, 8, 2, 0, 2, 0], [0])],
  ['too large', fileOf([1, 8, 255, 255, 255, 255], [0])],
  ['empty', new Uint8Array(0)],
])('a map that is %s is refused', async (_, bytes) => {
  await expect(decodeStoredDepth(bytes, 'The map')).rejects.toThrow('The map is damaged.');
});

test('a later version is named as that', async () => {
  await expect(decodeStoredDepth(KNOWN.with(3, 2), 'The map')).rejects.toThrow('comes from a newer Relievo');
});
