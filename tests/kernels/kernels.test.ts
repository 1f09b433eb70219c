import { describe, expect, test } from 'vitest';
import { enlarged } from '@/lib/depth/enlarge';
import { clamp } from '@/lib/image/geometry';
import { openKernels, wordsIn } from '@/lib/image/kernels';
import { createPicture, halfSize, halvePicture, wordsOf } from '@/lib/image/picture';
import { planeOf, samplePlane } from '@/lib/image/plane';
import { colourOfRgb } from '@/lib/stereo/colours';
import { MATTE_WORDS_A_PIXEL } from '@/lib/stereo/mattes';
import { EFFORTS, UNSEEN } from '@/lib/stereo/view';
import { FILTERS, warpWorkBytes } from '@/lib/stereo/warp';
import { channelsOf, wordOf } from '../support/frames';
import { pictureOf, pixelOf, seededRandom } from '../support/pictures';
import { layMattes, liftMattes } from './matte-reference';
import { toRgb } from './references';
import { mirrorRow, warpRow } from './warp-reference';

const random = seededRandom(41);
const byte = () => (random() < 0.2 ? 255 * Math.round(random()) : Math.floor(256 * random()));
const noise = (width, height) => pictureOf(width, height, () => [byte(), byte(), byte()]);
const floatsIn = ({ buffer, byteOffset }, count) => new Float32Array(buffer, byteOffset, count);
const worst = (got, wantedAt) =>
  got.reduce((most, value, at) => Math.max(most, Math.abs(value - clamp(wantedAt(at), 0, 255))), 0);

const missOf = (got, wanted) => Math.max(...wanted.map((level, at) => Math.abs(got[at] - level)));

const DEPTHS = {
  flat: () => 0.25,
  sloping: (x) => 0.5 + 0.4 * Math.sin(x / 17),
  stepped: (x) => (x % 29 < 11 ? 0.9 : 0.1 + x / 500),
  noise: random,
  striped: (x) => ((x / 3) & 1 ? 0.8 : 0.2),
};

