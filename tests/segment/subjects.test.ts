import { expect, test } from 'vitest';
import { findSubjects } from '@/lib/authoring/subjects';
import { backToFront } from '@/lib/authoring/subjects/order';
import { decodeMask } from '@/lib/codec/stored-mask';
import { sharedArea } from '@/lib/image/mask';
import { BLUE, disc, iou, maskOf, movingPicture, ORANGE } from '../support/pictures';

const size = { width: 320, height: 180 };
const shot = { first: 10, last: 33 };
const truthOf = (isInside) => maskOf(320, 180, isInside);
const maskAt = (subject, frame) => decodeMask(subject.frames[frame - shot.first].mask);
const far = (frame) => disc(20 + 4 * frame, 80, 22);
const near = (frame) => disc(290 - 3 * frame, 125, 30);
const pictureAt = (frame) =>
  movingPicture(320, 180, frame, [
    [far(frame), ORANGE, 4 * frame],
    [near(frame), BLUE, -3 * frame],
  ]);

test('what moves against the camera is found once each, tracked, and ordered by its feet', async () => {
  const found = await findSubjects({ shot, size, pictureAt });
  expect(found.map(({ rank, depth }) => [rank, depth.values.onGround])).toEqual([
    [1, true],
    [0, true],
  ]);
  for (const frame of [10, 21, 33]) {
    expect(iou(maskAt(found[0], frame), truthOf(far(frame)))).toBeGreaterThan(0.8);
    expect(iou(maskAt(found[1], frame), truthOf(near(frame)))).toBeGreaterThan(0.8);
    expect(sharedArea(maskAt(found[0], frame), maskAt(found[1], frame))).toBe(0);
  }
  const again = await findSubjects({
    shot,
    size,
    pictureAt,
    knownAt: async (frame) => found.map((each) => maskAt(each, frame)),
  });
  expect(again).toEqual([]);
});

test('a pan over an empty scene has no subject, however its colours stand out', async () => {
  const panned = (frame) =>
    movingPicture(320, 180, 2 * frame, [[disc(200 - 2 * frame, 90, 30), ORANGE, -2 * frame]]);
  expect(await findSubjects({ shot, size, pictureAt: panned })).toEqual([]);
});

test('a step in the depth map shows a subject that stands still, which then keeps its relief', async () => {
  const statue = disc(160, 90, 35);
  const data = Uint16Array.from({ length: 320 * 180 }, (_, at) =>
    statue(at % 320, Math.floor(at / 320)) ? 50_000 : at / 2,
  );
  const still = movingPicture(320, 180, 0, [[statue, ORANGE, 0]]);
  const found = await findSubjects({
    shot,
    size,
    pictureAt: () => still,
    mapAt: async () => ({ ...size, data }),
  });
  expect(found.map(({ depth }) => depth.model)).toEqual(['relief']);
  expect(iou(maskAt(found[0], 20), truthOf(statue))).toBeGreaterThan(0.95);
});

test('a subject in the air is lifted off the sky', async () => {
  const flying = (frame) => movingPicture(320, 180, 0, [[disc(30 + 5 * frame, 45, 20), ORANGE, 5 * frame]]);
  const [{ depth }] = await findSubjects({ shot, size, pictureAt: flying });
  expect(depth.values).toMatchObject({ onGround: false, depth: 0.7 });
});

test('the map orders subjects before occlusion, occlusion before size, and size before the feet', () => {
  const subject = (name, { left, bottom = 150, areas = [900, 900], level, trunk }) => ({
    name,
    trunk,
    glimpses: areas.map((area, at) => ({
      area,
      level,
      bounds: { left: at ? 100 : left, top: bottom - 30, width: 30, height: 30 },
    })),
  });
  const front = (a, b) =>
    backToFront([subject('a', { left: 0, ...a }), subject('b', { left: 200, ...b })], size).at(-1).name;
  expect(front({ bottom: 160 }, {})).toBe('a');
  expect(front({ bottom: 160, trunk: 20 }, { trunk: 30 })).toBe('b');
  expect(front({ trunk: 20 }, { trunk: 30, areas: [900, 400] })).toBe('a');
  expect(front({ level: 0.3 }, { level: 0.5, areas: [900, 400] })).toBe('b');
});
