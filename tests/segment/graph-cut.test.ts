import { expect, test } from 'vitest';
import { Corrector } from '@/lib/segment/corrector';
import { CutGraph } from '@/lib/segment/cut-graph';
import { segmentRecipe } from '@/lib/segment/recipe';
import {
  area,
  BLUE,
  disc,
  grainyPicture,
  iou,
  maskOf,
  ORANGE,
  pictureOf,
  rectangle,
  seededRandom,
} from '../support/pictures';

const stroke = (isObject, ...points) => ({ isObject, radius: 3, points: points.map(([x, y]) => ({ x, y })) });
const subject = disc(60, 60, 35);
const twin = disc(160, 60, 25);
const twins = grainyPicture(200, 120, [
  [subject, ORANGE],
  [twin, ORANGE],
]);

test('a box finds what stands out in it', () => {
  expect(
    iou(
      segmentRecipe(twins, { box: { left: 15, top: 15, width: 95, height: 95 }, strokes: [] }),
      maskOf(200, 120, subject),
    ),
  ).toBeGreaterThan(0.99);
});

test('strokes pick their own object and not its twin', () => {
  const strokes = [stroke(true, [50, 60], [70, 60]), stroke(false, [10, 110], [190, 110])];
  expect(iou(segmentRecipe(twins, { strokes }), maskOf(200, 120, subject))).toBeGreaterThan(0.99);
});

test('one object stroke is enough', () => {
  expect(
    iou(segmentRecipe(twins, { strokes: [stroke(true, [50, 60], [70, 60])] }), maskOf(200, 120, subject)),
  ).toBeGreaterThan(0.99);
});

test('a large picture, cut coarse to fine, is right to the pixel', () => {
  const shape = disc(450, 301, 203);
  const mask = segmentRecipe(grainyPicture(901, 603, [[shape, ORANGE]]), {
    strokes: [stroke(true, [400, 300], [500, 300])],
  });
  expect(iou(mask, maskOf(901, 603, shape))).toBeGreaterThan(0.9999);
});

test('strokes are obeyed even where the picture gives no reason', () => {
  const mask = segmentRecipe(
    pictureOf(60, 40, () => [90, 90, 90]),
    { strokes: [stroke(true, [15, 20]), stroke(false, [45, 20])] },
  );
  expect([mask.data[20 * 60 + 15], mask.data[20 * 60 + 45]]).toEqual([1, 0]);
});

test('background strokes alone select nothing', () => {
  expect(area(segmentRecipe(twins, { strokes: [stroke(false, [10, 110])] }))).toBe(0);
});

test('a correcting stroke takes in its part, and leaves a flaw elsewhere alone', () => {
  const hat = rectangle(45, 8, 30, 20);
  const flaw = rectangle(150, 100, 10, 10);
  const picture = grainyPicture(200, 120, [
    [hat, BLUE],
    [subject, ORANGE],
  ]);
  const before = maskOf(200, 120, (x, y) => subject(x, y) || flaw(x, y));
  const after = maskOf(200, 120, (x, y) => subject(x, y) || flaw(x, y) || hat(x, y));
  const corrector = new Corrector(picture);
  expect(iou(corrector.correct(before, [stroke(true, [55, 15], [65, 15])]), after)).toBeGreaterThan(0.995);
  expect(iou(corrector.correct(after, [stroke(false, [55, 15], [65, 15])]), before)).toBeGreaterThan(0.995);
});

test('a correction on a large picture is right to the pixel, and a stroke that agrees changes nothing', () => {
  const body = disc(400, 300, 200);
  const bag = rectangle(590, 251, 133, 99);
  const corrector = new Corrector(
    grainyPicture(901, 603, [
      [bag, BLUE],
      [body, ORANGE],
    ]),
  );
  const whole = maskOf(901, 603, (x, y) => body(x, y) || bag(x, y));
  expect(
    iou(corrector.correct(maskOf(901, 603, body), [stroke(true, [640, 300], [690, 300])]), whole),
  ).toBeGreaterThan(0.9995);
  expect(iou(corrector.correct(whole, [stroke(true, [400, 300])]), whole)).toBe(1);
});

test('a graph that goes on from its last flow cuts as a new one does', () => {
  const random = seededRandom(2);
  const reused = new CutGraph(twins, 10);
  for (let round = 0; round < 4; round++) {
    const blob = disc(200 * random(), 120 * random(), 40);
    const gains = Array.from(
      { length: 200 * 120 },
      (_, at) => (blob(at % 200, at / 200) ? 2 : -2) + 8 * (random() - 0.5),
    );
    expect(
      iou(
        reused.solve((at) => gains[at]),
        new CutGraph(twins, 10).solve((at) => gains[at]),
      ),
    ).toBe(1);
  }
});
