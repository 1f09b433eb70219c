import { expect, test } from 'vitest';
import { trackSpan } from '@/lib/segment/track/span';
import { area, BLUE, disc, iou, maskOf, movingPicture, ORANGE, rectangle } from '../support/pictures';

const width = 320;
const height = 160;

/** `scene(frame)` gives the subject's x, and anything in front of it. Returns the final answers by frame. */
async function track(scene, frameCount, keyFrames, tint = ORANGE) {
  const subjectAt = (frame) => disc(scene(frame).x, 80, scene(frame).radius ?? 28);
  const truthAt = (frame) =>
    maskOf(width, height, (x, y) => subjectAt(frame)(x, y) && !scene(frame).front?.(x, y));
  const pictureAt = (frame) => {
    const { x, front, pan = 3 * frame } = scene(frame);
    return movingPicture(width, height, pan, [
      [subjectAt(frame), tint, x],
      ...(front ? [[front, BLUE, 0]] : []),
    ]);
  };
  const [before, after] = [0, frameCount - 1].map((frame) =>
    keyFrames.includes(frame) ? { frame, mask: truthAt(frame) } : undefined,
  );
  const results = [];
  for await (const result of trackSpan(
    { first: before ? 1 : 0, last: frameCount - (after ? 2 : 1), before, after },
    { pictureAt },
  )) {
    if (!result.isFinal) continue;
    expect(results[result.frame]).toBeUndefined();
    results[result.frame] = {
      ...result,
      score: area(truthAt(result.frame)) ? iou(result.mask, truthAt(result.frame)) : +!area(result.mask),
    };
  }
  return results;
}

const worst = (results) => Math.min(...results.flatMap(({ score }) => score));

test.each([[[0]], [[11]], [[0, 11]]])('a growing subject is followed from keys %j', async (keys) => {
  const results = await track((frame) => ({ x: 60 + 6 * frame, radius: 24 + frame }), 12, keys);
  expect([Object.keys(results).length, worst(results) > 0.95]).toEqual([12 - keys.length, true]);
});

test('slow motion: a third of a pixel a frame, against a background that nearly keeps pace', async () => {
  expect(worst(await track((frame) => ({ x: 100 + frame / 3, pan: -frame / 4 }), 30, [0]))).toBeGreaterThan(
    0.94,
  );
});

test('fast motion: over half its own width a frame', async () => {
  expect(worst(await track((frame) => ({ x: 40 + 30 * frame }), 9, [0]))).toBeGreaterThan(0.93);
});

test("a subject of the background's own colours is held by its motion", async () => {
  expect(worst(await track((frame) => ({ x: 60 + 4 * frame }), 8, [0, 7], [91, 150, 110]))).toBeGreaterThan(
    0.85,
  );
});

test('it comes out whole from behind a post, which is never taken for it', async () => {
  const results = await track((frame) => ({ x: 60 + 8 * frame, front: rectangle(140, 0, 26, 160) }), 22, [0]);
  expect(results[21].score).toBeGreaterThan(0.93);
  expect(Math.max(...results.flatMap(({ mask }) => mask.data[80 * width + 153]))).toBe(0);
});

test('it is found again after being wholly hidden, and confidence falls meanwhile', async () => {
  const results = await track(
    (frame) => ({ x: 40 + 10 * frame, front: rectangle(100, 0, 100, 160) }),
    24,
    [0],
  );
  expect([results[11].score, results[23].score > 0.93]).toEqual([1, true]);
  expect(results[12].confidence).toBeLessThan(results[2].confidence / 2);
});

test('it leaves the picture and returns somewhere else', async () => {
  const results = await track(
    (frame) => ({ x: frame < 10 ? 250 + 14 * frame : -50 + 14 * (frame - 10) }),
    22,
    [0],
  );
  expect([results[9].score, results[21].score > 0.93]).toEqual([1, true]);
});

test('an empty keyframe says that it has gone, and the other side still counts', async () => {
  const results = await track((frame) => ({ x: 220 + 12 * frame }), 14, [0, 13]);
  expect([results[5].score > 0.9, results[12].score]).toEqual([true, 1]);
});
