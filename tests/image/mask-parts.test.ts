import { expect, test } from 'vitest';
import { maskOfParts, partsOf } from '@/lib/image/mask-parts';
import { maskOf, seededRandom } from '../support/pictures';

/** Each part's pixels, by flooding. */
function flooded({ width, data }) {
  const left = new Set(data.keys());
  const parts = [];
  for (const seed of left) {
    if (!data[seed]) continue;
    const part = new Set([seed]);
    for (const pixel of part) {
      left.delete(pixel);
      const x = pixel % width;
      const around = [x > 0 ? pixel - 1 : -1, x < width - 1 ? pixel + 1 : -1, pixel - width, pixel + width];
      for (const next of around) if (data[next]) part.add(next);
    }
    parts.push([...part].sort((a, b) => a - b));
  }
  return parts;
}

test('parts are those that flooding finds, in the same order', () => {
  const random = seededRandom(3);
  for (let round = 0; round < 200; round++) {
    const share = random();
    const mask = maskOf(1 + Math.floor(24 * random()), 1 + Math.floor(16 * random()), () => random() < share);
    const parts = partsOf(mask);
    const pixelsOf = (part) =>
      [...maskOfParts(mask, [part]).data].flatMap((isIn, pixel) => (isIn ? pixel : []));
    expect(parts.map(pixelsOf)).toEqual(flooded(mask));
    expect(parts.map(({ area }) => area)).toEqual(flooded(mask).map(({ length }) => length));
  }
});
