import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ByteReader } from '@/lib/codec/bytes';
import { composeLayers, layerSize } from '@/lib/codec/cues/map-layers';
import { softMaps } from '@/lib/codec/depth/soft';
import { createDepthMap } from '@/lib/depth/pixels';
import { seededRandom } from '../support/pictures';
import { softDepth } from '../support/soft-depth';
import { decodeAsSpecified, enlargeAsSpecified } from '../support/soft-specification';
import { vectorHashes } from '../support/vectors';

const hashOf = (frames) =>
  frames.reduce((hash, data) => hash.update(data), createHash('sha256')).digest('hex');

test('the specification alone decodes the conformance file, which has every flag in it', () => {
  const reader = new ByteReader(readFileSync('tests/vectors/soft.rld').subarray(4, -4));
  const [bits, width, height, method, count] = [0, 1, 2, 3, 4].map(() => reader.varint());
  const { levels, flags } = decodeAsSpecified(reader.section(), { width, height }, count);
  expect([bits, method, reader.rest().length]).toEqual([16, 7, 0]);
  expect(hashOf(levels)).toBe(vectorHashes['soft.rld']);
  expect(flags.size).toBe(25);
});

test.each([
  { width: 131, height: 67, count: 4, speed: 9, detail: 3e3 },
  { width: 45, height: 83, count: 20, speed: 1, detail: 1e5 },
  { width: 200, height: 130, count: 3, speed: 1, detail: 3e6 },
  { width: 3, height: 1, count: 6, speed: 1, detail: 10 },
])('it agrees with the product on %j', async ({ count, speed, detail, ...size }) => {
  const random = seededRandom(count);
  const maps = Array.from({ length: count }, (_, frame) =>
    softDepth(speed * frame, size, { gain: 0.9 + 0.2 * random() }),
  );
  const format = { ...size, bits: 16 };
  const { bytes } = await softMaps.prepare(maps, format)({ detail });
  const decoded = Array.from(softMaps.decode(bytes, count, format), ({ data }) => data);
  expect(hashOf(decodeAsSpecified(bytes, size, count).levels)).toBe(hashOf(decoded));
});

test.each([1, 2, 3, 7, 32])('a layer is enlarged %i times as specified', (divisor) => {
  const size = { width: 75, height: 41 };
  const random = seededRandom(divisor);
  const small = createDepthMap(layerSize(size, divisor));
  small.data.set(small.data.map(() => 65536 * random()));
  const rows = Array.from({ length: small.height }, (_, y) =>
    enlargeAsSpecified(small.data.subarray(y * small.width, (y + 1) * small.width), divisor, size.width),
  );
  const columns = rows[0].map((_, x) =>
    enlargeAsSpecified(
      rows.map((row) => row[x]),
      divisor,
      size.height,
    ),
  );
  const { data } = composeLayers({ divisor, maps: [small] }, [], createDepthMap(size));
  expect([...data]).toEqual(
    Array.from(data, (_, at) => columns[at % size.width][Math.floor(at / size.width)]),
  );
});
