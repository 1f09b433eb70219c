import { describe, expect, test } from 'vitest';
import { enlarged } from '@/lib/depth/enlarge';
import { clamp } from '@/lib/image/geometry';
import { openKernels, wordsIn } from '@/lib/image/kernels';
import { createPicture, halfSize, halvePicture, wordsOf } from '@/lib/image/picture';
import { planeOf, samplePlane } from '@/lib/image/plane';
import { MATTE_WORDS_A_PIXEL } from '@/lib/stereo/mattes';
import { UNSEEN } from '@/lib/stereo/view';
import { CUBIC } from '@/lib/stereo/warp';
import { pictureOf, pixelOf, seededRandom } from '../support/pictures';
import { liftMattes } from './matte-reference';
import { mismatchAt, warpRow } from './references';

const random = seededRandom(41);
const byte = () => (random() < 0.2 ? 255 * Math.round(random()) : Math.floor(256 * random()));
const noise = (width, height) => pictureOf(width, height, () => [byte(), byte(), byte()]);
const floatsIn = ({ buffer, byteOffset }, count) => new Float32Array(buffer, byteOffset, count);
const worst = (got, wantedAt) =>
  got.reduce((most, value, at) => Math.max(most, Math.abs(value - clamp(wantedAt(at), 0, 255))), 0);

const DEPTHS = {
  flat: () => 0.25,
  sloping: (x) => 0.5 + 0.4 * Math.sin(x / 17),
  stepped: (x) => (x % 29 < 11 ? 0.9 : 0.1 + x / 500),
  noise: random,
  striped: (x) => ((x / 3) & 1 ? 0.8 : 0.2),
};