describe.each([1, 2, 7, 64, 65, 203])('at width %i', (width) => {
  test.each(Object.keys(DEPTHS))(
    'a row of %s depth is warped and mirrored as the reference does it',
    (kind) => {
      const { kernels, buffers } = openKernels(...Array(5).fill(4 * width), warpWorkBytes(width));
      const [coloursAt, depthsAt, targetAt, drawnAt, filledAt, work] = buffers.map(
        ({ byteOffset }) => byteOffset,
      );
      const colours = Array.from({ length: width }, () =>
        [0, 1, 2].map(() => 4 * byte() + Math.floor(4 * random())),
      );
      const depths = floatsIn(buffers[1], width);
      const target = wordsIn(buffers[2], width);
      wordsIn(buffers[0], width).set(colours.map(wordOf));
      depths.set(depths.map((_, x) => DEPTHS[kind](x)));
      for (const gain of [-13.25, 0.5, 8, 300]) {
        const tear = Math.fround(0.75 / Math.abs(gain));
        kernels.takeRow(coloursAt, depthsAt, work, width, 0.5, gain);
        for (const [sign, effort] of EFFORTS.flatMap((effort) => [
          [1, effort],
          [-1, effort],
        ])) {
          kernels.drawRow(targetAt, drawnAt, tear, sign < 0, FILTERS[effort]);
          const wanted = warpRow(colours, depths, 0.5, sign * gain, tear, effort);
          expect(floatsIn(buffers[3], width)).toEqual(wanted.targetDepths);
          const misses = wanted.target.map((colour, x) =>
            colour ? missOf(channelsOf(target[x]), colour) : 0,
          );
          expect(Math.max(...misses)).toBeLessThan(0.75);
          expect(kernels.nextUnseen(drawnAt, 0, width)).toBe(
            [...wanted.targetDepths, UNSEEN].indexOf(UNSEEN),
          );

          const drawn = [...target];
          const sources = mirrorRow(wanted.targetDepths, tear);
          buffers[4].fill(0);
          kernels.mirrorRow(targetAt, drawnAt, filledAt, 1, width, tear);
          expect([...target]).toEqual(sources.map((x) => drawn[x]));
          expect([...buffers[4].subarray(0, width)]).toEqual(
            sources.map((source, x) => Number(source !== x)),
          );
        }
        const step = depths.findIndex((depth, x) => x > 0 && Math.abs(depth - depths[x - 1]) > tear);
        expect(kernels.nextApart(depthsAt, depthsAt - 4, 1, width, tear)).toBe(step < 0 ? width : step);
      }
    },
  );

  test.each(Object.keys(DEPTHS))(
    'the mattes of %s depth are lifted and laid as the reference does it',
    (kind) => {
      const room = MATTE_WORDS_A_PIXEL * width;
      const { kernels, buffers } = openKernels(4 * width, 4 * width, 4 * room, 4 * width, width);
      const [coloursAt, depthsAt, mattesAt, order, filledAt] = buffers.map(({ byteOffset }) => byteOffset);
      const colours = wordsIn(buffers[0], width);
      const depths = floatsIn(buffers[1], width);
      const words = wordsIn(buffers[2], room);
      const floats = floatsIn(buffers[2], room);
      function rgbOf(word) {
        const [blue, luma, red] = channelsOf(word);
        return toRgb([luma / 4, blue / 4, red / 4]);
      }
      const expectColour = (word, wanted) => expect(missOf(rgbOf(word), wanted)).toBeLessThanOrEqual(2);
      for (const scale of [1, 3]) {
        colours.set(wordsOf(noise(width, 1)).map(colourOfRgb));
        depths.set(depths.map((_, x) => DEPTHS[kind](x)));
        const settings = { tear: 0.09375, mostInner: scale, mostOuter: 2 * scale, fade: 0.6 };
        const wantedColours = Array.from(colours, rgbOf);
        const wantedDepths = depths.slice();
        const wanted = liftMattes(wantedColours, wantedDepths, settings);
        const count = kernels.liftMattes(coloursAt, depthsAt, mattesAt, width, 0, ...Object.values(settings));

        let at = 0;
        const lifted = wanted.map(({ outwards, column, depth, pixels }) => {
          expect([...words.subarray(at, at + 4), floats[at + 4]]).toEqual([
            0,
            outwards,
            pixels.length,
            column,
            depth,
          ]);
          at += 5;
          const got = pixels.map(({ share, colour }) => {
            expect(floats[at]).toBeCloseTo(share, 1.5);
            expectColour(words[at + 1], colour);
            return { share: floats[at++], colour: channelsOf(words[at++]) };
          });
          return { outwards, column, depth, pixels: got };
        });
        expect(count).toBe(at);
        expect(count).toBeLessThanOrEqual(room);
        expect(depths).toEqual(wantedDepths);
        colours.forEach((word, x) => expectColour(word, wantedColours[x]));

        const laid = Array.from(colours, channelsOf);
        layMattes(lifted, laid, depths, 0.5, -7.3);
        kernels.layMattes(mattesAt, count, order, coloursAt, depthsAt, filledAt, width, 0.5, -7.3);
        expect(missOf(Array.from(colours, channelsOf).flat(), laid.flat())).toBeLessThanOrEqual(1);
      }
    },
  );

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

  test('rows of bytes are summed exactly', () => {
    const { kernels, buffers } = openKernels(5 * (width + 3), 2 * width);
    const [rows, sums] = buffers;
    rows.set(rows.map(byte));
    kernels.sumByteRows(rows.byteOffset, width + 3, 5, sums.byteOffset, width);
    expect([...new Uint16Array(sums.buffer, sums.byteOffset, width)]).toEqual(
      Array.from({ length: width }, (_, x) =>
        [0, 1, 2, 3, 4].reduce((sum, y) => sum + rows[y * (width + 3) + x], 0),
      ),
    );
  });

  test('enlarging is bilinear', () => {
    const small = planeOf({ width: 5, height: 3 }, random);
    const row = new Float32Array(width);
    enlarged(small, { width, height: 10 })(row, 3, 0, width);
    expect(worst(row, (x) => samplePlane(small, (5 * (x + 0.5)) / width - 0.5, 0.55))).toBeLessThan(1e-6);
  });
});
