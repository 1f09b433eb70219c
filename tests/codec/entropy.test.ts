import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withChecksum } from '@/lib/codec/bytes';
import { BitModel, NumberModel } from '@/lib/codec/entropy/models';
import { RangeDecoder, RangeEncoder } from '@/lib/codec/entropy/range-coder';
import { seededRandom } from '../support/pictures';

test('any bits come back at any chances', () => {
  const probability = fc.oneof(fc.constantFrom(1, 65535), fc.integer({ min: 1, max: 65535 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(1), probability), { maxLength: 600, size: 'max' }), (steps) => {
      const encoder = new RangeEncoder();
      for (const [bit, probabilityOfOne] of steps) encoder.code(bit, probabilityOfOne);
      const decoder = new RangeDecoder(encoder.finish());
      expect(steps.map(([, probabilityOfOne]) => decoder.code(0, probabilityOfOne))).toEqual(
        steps.map(([bit]) => bit),
      );
    }),
  );
});

test('an adaptive model comes within 2% of the entropy', () => {
  const encoder = new RangeEncoder();
  const model = new BitModel();
  const random = seededRandom(1);
  for (let count = 0; count < 100_000; count++) model.code(encoder, random() < 0.1);
  const entropy = -100_000 * (0.1 * Math.log2(0.1) + 0.9 * Math.log2(0.9));
  expect(Math.abs((encoder.finish().length * 8) / entropy - 1)).toBeLessThan(0.02);
});

test('signed numbers come back', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -(2 ** 27), max: 2 ** 27 })), (numbers) => {
      const encoder = new RangeEncoder();
      const writing = new NumberModel();
      const reading = new NumberModel();
      for (const number of numbers) writing.signed(encoder, number);
      const decoder = new RangeDecoder(encoder.finish());
      expect(numbers.map(() => reading.signed(decoder, 0))).toEqual(numbers);
    }),
  );
});

test('a decoder fails at the end of its data', () => {
  const decoder = new RangeDecoder(Uint8Array.of(1, 2));
  expect(() => Array.from({ length: 64 }, () => decoder.code(0, 32768))).toThrow('ends early');
});

test("the checksum has CRC-32's published check value", () => {
  expect([...withChecksum(Buffer.from('123456789')).subarray(9)]).toEqual([0xcb, 0xf4, 0x39, 0x26]);
});
