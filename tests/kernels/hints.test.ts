import { expect, test } from 'vitest';
import { makeThumbnail } from '@/lib/depth/monocular/thumbnail';
import { pictureOfFrame } from '@/lib/image/convert';
import { frameOf } from '../support/frames';
import { pictureOf, seededRandom } from '../support/pictures';
import { thumbnailOf } from './hint-references';

const random = seededRandom(3);

// Released streams' depth rests on these, so they must be exact.
test.each([
  [1, 1, 'rgba'],
  [131, 7, 'yuv420p'],
  [300, 211, 'rgba'],
  [2001, 90, 'yuv420p'],
])('a thumbnail of %ix%i in %s is exactly the reference', (width, height, format) => {
  const frame = frameOf(
    pictureOf(width, height, () => [0, 1, 2].map(() => 256 * random())),
    format,
  );
  const { colours, luma, dark, fineDetail, coarseDetail } = makeThumbnail(frame);
  expect([...colours, luma, dark, fineDetail, coarseDetail].map(({ data }) => data)).toEqual(
    thumbnailOf(pictureOfFrame(frame)),
  );
});
