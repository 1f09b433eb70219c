import { expect, test } from 'vitest';
import { applyAffine } from '@/lib/image/camera-motion';
import { Frame, using } from '@/lib/image/frame';
import { CameraPath } from '@/lib/project/camera-path';
import { CUT_REACH, ShotFinder } from '@/lib/segment/shot-finder';
import { cloudyNoise } from '@/lib/demo/paint';
import { disc } from '../support/pictures';

const width = 480;
const height = 270;
const world = (x, y) => 255 * cloudyNoise(x / 30, y / 30, 3);

function survey(frameCount, lumaAt) {
  const finder = new ShotFinder({ width, height });
  const cuts = [];
  const steps = [];
  for (let frame = 0; frame < frameCount + CUT_REACH.ahead; frame++) {
    const levels = Uint8ClampedArray.from({ length: width * height }, (_, at) =>
      lumaAt(frame, at % width, Math.floor(at / width)),
    );
    if (frame < frameCount)
      using(Frame.copyOf('gray', { width, height }, levels), (content) => finder.add(frame, content));
    const settled = frame - CUT_REACH.ahead;
    if (finder.isCut(settled)) cuts.push(settled);
    if (settled > 0) steps.push(finder.stepTo(settled));
  }
  return { cuts, steps };
}

test('cuts are found, even around a short shot, and the camera does not move across them', () => {
  const { cuts, steps } = survey(20, (frame, x, y) =>
    world(x + 2 * frame, y + (frame < 8 ? 0 : frame < 11 ? 900 : 2000)),
  );
  expect([cuts, steps[7]]).toEqual([
    [8, 11],
    [1, 0, 0, 0, 1, 0],
  ]);
});

test.each([
  ['a whip pan', (frame, x, y) => world(x + 30 * frame, y)],
  ['a flash', (frame, x, y) => (frame === 6 ? 255 : world(x, y))],
  ['a fade', (frame, x, y) => (world(x, y) * (12 - frame)) / 12],
  ['black', () => 0],
])('%s is no cut', (_, lumaAt) => expect(survey(12, lumaAt).cuts).toEqual([]));

test('a pan with a zoom is followed to within two pixels, past a subject that moves against it', () => {
  const placeOf = (frame, x, y) => [
    240 + (x - 240) / 1.01 ** frame + 3 * frame,
    135 + (y - 135) / 1.01 ** frame,
  ];
  const { steps } = survey(16, (frame, x, y) =>
    disc(100 + 9 * frame, 150, 70)(x, y) ? world(x - 9 * frame, y + 999) : world(...placeOf(frame, x, y)),
  );
  const { x, y } = applyAffine(CameraPath.of(steps).between(15, 0), { x: 400, y: 40 });
  expect(Math.hypot(x - placeOf(15, 400, 40)[0], y - placeOf(15, 400, 40)[1])).toBeLessThan(2);
});
