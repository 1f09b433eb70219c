import { expect, test } from 'vitest';
import { DepthCarrier, mixCarried } from '@/lib/depth/carry/carrier';
import { guideOf } from '@/lib/depth/carry/dense-flow';
import { mended } from '@/lib/depth/carry/mend';
import { fitRigidMotion } from '@/lib/depth/carry/rigid-motion';
import { planeOf } from '@/lib/image/plane';
import { movingDisc, SIZE, wrongIn } from '../support/moving-disc';
import { pictureOf } from '../support/pictures';

const { pictureAt, depthAt } = movingDisc();

function carried(key, frame) {
  const carrier = new DepthCarrier({ guide: guideOf(pictureAt(key)), depth: depthAt(key) });
  const way = Math.sign(frame - key);
  for (let at = key + way; at !== frame; at += way) carrier.next(guideOf(pictureAt(at)));
  return carrier.next(guideOf(pictureAt(frame)));
}

test('between two keys, a subject takes its depth along and leaves none behind', () => {
  const depth = mended(mixCarried(carried(0, 6), carried(12, 6), 0.5), pictureAt(6));
  // The disc has 1,520 pixels, and holding a key gets 2,000 wrong.
  expect(wrongIn(depth, depthAt(6))).toBeLessThan(100);
});

test('what a subject has uncovered is not trusted, and what it has passed over is trusted again', () => {
  const { trust, depth } = carried(0, 22);
  const at = (x) => 56 * SIZE.width + x;
  // The wall has moved 22 to the left, and the disc from 50 to 138.
  expect(trust.data[at(28)]).toBeLessThan(0.1);
  expect(trust.data[at(85)]).toBeGreaterThan(0.3);
  expect([depth.data[at(85)], depth.data[at(138)]]).toEqual([expect.closeTo(0.2, 1), expect.closeTo(0.8, 1)]);
});

test("the camera's pan and parallax are found, whatever a third of the picture does", () => {
  const depth = planeOf(SIZE, (pixel) => ((pixel % SIZE.width) % 37) / 37);
  const dx = planeOf(SIZE, (pixel) => (pixel < depth.data.length / 3 ? -9 : 2 + 3 * depth.data[pixel]));
  const { across } = fitRigidMotion(
    { dx, dy: planeOf(SIZE, () => 1) },
    depth,
    planeOf(SIZE, () => 1),
  );
  expect(across).toEqual([2, 0, 0, 3, 0].map((factor) => expect.closeTo(factor, 0.5)));
});

test.each([
  [1, 1],
  [3, 40],
  [17, 2],
])('a still picture of %i by %i keeps its depth', (width, height) => {
  const guide = guideOf(pictureOf(width, height, (x, y) => [9 * x, 5 * y, 0]));
  const depth = planeOf({ width, height }, (pixel) => 0.2 + pixel / (4 * width * height));
  const { data } = mended(new DepthCarrier({ guide, depth }).next(guide), guide.picture);
  expect([...data]).toEqual([...depth.data].map((level) => expect.closeTo(level, 1.5)));
});
