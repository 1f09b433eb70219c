import { describe, expect, test } from 'vitest';
import { averageAlongFlow, createCells, packCells } from '@/lib/depth/monocular/hint-tracks';
import { makeThumbnail } from '@/lib/depth/monocular/thumbnail';
import { pictureOfFrame } from '@/lib/image/convert';
import { spreadCosts, stepCostsOf } from '@/lib/image/geodesic';
import { planeOf } from '@/lib/image/plane';
import { frameOf } from '../support/frames';
import { pictureOf, seededRandom } from '../support/pictures';
import { averagesOf, spreadCosts as spreadCostsPlainly, stepCosts, thumbnailOf } from './hint-references';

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

describe.each([
  [1, 1],
  [1, 5],
  [7, 3],
  [22, 13],
])('on %ix%i cells', (width, height) => {
  const noise = (scale = 1, offset = 0) => planeOf({ width, height }, () => scale * random() + offset);
  const dataOf = (planes) =>
    Object.fromEntries(Object.entries(planes).map(([name, { data }]) => [name, data]));

  test.each([1, 8])('the average over %i frames is exactly the reference', (count) => {
    const window = Array.from({ length: count }, () => ({
      haze: noise(),
      defocus: noise(),
      layout: noise(),
      motion: noise(),
      luma: noise(0.2),
      dx: noise(6, -3),
      dy: noise(6, -3),
    }));
    const cells = window.map((planes) => packCells(planes, createCells(planes.luma)));
    expect(dataOf(averageAlongFlow(window[0].luma, cells))).toEqual(
      averagesOf(window.map(dataOf), width, height),
    );
  });

  test('step costs and their spread are exactly the reference', () => {
    const channels = [noise(0.1), noise(0.1), noise(0.1)];
    const steps = stepCostsOf(channels, 0.02, 0.0015);
    const [across, down] = [1, width].map((step) =>
      stepCosts(
        channels.map(({ data }) => data),
        step,
        0.02,
        0.0015,
      ),
    );
    expect(dataOf(steps)).toEqual({ across, down });
    const costs = planeOf({ width, height }, () => (random() < 0.1 ? 0 : Infinity));
    const wanted = spreadCostsPlainly(costs.data.slice(), across, down, width);
    spreadCosts(costs, steps);
    expect(costs.data).toEqual(wanted);
  });
});
