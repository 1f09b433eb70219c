import { expect, test } from 'vitest';
import { renderDemoPicture, renderTrueDepth } from '@/lib/demo/render';
import { boxBlur } from '@/lib/image/filters';
import { planeOf } from '@/lib/image/plane';
import { colourDistance } from '@/lib/stereo/colours';
import { withSoftEdgesSettled } from '@/lib/stereo/soft';
import { synthesize, synthesizePicture } from '@/lib/stereo/synthesis';
import { tearOf, View } from '@/lib/stereo/view';
import { kept, rgbdOf, synthesized } from '../support/frames';
import { BLUE, grainyPicture, ORANGE, pictureOf } from '../support/pictures';

const GAIN = 20;
const WIDTH = 120;

function settledRow(picture, depthAt) {
  const depth = planeOf(picture, (pixel) => depthAt(pixel % WIDTH));
  const settled = kept(withSoftEdgesSettled(rgbdOf({ picture, depth }), GAIN).depth);
  return Array.from(settled.floats().subarray(2 * WIDTH, 3 * WIDTH));
}

const stepsOf = (row) => row.slice(1).map((level, at) => Math.abs(level - row[at]));
const cutOf = (row) => stepsOf(row).indexOf(Math.max(...stepsOf(row))) + 1;
const edgeAt = (column) => grainyPicture(WIDTH, 5, [[(x) => x >= column, ORANGE]], BLUE);
const blurredAt = (column) => (x) => 0.5 + 0.3 * Math.tanh((x + 0.5 - column) / 2.5);

test.each([59, 60, 61])(
  "a blurred edge that is a little off becomes one step, at the picture's own in column %i",
  (column) => {
    const row = settledRow(edgeAt(column), blurredAt(60));
    expect(cutOf(row)).toBe(column);
    expect(stepsOf(row).filter((step) => step > tearOf(GAIN))).toEqual([expect.closeTo(0.58, 1)]);
  },
);

test('a row on which a soft edge happens to be narrow leaves no sliver', () => {
  const picture = edgeAt(60);
  const narrow = (x) => (x < 59 ? 0.2 : x === 59 ? 0.32 : 0.8);
  const depth = planeOf(picture, (pixel) => (pixel < WIDTH ? blurredAt(60) : narrow)(pixel % WIDTH));
  const settled = kept(withSoftEdgesSettled(rgbdOf({ picture, depth }), GAIN).depth).floats();
  expect(new Set(settled.subarray(3 * WIDTH, 4 * WIDTH)).size).toBe(2);
});

test("the step stays put while the network's edge wavers", () => {
  const cuts = [59.2, 60.6, 59.7, 60.9, 60.1].map((column) =>
    cutOf(settledRow(edgeAt(60), blurredAt(column))),
  );
  expect(new Set(cuts)).toEqual(new Set([60]));
});

test.each([
  ['flat', () => [90, 90, 90]],
  ['fine strands', (x) => (x % 2 ? [200, 120, 40] : [40, 60, 30])],
])('where the picture is %s there is no step, and the near side is not eaten into', (_, colourAt) => {
  const row = settledRow(pictureOf(WIDTH, 5, colourAt), blurredAt(60.5));
  expect(Math.max(...stepsOf(row))).toBeLessThan(tearOf(GAIN));
  expect(row.slice(62).every((level, at) => level >= Math.fround(blurredAt(60.5)(62 + at)))).toBe(true);
});

test.each([
  ['a sharp step', (x) => (x < 60 ? 0.2 : 0.8)],
  ['a wall seen from the side', (x) => Math.min(1, Math.max(0, (x - 30) / 50))],
  ['a step onto a rounded rim', (x) => (x < 60 ? 0.1 : 0.6 + 0.04 * Math.sqrt(x - 60))],
])('%s stays exactly as it is', (_, depthAt) => {
  expect(settledRow(edgeAt(57), depthAt)).toEqual(
    Array.from({ length: WIDTH }, (_, x) => Math.fround(depthAt(x))),
  );
});

test.each(['draft', 'fine'])(
  "a %s view from blurred depth comes much nearer to the sharp one's",
  (effort) => {
    const picture = renderDemoPicture(40);
    const sharp = renderTrueDepth(40);
    const blurred = boxBlur(boxBlur(sharp, 2), 2);
    const stereo = { parallax: 4, convergence: 0.5 };
    const viewBy = (depth) => synthesized({ picture, depth }, stereo, 1, { effort }).picture;
    const { data: wanted } = viewBy(sharp);
    const errorOf = ({ data }) => data.reduce((sum, level, at) => sum + (level - wanted[at]) ** 2, 0);
    expect(errorOf(synthesizePicture(picture, blurred, stereo, 1, effort))).toBeLessThan(
      0.6 * errorOf(viewBy(blurred)),
    );
  },
);

test('beside soft edges a slit repeats its background boundary, and a wider disocclusion is filled as ever', () => {
  const picture = pictureOf(WIDTH, 9, (x) => (x >= 60 ? ORANGE : [30, 60 + 40 * (x % 4), 220]));
  const own = rgbdOf({ picture, depth: planeOf(picture, (pixel) => (pixel % WIDTH >= 60 ? 1 : 0)) });
  function middleRow(pixels, softEdges) {
    const view = kept(View.allocate(picture));
    synthesize({ ...own, softEdges }, { parallax: (200 * pixels) / WIDTH, convergence: 0 }, -1, [view]);
    return [...view.colours.words().subarray(4 * WIDTH, 5 * WIDTH)];
  }
  // One in the top row has no seam to blend.
  const someEdge = Float32Array.of(59, 0, 0, 1);
  // The matte leaves the far side one more pixel.
  const changeInto = (row) => colourDistance(row[60], row[61]);
  expect(changeInto(middleRow(3, someEdge))).toBeLessThan(changeInto(middleRow(3)) / 2);
  expect(middleRow(8, someEdge)).toEqual(middleRow(8));
});
