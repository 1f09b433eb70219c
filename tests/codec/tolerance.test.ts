import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cueMethods } from '@/lib/codec/contours';
import { codeCues } from '@/lib/codec/cues/decision';
import { cuesOfScene, FLAT_CUES, sceneOfCues } from '@/lib/codec/cues/frame-cues';
import { decodeGopCues } from '@/lib/codec/cues/payload';
import { labelMap } from '@/lib/depth/scene';
import { lumaOfPicture } from '@/lib/image/luma';
import { disc, grainyPicture, maskOf, ORANGE, rectangle, seededRandom } from '../support/pictures';

/** `frames` holds each frame's masks, from back to front. The picture shows the first of them if `isVisible`. */
async function roundTrip(frames, method, tolerance, { lambda = 30, isVisible = false } = {}) {
  const { width, height } = frames[0][0];
  const size = { width, height };
  const scenes = frames.map((masks) => ({
    ...size,
    ...FLAT_CUES,
    regions: masks.map((mask, index) => ({ label: index + 1, mask, depth: FLAT_CUES.background })),
  }));
  const lumas = frames.map(([{ data }]) =>
    lumaOfPicture(grainyPicture(width, height, [[(x, y) => isVisible && data[y * width + x], ORANGE]])),
  );
  const lumaAt = (frame) => lumas[frame];
  const gop = {
    size,
    method: cueMethods.named(method),
    firstFrame: 0,
    frames: scenes.map(cuesOfScene),
    packetFrames: [...frames.keys()],
  };
  const { payload, cueError } = await codeCues(gop, tolerance, lambda, lumaAt);
  const decoded = decodeGopCues(payload, () => lumaAt);
  const labels = [];
  for (const frame of frames.keys())
    labels.push(labelMap(sceneOfCues(await decoded.frameAt(frame), size)).data);
  return {
    bytes: payload.length,
    cueError,
    method: decoded.method.name,
    labels,
    truths: scenes.map((scene) => labelMap(scene).data),
  };
}

const ragged =
  (centreX, turn = 0) =>
  (x, y) => {
    const angle = Math.atan2(y - 120, x - centreX) + turn;
    return Math.hypot(x - centreX, y - 120) < 90 + 9 * Math.sin(3 * angle) + 0.7 * Math.sin(61 * angle);
  };
const turning = Array.from({ length: 10 }, (_, frame) => [maskOf(240, 240, ragged(120, frame / 5))]);

describe.each(['shape', 'points'])('%s', (method) => {
  test('every wrong pixel lies within the tolerance of a true pixel of its label, however regions meet', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.nat(),
        fc.constantFrom(0, 0.9, 1, 1.5, 3, 64),
        fc.integer({ min: 1, max: 4 }),
        async (seed, tolerance, count) => {
          const random = seededRandom(seed);
          const shapes = Array.from({ length: count }, (_, index) => [
            index % 2
              ? disc(20 * random(), 16 * random(), 12 * random())
              : rectangle(index * 4, 0, 8 + index, 16),
            Math.max(0, random() * 0.3 - 0.1),
          ]);
          const frames = [0, 0, 1, 3].map((shift) =>
            shapes.map(([shape, noise]) =>
              maskOf(20, 16, (x, y) => shape(x - shift, y) !== random() < noise),
            ),
          );
          const { labels, truths } = await roundTrip(frames, method, tolerance, {
            isVisible: seed % 2 === 0,
          });
          const between = (a, b) => Math.hypot((a % 20) - (b % 20), Math.floor(a / 20) - Math.floor(b / 20));
          const strays = labels.flatMap((given, frame) =>
            [...given.entries()].filter(
              ([pixel, label]) =>
                !truths[frame].some((value, other) => value === label && between(pixel, other) <= tolerance),
            ),
          );
          expect(strays).toEqual([]);
        },
      ),
    );
  });

  test('a ragged round shape that turns costs under 0.6 of its exact bytes at tolerance 1', async () => {
    expect(
      (await roundTrip(turning, method, 1)).bytes / (await roundTrip(turning, 'shape', 0)).bytes,
    ).toBeLessThan(0.6);
  });

  test('a shape that only moves keeps its very outline', async () => {
    const { labels } = await roundTrip(
      [110, 115, 128].map((centreX) => [maskOf(240, 240, ragged(centreX))]),
      method,
      1,
    );
    expect([labels[1].slice(5), labels[2].slice(18)]).toEqual([
      labels[0].slice(0, -5),
      labels[0].slice(0, -18),
    ]);
  });

  /** How often a pixel on the far side of a body changes its label while an arm waves: truly, and as decoded. */
  async function changesBesideWaving(boil) {
    const random = seededRandom(3);
    const frames = Array.from({ length: 12 }, (_, frame) => {
      const arm = disc(165, 75 + 5 * frame, 22);
      return [maskOf(200, 200, (x, y) => disc(90, 100, 70 + boil * random())(x, y) || arm(x, y))];
    });
    const { labels, truths } = await roundTrip(frames, method, 1);
    return [truths, labels].map(
      (run) =>
        run
          .slice(1)
          .flatMap((now, before) =>
            [...now].filter((label, at) => at % 200 < 100 && label !== run[before][at]),
          ).length,
    );
  }

  test('a part that holds still does so while another moves', async () => {
    expect(await changesBesideWaving(0)).toEqual([0, 0]);
  });

  test('a matte that boils comes out steadier than it went in', async () => {
    const [truly, decoded] = await changesBesideWaving(0.5);
    expect(decoded).toBeLessThan(truly);
  });
});

test('auto takes whichever of the two has the lower Eq. 14, be it for its bits or for its errors', async () => {
  const stepped = Array.from({ length: 10 }, (_, frame) => [
    maskOf(
      240,
      240,
      (x, y) => x > 10 && x < 230 && y < 200 + frame && y > 20 + ((x + frame) % 12 < 6 ? 0 : 8),
    ),
  ]);
  const winners = [];
  for (const frames of [turning, stepped]) {
    const both = [await roundTrip(frames, 'shape', 1), await roundTrip(frames, 'points', 1)];
    for (const [lambda, measure] of [
      [1e6, 'bytes'],
      [1e-6, 'cueError'],
    ]) {
      const { method } = await roundTrip(frames, 'auto', 1, { lambda });
      expect(method).toBe(both.toSorted((a, b) => a[measure] - b[measure])[0].method);
      winners.push(method);
    }
  }
  expect(new Set(winners)).toEqual(new Set(['shape', 'points']));
});

test('edges that show in the picture make exact outlines cheaper', async () => {
  const bytesBy = async (method) => (await roundTrip(turning, method, 0, { isVisible: true })).bytes;
  expect(await bytesBy('auto')).toBeLessThan(0.3 * (await bytesBy('shape')));
});
