import { expect, test } from 'vitest';
import { borrowed, fittedTo, fittedUnseen } from '@/lib/depth/fitted-map';
import { BufferPool } from '@/lib/image/buffer-pool';
import { softDepth } from '../support/soft-depth';
import { upsampleAlongEdges } from '@/lib/depth/upsample';
import { disc, grainyPicture, ORANGE } from '../support/pictures';

const eighthOf = (levelAt) => ({
  width: 16,
  height: 12,
  data: Uint16Array.from({ length: 16 * 12 }, (_, at) => {
    let sum = 0;
    for (let pixel = 0; pixel < 64; pixel++)
      sum += levelAt(8 * (at % 16) + (pixel & 7), 8 * Math.floor(at / 16) + (pixel >> 3));
    return sum / 64;
  }),
});

test("a blurred edge in a small map comes out sharp, on the picture's own", () => {
  const subject = disc(61, 47, 30);
  const levelAt = (x, y) => (subject(x, y) ? 50000 : 10000);
  const { data } = upsampleAlongEdges(eighthOf(levelAt), grainyPicture(128, 96, [[subject, ORANGE]]));
  const wrong = data.filter((level, at) => Math.abs(level - levelAt(at % 128, Math.floor(at / 128))) > 5000);
  // Plain interpolation gets over 2,000 of them wrong.
  expect(wrong.length).toBeLessThan(60);
});

test("a slope stays a slope under the picture's edges", () => {
  const levelAt = (x, y) => 300 * x + 200 * y;
  const { data } = upsampleAlongEdges(
    eighthOf(levelAt),
    grainyPicture(128, 96, [[disc(61, 47, 30), ORANGE]]),
  );
  for (let x = 4; x < 124; x++) expect(data[47 * 128 + x]).toBe(levelAt(x, 47));
});

test('a small soft map stays soft, as edges would break it into stairs, and a small sharp one stays sharp', () => {
  const picture = grainyPicture(640, 8, [[(x) => x >= 320, ORANGE]]);
  const rowOf = (blur) => {
    const data = Uint16Array.from(
      { length: 320 * 4 },
      (_, at) => 30000 + 20000 * Math.tanh(((at % 320) - 159.5) / blur),
    );
    return Array.from(
      fittedTo({ width: 320, height: 4, data }, picture).data.subarray(2 * 640 + 314, 2 * 640 + 326),
    );
  };
  const steps = (row) => row.slice(1).map((level, at) => level - row[at]);
  expect(Math.min(...steps(rowOf(2)))).toBeGreaterThan(800);
  expect(steps(rowOf(0.01))).toEqual([0, 0, 0, 0, 0, 40000, 0, 0, 0, 0, 0]);
});

test('a borrowed map has the same levels in the memory that is lent, and a changed copy keeps its own', () => {
  const map = fittedUnseen(softDepth(0, { width: 300, height: 60 }), { width: 701, height: 140 });
  const room = new BufferPool();
  const { data } = borrowed(map, room);
  expect(data).toBe(room.map(map).data);
  expect(data.every((level, at) => level === map.data[at])).toBe(true);
  const changed = { ...map, data: map.data.map((level) => level >> 1) };
  expect(borrowed(changed, room)).toBe(changed);
});
