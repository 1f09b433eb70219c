import { expect } from 'vitest';
import { InputError } from '@/lib/errors';
import { seededRandom } from './pictures';

/** Damages a file in seeded ways, mostly near its start. Each copy must be read, or be refused with a message of ours. */
export async function fuzz(file, read, rounds = 300) {
  const random = seededRandom(file.length);
  const below = (limit) => Math.floor(random() * limit);
  let refused = 0;
  for (let round = 0; round < rounds; round++) {
    const copy = Buffer.from(round % 10 === 0 ? file.subarray(0, below(file.length)) : file);
    for (let change = 0; change <= round % 4; change++) {
      const at = below(round % 2 ? Math.min(copy.length, 700) : copy.length);
      copy[at] = [0, 255, 127, copy[at] ^ (1 << below(8)), below(256)][below(5)];
    }
    try {
      await read(copy);
    } catch (error) {
      expect(error, `round ${round}: ${error.stack}`).toBeInstanceOf(InputError);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
}
