import { expect, test } from 'vitest';
import { onsetInSpan } from '@/lib/segment/track/error-onset';
import { trackSpan } from '@/lib/segment/track/span';
import { maskModelOn } from '../support/mask-model';
import { area, BLUE, disc, iou, maskOf, movingPicture, ORANGE } from '../support/pictures';

async function finalsOf(span, inputs, startsAfter) {
  const finals = new Map();
  for await (const { frame, mask, isFinal } of trackSpan(span, inputs, startsAfter))
    if (isFinal) finals.set(frame, mask);
  return finals;
}

test('the model finds a subject again that flow cannot, and its encoder runs on few frames', async () => {
  // It is out of sight for a while, and comes back elsewhere, larger and in dimmer light.
  const ballAt = (frame) =>
    frame < 5 ? disc(70 + 3 * frame, 70, 30) : frame < 10 ? () => false : disc(260 - 2 * frame, 110, 44);
  const tintAt = (frame) => (frame < 10 ? ORANGE : ORANGE.map((level) => 0.7 * level));
  const pictureAt = (frame) => movingPicture(320, 180, frame, [[ballAt(frame), tintAt(frame), 3 * frame]]);
  const truthAt = (frame) => maskOf(320, 180, ballAt(frame));
  const span = { first: 1, last: 16, before: { frame: 0, mask: truthAt(0) } };
  const model = await maskModelOn(pictureAt);
  const assisted = await finalsOf(span, { pictureAt, model });
  expect(
    Math.min(...[2, 4, 11, 12, 14, 16].map((frame) => iou(assisted.get(frame), truthAt(frame)))),
  ).toBeGreaterThan(0.9);
  expect(area(assisted.get(8))).toBe(0);
  expect(model.embeddingCount).toBeLessThanOrEqual(6);
  expect(iou((await finalsOf(span, { pictureAt })).get(16), truthAt(16))).toBeLessThan(0.5);
});

test('it changes no mask which end of a span goes first', async () => {
  const ballAt = (frame) => disc(40 + 6 * frame, 50, 20);
  const pictureAt = (frame) => movingPicture(200, 100, frame, [[ballAt(frame), BLUE, 6 * frame]]);
  const [before, after] = [0, 9].map((frame) => ({ frame, mask: maskOf(200, 100, ballAt(frame)) }));
  const span = { first: 1, last: 8, before, after };
  const usual = await finalsOf(span, { pictureAt });
  const reversed = await finalsOf(span, { pictureAt }, true);
  expect([...reversed.keys()]).toEqual([...usual.keys()].reverse());
  for (const [frame, mask] of usual) expect(reversed.get(frame)).toEqual(mask);
});

test('the frame that needs a key is where confidence begins to fall, from either side', () => {
  const falling = [0.99, 0.98, 0.97, 0.96, 0.8, 0.65, 0.6, 0.59, 0.58, 0.57];
  expect(onsetInSpan({ first: 11, last: 20, before: {} }, falling).frame).toBe(15);
  expect(onsetInSpan({ first: 11, last: 20, after: {} }, falling.toReversed()).frame).toBe(16);
  expect(onsetInSpan({ first: 11, last: 90, before: {} }, falling).frame).toBe(15);
  expect(onsetInSpan({ first: 11, last: 20, before: {} }, [])).toBeUndefined();
});

test('a model that sees the subject everywhere is overruled by flow, with a loss of confidence', async () => {
  const ballAt = (frame) => disc(100 + 3 * frame, 70, 30);
  const pictureAt = (frame) => movingPicture(240, 140, frame, [[ballAt(frame), ORANGE, 3 * frame]]);
  const real = await maskModelOn(pictureAt);
  const keyFeatures = await real.featuresOf({ frame: 0, box: { left: 0, top: 0, width: 240, height: 140 } });
  const ofBall = keyFeatures.subarray((18 * 64 + 26) * 256).subarray(0, 256);
  const model = {
    featuresOf: async ({ frame }) =>
      frame === 0 ? keyFeatures : keyFeatures.map((_, at) => ofBall[at % 256]),
    decode: async (_, { logits }) => [{ logits, score: 1 }],
  };
  const span = { first: 1, last: 4, before: { frame: 0, mask: maskOf(240, 140, ballAt(0)) } };
  const steps = [];
  for await (const step of trackSpan(span, { pictureAt, model })) steps.push(step);
  expect(iou(steps[3].mask, maskOf(240, 140, ballAt(4)))).toBeGreaterThan(0.9);
  expect(steps[3].confidence).toBeLessThan(0.1);
});