describe.each([1, 2, 7, 64, 65, 203])('at width %i', (width) => {
  test.each(Object.keys(DEPTHS))('a warped row of %s depth is exactly the reference', (kind) => {
    const { kernels, buffers } = openKernels(...Array(4).fill(4 * width), CUBIC.byteLength);
    const colours = wordsIn(buffers[0], width);
    const depths = floatsIn(buffers[1], width);
    colours.set(wordsOf(noise(width, 1)));
    depths.set(depths.map((_, x) => DEPTHS[kind](x)));
    buffers[4].set(new Uint8Array(CUBIC.buffer));
    const rows = buffers.slice(0, 4).map(({ byteOffset }) => byteOffset);
    const weights = buffers[4].byteOffset;
    for (const gain of [-13.25, 0.5, 8, 300]) {
      for (const isCubic of [false, true]) {
        const tear = Math.fround(0.75 / Math.abs(gain));
        buffers[2].fill(0);
        kernels.warpRow(...rows, isCubic ? weights : 0, width, 0.5, gain, tear);
        const wanted = warpRow(colours, depths, 0.5, gain, tear, isCubic);
        expect({ target: wordsIn(buffers[2], width), targetDepths: floatsIn(buffers[3], width) }).toEqual(
          wanted,
        );
        expect(kernels.nextUnseen(rows[3], 0, width)).toBe([...wanted.targetDepths, UNSEEN].indexOf(UNSEEN));
        const step = depths.findIndex((depth, x) => x > 0 && Math.abs(depth - depths[x - 1]) > tear);
        expect(kernels.nextApart(rows[1], rows[1] - 4, 1, width, tear)).toBe(step < 0 ? width : step);
      }
    }
  });

  test.each(Object.keys(DEPTHS))('the mattes of %s depth are the reference within rounding', (kind) => {
    const room = MATTE_WORDS_A_PIXEL * width;
    const { kernels, buffers } = openKernels(4 * width, 4 * width, 4 * room);
    const colours = wordsIn(buffers[0], width);
    const depths = floatsIn(buffers[1], width);
    const words = wordsIn(buffers[2], room);
    const floats = floatsIn(buffers[2], room);
    const channelsOf = (word) => [word & 255, (word >> 8) & 255, (word >> 16) & 255];
    const expectColour = (word, wanted) =>
      expect(worst(channelsOf(word), (at) => wanted[at])).toBeLessThanOrEqual(2);
    for (const scale of [1, 3]) {
      colours.set(wordsOf(noise(width, 1)));
      depths.set(depths.map((_, x) => DEPTHS[kind](x)));
      const settings = {
        still: 0.5,
        gain: 8,
        tear: 0.09375,
        mostInner: scale,
        mostOuter: 2 * scale,
        fade: 0.6,
      };
      const wantedColours = Array.from(colours, channelsOf);
      const wantedDepths = depths.slice();
      const wanted = liftMattes(wantedColours, wantedDepths, settings);
      const rows = buffers.map(({ byteOffset }) => byteOffset);
      const count = kernels.liftMattes(...rows, width, 7, ...Object.values(settings));

      let at = 0;
      for (const { outwards, landing, depth, pixels } of wanted) {
        expect([...words.subarray(at, at + 3), floats[at + 4]]).toEqual([7, outwards, pixels.length, depth]);
        expect(floats[at + 3]).toBeCloseTo(landing, 3);
        at += 5;
        for (const { share, colour } of pixels) {
          expect(floats[at++]).toBeCloseTo(share, 1.5);
          expectColour(words[at++], colour);
        }
      }
      expect(count).toBe(at);
      expect(count).toBeLessThanOrEqual(room);
      expect(depths).toEqual(wantedDepths);
      colours.forEach((word, x) => expectColour(word, wantedColours[x]));
    }
  });

  test('halving is the rounded mean of pairs', () => {
    const picture = noise(width, 3);
    const mean = (a, b) => a.map((level, channel) => (level + b[channel] + 1) >> 1);
    const pairAt = (x, y) =>
      mean(
        pixelOf(picture, 2 * x, Math.min(y, 2)),
        pixelOf(picture, Math.min(2 * x + 1, width - 1), Math.min(y, 2)),
      );
    expect(halvePicture(picture)).toEqual(
      pictureOf(halfSize(picture).width, 2, (x, y) => mean(pairAt(x, 2 * y), pairAt(x, 2 * y + 1))),
    );
    expect(halvePicture(picture, createPicture({ width, height: 2 }))).toEqual(
      pictureOf(width, 2, (x, y) =>
        mean(pixelOf(picture, x, 2 * y), pixelOf(picture, x, Math.min(2 * y + 1, 2))),
      ),
    );
  });

  test('enlarging is bilinear', () => {
    const small = planeOf({ width: 5, height: 3 }, random);
    const row = new Float32Array(width);
    enlarged(small, { width, height: 10 })(row, 3, 0, width);
    expect(worst(row, (x) => samplePlane(small, (5 * (x + 0.5)) / width - 0.5, 0.55))).toBeLessThan(1e-6);
  });

  test('the mismatch of strips with a green plane is exactly the reference, on the plane and off it', () => {
    const picture = noise(width, 4);
    const { kernels, buffers } = openKernels(picture.data.length, 4 * width, 3 * 48);
    const [pixels, plane, packed] = buffers;
    pixels.set(picture.data);
    kernels.greenChannelRow(pixels.byteOffset, plane.byteOffset, 4 * width);
    expect([...plane]).toEqual([...picture.data.filter((_, at) => at % 4 === 1)]);
    const strips = [0, 1, 2].map((y) => ({
      x: y * (width >> 1),
      y,
      levels: Array.from({ length: 16 }, byte),
      caps: Array.from({ length: 16 }, byte),
    }));
    strips.forEach(({ x, y, levels, caps }, at) =>
      packed.set([...new Uint8Array(Int32Array.of(x, y, 0, 0).buffer), ...levels, ...caps], 48 * at),
    );
    for (const move of [
      [0, 0],
      [-5, 1],
      [9, -1],
      [-16, 0],
      [-15, 2],
      [300, 0],
    ])
      expect(kernels.mismatchAt(packed.byteOffset, 3, plane.byteOffset, width, 4, ...move)).toBe(
        mismatchAt(strips, plane, width, 4, ...move),
      );
  });
});
