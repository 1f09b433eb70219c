import { expect, test } from 'vitest';
import { Mixer } from '@/lib/codec/entropy/mixer';
import { QuickMixer } from '@/lib/codec/entropy/quick-mixer';
import { seededRandom } from '../support/pictures';

test('the quick mixer gives the very probabilities of the plain one', () => {
  const random = seededRandom(9);
  const plain = new Mixer({ contexts: 7, opinions: 3, selectors: [5] });
  const quick = new QuickMixer(5);
  const wanted = [];
  const got = [];
  const noting = (list) => ({ code: (bit, probability) => (list.push(probability), bit) });
  for (let count = 0; count < 60_000; count++) {
    // From contexts that come back until their counts are full, to those that take each other's slots.
    const contexts = [2, 5, 60, 4000, 1e6, 4e9, 3].map((range) => Math.floor(range * random()) | 0);
    const opinions = [14 * random() - 7, contexts[0] ? 300 : 0, 0.4];
    const question = count & 1;
    const selector = contexts[1];
    const bit = random() < (contexts[0] ? 0.9999 : 0.3 * contexts[6]);
    plain.contexts.set(contexts.map((context) => (context << 1) + question));
    plain.opinions.set(opinions);
    plain.selectors[0] = selector;
    plain.code(noting(wanted), bit);
    quick.contexts.set(contexts);
    quick.code(noting(got), bit, quick.predict(question, selector, ...opinions));
  }
  expect(new Set(wanted).size).toBeGreaterThan(500);
  expect(got.findIndex((probability, at) => probability !== wanted[at])).toBe(-1);
});
