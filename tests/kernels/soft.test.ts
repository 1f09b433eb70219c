import { expect, test } from 'vitest';
import { cloneFrame } from '@/lib/image/frame';
import { boxBlur } from '@/lib/image/filters';
import { planeOf } from '@/lib/image/plane';
import { withSoftEdgesSettled } from '@/lib/stereo/soft';
import { smoothSeams } from '@/lib/stereo/soft/seams';
import { kept, rgbdOf } from '../support/frames';
import { pictureOf, seededRandom, texture } from '../support/pictures';
import * as reference from './soft-reference';

test.each([
  [1, 1, 0],
  [2, 3, 0],
  [61, 2, 3],
  [97, 40, 50],
  [1001, 9, 100],
])(
  'soft edges at %i by %i are settled and blended exactly as by the reference',
  (width, height, leastEdges) => {
    const random = seededRandom(width);
    // Patches and thin poles, some of which the picture shows. The depth is blurred on the left, and sharp on the right.
    const patchAt = (x, y) => (x % 29 < 2 ? 1 : Math.floor(texture(4 * x, 3 * y) / 60) / 4);
    const picture = pictureOf(width, height, (x, y) => [
      y % 7 < 5 ? 200 * patchAt(x, y) : 90,
      90 + 6 * random(),
      40 * (x % 2),
    ]);
    const sharp = planeOf(picture, (at) => patchAt(at % width, Math.floor(at / width)) + 0.003 * random());
    const { data } = boxBlur(boxBlur(sharp, 1), 1);
    const own = rgbdOf({
      picture,
      depth: planeOf(picture, (at) => (at % width < 0.8 * width ? data : sharp.data)[at]),
    });
    const [ours, theirs] = [withSoftEdgesSettled, reference.withSoftEdgesSettled].map((settle) =>
      settle(own, 25, 0.9),
    );
    expect(kept(ours.depth).floats()).toEqual(kept(theirs.depth).floats());
    const edges = theirs.softEdges ?? [];
    expect([...ours.softEdges]).toEqual(edges.flatMap(({ x, y, left, right }) => [x, y, left, right]));
    expect(edges.length).toBeGreaterThanOrEqual(leastEdges);

    for (const gain of [25, -25]) {
      const views = [0, 1].map(() => ({ colours: kept(cloneFrame(own.colours)) }));
      smoothSeams(views[0], ours.softEdges, { still: 0.4, gain });
      reference.smoothSeams(views[1], edges, { still: 0.4, gain });
      expect(views[0].colours.words()).toEqual(views[1].colours.words());
    }
  },
);
