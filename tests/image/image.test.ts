import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boxBlur } from '@/lib/image/filters';
import { patchFlowBetween } from '@/lib/image/flow';
import { maskBounds } from '@/lib/image/mask';
import { partsTouching } from '@/lib/image/mask-parts';
import { halvePicture } from '@/lib/image/picture';
import { planeOf } from '@/lib/image/plane';
import { pictureOfFrame } from '@/lib/image/convert';
import { Frame, using } from '@/lib/image/frame';
import { anyMask, maskOf, pictureOf, pixelOf, rectangle, seededRandom, texture } from '../support/pictures';

test.each([1, 2, 7, 20])('the running box blur equals the direct mean at width %i', (width) => {
  const plane = planeOf({ width, height: 6 }, seededRandom(width));
  boxBlur(plane, 2).data.forEach((value, at) => {
    const near = plane.data.filter(
      (_, other) =>
        Math.abs((other % width) - (at % width)) <= 2 &&
        Math.abs(Math.floor(other / width) - Math.floor(at / width)) <= 2,
    );
    expect(value).toBeCloseTo(near.reduce((sum, each) => sum + each) / near.length, 5);
  });
});

test('flow recovers a shift of several pixels', () => {
  const shifted = (dx, dy) =>
    planeOf({ width: 128, height: 72 }, (at) => texture((at % 128) - dx, Math.floor(at / 128) - dy) / 255);
  const { dx, dy } = patchFlowBetween(shifted(0, 0), shifted(4.5, -2));
  expect(dx.data.toSorted()[dx.data.length >> 1]).toBeCloseTo(4.5, 1);
  expect(dy.data.toSorted()[dy.data.length >> 1]).toBeCloseTo(-2, 1);
});

test('bounds are the extremes of the inside pixels', () => {
  fc.assert(
    fc.property(anyMask, (mask) => {
      const inside = [...mask.data.keys()].filter((at) => mask.data[at]);
      const xs = inside.map((at) => at % mask.width);
      const ys = inside.map((at) => Math.floor(at / mask.width));
      const left = Math.min(...xs);
      const top = Math.min(...ys);
      const box = { left, top, width: Math.max(...xs) - left + 1, height: Math.max(...ys) - top + 1 };
      expect(maskBounds(mask)).toEqual(inside.length > 0 ? box : undefined);
    }),
  );
});

test('parts that touch only at a corner, or around the border, are apart', () => {
  const part = rectangle(4, 0, 2, 2);
  const mask = maskOf(6, 4, (x, y) => part(x, y) || rectangle(0, 2, 4, 1)(x, y));
  expect(partsTouching(mask, (pixel) => pixel === 4)).toEqual(maskOf(6, 4, part));
});

test('halving averages blocks, and an odd last column stands alone', () => {
  const half = halvePicture(pictureOf(3, 2, (x, y) => [x * 100, y * 50, 255]));
  expect([pixelOf(half, 0, 0), pixelOf(half, 1, 0)]).toEqual([
    [50, 25, 255],
    [200, 25, 255],
  ]);
});

// The 100% colour bars of ITU-R BT.709.
test.each([
  [
    [235, 128, 128],
    [255, 255, 255],
  ],
  [
    [16, 128, 128],
    [0, 0, 0],
  ],
  [
    [63, 102, 240],
    [255, 0, 0],
  ],
  [
    [173, 42, 26],
    [0, 255, 0],
  ],
  [
    [32, 240, 118],
    [0, 0, 255],
  ],
])('YUV %j is RGB %j', (yuv, rgb) => {
  const [luma, blue, red] = yuv;
  const planes = Uint8Array.of(luma, luma, luma, luma, blue, red);
  const picture = using(Frame.copyOf('yuv420p', { width: 1, height: 1 }, planes), pictureOfFrame);
  pixelOf(picture, 0, 0).forEach((value, channel) =>
    expect(Math.abs(value - rgb[channel])).toBeLessThanOrEqual(1),
  );
});
