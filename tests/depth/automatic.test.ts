import { expect, test } from 'vitest';
import { createDepth } from '@/lib/depth/models';
import { frameOfPicture } from '@/lib/image/convert';
import { ViewMaker } from '@/lib/stereo/views';
import { disc, pictureOf, seededRandom, texture } from '../support/pictures';

const width = 384;
const height = 216;
const OFF = { haze: 0, motion: 0, defocus: 0, layout: 0, height: 0 };
const sceneWith = (weights) => ({
  width,
  height,
  regions: [],
  framesIntoShot: 99,
  background: createDepth('automatic', { ...OFF, ...weights }),
});
const grey = (value) => [value, value, value];

const makerOf = (pictureAt) => new ViewMaker((frame) => frameOfPicture(pictureAt(frame)));

async function depthAt(frame, weights, pictureAt, maker = makerOf(pictureAt)) {
  const data = (await maker.viewsAt(frame, sceneWith(weights))).depth().data.slice();
  return Object.assign((x, y) => data[y * width + x], { data });
}

test('haze puts the washed-out half behind', async () => {
  const depth = await depthAt(0, { haze: 1 }, () =>
    pictureOf(width, height, (x, y) =>
      [texture(x, y), 90, 20].map((value) => (x < 192 ? value : 0.3 * value + 160)),
    ),
  );
  expect(depth(90, 100) - depth(290, 100)).toBeGreaterThan(0.6);
});

test('defocus puts the blurred half behind', async () => {
  const checks = (x, y, sharpness) =>
    128 + 80 * Math.tanh(sharpness * Math.sin(x / 4)) * Math.tanh(sharpness * Math.sin(y / 4));
  const depth = await depthAt(0, { defocus: 1 }, () =>
    pictureOf(width, height, (x, y) => grey(checks(x, y, x < 192 ? 40 : 1))),
  );
  expect(depth(90, 100) - depth(290, 100)).toBeGreaterThan(0.4);
});

test('motion brings forward a subject that the camera follows, though it is the background that moves', async () => {
  const subject = disc(190, 108, 50);
  const depth = await depthAt(8, { motion: 1 }, (frame) =>
    pictureOf(width, height, (x, y) =>
      grey(subject(x, y) ? texture(y / 2, x / 2) : texture((x + 3 * frame) / 2, y / 2)),
    ),
  );
  expect(depth(190, 108)).toBeGreaterThan(0.5);
  expect(depth(60, 108)).toBeLessThan(0.15);
});

test('height runs from the horizon down, and weights mix as in Eq. 7', async () => {
  const black = () => pictureOf(width, height, () => grey(0));
  const alone = await depthAt(0, { height: 1, horizon: 0.5 }, black);
  expect([alone(9, 50), alone(9, 162)]).toEqual([0, expect.closeTo(0.505, 2)]);
  // Black has no haze at all, so that hint is 1.
  expect((await depthAt(0, { height: 0.6, haze: 0.2, horizon: 0.5 }, black))(9, 162)).toBeCloseTo(
    0.75 * 0.505 + 0.25,
    2,
  );
});

function flickering(frame) {
  const random = seededRandom(frame + 1);
  return pictureOf(width, height, (x, y) =>
    grey(0.6 * texture(x / 2, y / 2) + (frame % 2) * 8 + 10 * random()),
  );
}

test('depth is steadier than the frames it comes from', async () => {
  const change = async (depthOfFrame) => {
    const a = await depthOfFrame(10);
    const b = await depthOfFrame(11);
    return a.data.reduce((sum, value, at) => sum + Math.abs(value - b.data[at]), 0);
  };
  const weights = { haze: 1, defocus: 1 };
  const steadied = await change((frame) => depthAt(frame, weights, flickering));
  expect(steadied).toBeLessThan((await change((frame) => depthAt(0, weights, () => flickering(frame)))) / 3);
});

test('a frame has the same depth whether it was played to or jumped to', async () => {
  const weights = { haze: 1, motion: 1, defocus: 1 };
  const maker = makerOf(flickering);
  for (let frame = 0; frame < 12; frame++) await depthAt(frame, weights, flickering, maker);
  expect((await depthAt(12, weights, flickering, maker)).data).toEqual(
    (await depthAt(12, weights, flickering)).data,
  );
});

test('nothing carries over a cut', async () => {
  const after = pictureOf(width, height, (x, y) => grey(255 - texture(y, x) / 2));
  const afterCut = await depthAt(5, { haze: 1 }, (frame) => (frame < 5 ? flickering(frame) : after));
  expect(afterCut.data).toEqual((await depthAt(0, { haze: 1 }, () => after)).data);
});

test('nor over a cut that only the artist knows of', async () => {
  const atCut = await makerOf(flickering).viewsAt(5, { ...sceneWith({ haze: 1 }), framesIntoShot: 0 });
  expect(atCut.depth().data.slice()).toEqual((await depthAt(0, { haze: 1 }, () => flickering(5))).data);
});
