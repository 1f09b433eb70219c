import { expect, test } from 'vitest';
import { withScratch } from '@/lib/image/scratch';
import { seededRandom } from '../support/pictures';

test.each([16, 256])('dot products of length %i are the plain sums', (length) => {
  const random = seededRandom(length);
  const vector = () => Int16Array.from({ length }, () => 4000 * (random() - 0.5));
  const query = vector();
  const vectors = [vector(), vector(), new Int16Array(length).fill(-2000)];
  const got = withScratch((scratch) => {
    const target = scratch.reserve(4 * vectors.length);
    const all = scratch.put(Int16Array.from(vectors.flatMap((each) => [...each])));
    scratch.kernels.dotProducts(scratch.put(query), all, target, vectors.length, length);
    return [...scratch.words(target, vectors.length)];
  });
  expect(got).toEqual(vectors.map((each) => each.reduce((sum, value, at) => sum + value * query[at], 0)));
});
