import { expect, test } from 'vitest';
import { deband } from '@/lib/depth/deband';
import { clamp, mix } from '@/lib/image/geometry';
import { planeOf } from '@/lib/image/plane';
import { viewBetween } from '@/lib/stereo/cameras';
import { OtherFrames } from '@/lib/stereo/other-frames';
import { EFFORTS, FROM_OTHER_FRAME } from '@/lib/stereo/view';
import { rgbdOf, synthesized } from '../support/frames';
import { pictureOf, pixelOf, texture } from '../support/pictures';

const size = { width: 200, height: 64 };
// From viewpoint −1, depth 1 moves 10 pixels right, and depth 0 stays.
const stereo = { parallax: 10, convergence: 0 };
const RED = [250, 20, 20];
const grey = (level) => [level, level, level];

/** A post 40 wide before a backdrop. Its edges are blurred over `softness` pixels. */
function rgbd(backdrop, left, { softness = 1, paint = () => RED } = {}) {
  const cover = (x) => clamp(0.5 + Math.min(x + 0.5 - left, left + 39.5 - x) / softness, 0, 1);
  return {
    picture: pictureOf(200, 64, (x, y) =>
      backdrop(x, y).map((far, at) => mix(far, paint(x - left)[at], cover(x))),
    ),
    depth: planeOf(size, (pixel) => (cover(pixel % 200) >= 0.5 ? 1 : 0)),
  };
}

function errorsIn(picture, truth, [from, to]) {
  const errors = [];
  for (let y = 8; y < 56; y++)
    for (let x = from; x < to; x++)
      errors.push(...pixelOf(picture, x, y).map((level, at) => Math.abs(level - pixelOf(truth, x, y)[at])));
  return { mean: errors.reduce((sum, error) => sum + error) / errors.length, most: Math.max(...errors) };
}

test.each(EFFORTS)('at %s effort a blurred edge moves with its subject, and leaves no ghost', (effort) => {
  const [own, truth] = [80, 90].map((left) => rgbd(() => [30, 90, 200], left, { softness: 3 }));
  expect(
    errorsIn(synthesized(own, stereo, -1, { effort }).picture, truth.picture, [0, 200]).most,
  ).toBeLessThan(32);
  expect(
    errorsIn(synthesized(own, stereo, -1, { effort }).picture, truth.picture, [70, 88]).most,
  ).toBeLessThan(4);
});

test.each(EFFORTS)('at %s effort a stripe along the rim of a subject stays on it', (effort) => {
  const paint = (x) => (x < 1 ? [0, 0, 0] : [255, 255, 255]);
  const [own, truth] = [80, 90].map((left) => rgbd(() => [150, 180, 120], left, { paint }));
  expect(
    errorsIn(synthesized(own, stereo, -1, { effort }).picture, truth.picture, [70, 89]).most,
  ).toBeLessThan(6);
});

test('exemplars carry slanting stripes across a gap', () => {
  const stripes = (x, y) => grey(128 + 90 * Math.sin((x + y) / 2.5));
  const [own, truth] = [80, 90].map((left) => rgbd(stripes, left));
  const [draft, best] = ['draft', 'best'].map(
    (effort) => errorsIn(synthesized(own, stereo, -1, { effort }).picture, truth.picture, [81, 89]).mean,
  );
  expect(best).toBeLessThan(0.5 * draft);
});

test('a side border gets texture, not a smear of its last column', () => {
  const { picture } = rgbd((x, y) => grey(128 + 90 * Math.sin((x + y) / 2.5)), 80);
  const truth = pictureOf(200, 64, (x, y) => grey(128 + 90 * Math.sin((x - 10 + y) / 2.5)));
  const view = synthesized({ picture, depth: planeOf(size, () => 1) }, stereo, -1, { effort: 'best' });
  expect(errorsIn(view.picture, truth, [0, 10]).mean).toBeLessThan(20);
});

function recalling(frameAt, framesIntoShotAt = (frame) => frame) {
  const kept = new OtherFrames(size);
  for (const frame of kept.wantedBy(10, 10, 30))
    kept.offer(frame, () => rgbdOf(frameAt(frame)), framesIntoShotAt(frame));
  return synthesized(frameAt(10), stereo, -1, { others: kept.of(10, framesIntoShotAt(10)) });
}
const panning = (frame) => (x, y) => grey(texture(3 * (x + 1.5 * frame), 3 * (y + 0.25 * frame)));

test('background that other frames saw is put back, through a pan', () => {
  const frameAt = (frame) => rgbd(panning(frame), 60 + 2 * frame);
  const { picture: truth } = rgbd(panning(10), 90);
  const view = recalling(frameAt);
  expect(errorsIn(view.picture, truth, [81, 89]).mean).toBeLessThan(5);
  expect(errorsIn(synthesized(frameAt(10), stereo, -1).picture, truth, [81, 89]).mean).toBeGreaterThan(15);
  expect(view.filled.data[30 * 200 + 85]).toBe(FROM_OTHER_FRAME);
});

test('nothing is taken from beyond a cut, or from behind a subject that never moved', () => {
  const moving = (frame) => rgbd(panning(0), 60 + 2 * frame);
  expect(recalling(moving).filled.data).toContain(FROM_OTHER_FRAME);
  expect(recalling(moving, (frame) => (frame === 10 ? 1 : 0)).filled.data).not.toContain(FROM_OTHER_FRAME);
  expect(recalling(() => moving(10)).filled.data).not.toContain(FROM_OTHER_FRAME);
});

test('a second camera shows what the first could not see', () => {
  const backdrop = (shift) => (x, y) => grey(texture(3 * (x + shift), 3 * y));
  // The backdrop has 4 pixels of disparity and the post 24.
  const cameraAt = (position) => {
    const { picture, depth } = rgbd(backdrop(4 * position), 90 - 24 * position);
    return { picture, disparity: planeOf(size, (pixel) => 4 + 20 * depth.data[pixel]), step: 0 };
  };
  const errorOf = (right) =>
    errorsIn(viewBetween(cameraAt(0), 0.5, right), cameraAt(0.5).picture, [119, 128]).mean;
  expect(errorOf(cameraAt(1))).toBeLessThan(2);
  expect(errorOf(undefined)).toBeGreaterThan(8);
});

test('8-bit terraces become a slope again, and a step stays a step', () => {
  const truth = planeOf(size, (pixel) => (pixel % 200) / 7 + (pixel % 200 >= 100 ? 30 : 0));
  const { data } = deband(
    planeOf(size, (pixel) => Math.round(truth.data[pixel])),
    1,
  );
  const errors = [...Array(80).keys()].map((x) => Math.abs(data[2010 + x] - truth.data[2010 + x]));
  expect(Math.max(...errors)).toBeLessThan(0.15);
  expect(data[2100] - data[2099]).toBeGreaterThan(29);
});

test('hue that bled from a subject does not stay behind', () => {
  const bled = (x) => Math.max(0, 0.4 * (1 - (80 - x) / 6));
  const own = rgbd((x) => [110 + 80 * bled(Math.min(x, 80)), 110 - 22 * bled(Math.min(x, 80)), 110], 80, {
    paint: () => [250, 170, 192],
  });
  const tintsAt = (effort) =>
    [76, 77, 84].map((x) =>
      (([red, green]) => red - green)(pixelOf(synthesized(own, stereo, -1, { effort }).picture, x, 30)),
    );
  expect(Math.max(...tintsAt('draft'))).toBeGreaterThan(15);
  expect(Math.max(...tintsAt('fine'))).toBeLessThan(6);
});
