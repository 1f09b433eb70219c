import { expect, test } from 'vitest';
import { FLAT_CUES } from '@/lib/codec/cues/frame-cues';
import { traceOutlines } from '@/lib/contour/outline';
import { Frame } from '@/lib/image/frame';
import { doFinerOutlinesPay, withFinerOutlines } from '@/lib/pipeline/export/outline-quantizer';
import { kept } from '../support/frames';
import { maskOf, rectangle, seededRandom } from '../support/pictures';

const size = { width: 96, height: 64 };

function cuedImage(isInside, lumaAt, pts = 0, quantizerOffsets = undefined) {
  const bytes = new Uint8Array(96 * 64 * 1.5).fill(128);
  for (let pixel = 0; pixel < 96 * 64; pixel++) bytes[pixel] = lumaAt(pixel % 96, Math.floor(pixel / 96));
  const regions = [
    { label: 1, depth: FLAT_CUES.background, outlines: traceOutlines(maskOf(96, 64, isInside)) },
  ];
  return {
    cues: { ...FLAT_CUES, regions },
    pts,
    duration: 1,
    quantizerOffsets,
    content: kept(Frame.copyOf('yuv420p', size, bytes)),
  };
}

test("the blocks that an outline crosses get finer, on top of a region of interest, but not along the picture's border", () => {
  const cued = cuedImage(rectangle(20, 20, 50, 44), () => 0, 0, new Int8Array(24).fill(-3, 6, 12));
  // prettier-ignore
  expect([...withFinerOutlines(cued).quantizerOffsets]).toEqual([
    0, 0, 0, 0, 0, 0,
    -3, -5, -5, -5, -5, -3,
    0, -2, 0, 0, -2, 0,
    0, -2, 0, 0, -2, 0,
  ]);
});

// x264 quantizes busy blocks more coarsely than the squared error would have it, and quiet ones more finely.
test.each([
  ['busy', 160, 30, true],
  ['quiet', 30, 160, false],
])('where the outline crosses the %s part of a picture, the trial says so', async (_, left, right, pays) => {
  const random = seededRandom(4);
  const sample = [0, 1, 2].map((pts) =>
    cuedImage(rectangle(8, 8, 32, 48), (x) => 128 + (x < 48 ? left : right) * (random() - 0.5), pts),
  );
  const encoding = {
    crf: 20,
    preset: 'fast',
    frameRate: { num: 25, den: 1 },
    timeBase: { num: 1, den: 25 },
    gopFrames: 50,
  };
  expect(await doFinerOutlinesPay(sample, size, encoding, { contours: 'auto', tolerance: 0, crf: 20 })).toBe(
    pays,
  );
});
