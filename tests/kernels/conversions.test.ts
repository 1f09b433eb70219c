import { describe, expect, test } from 'vitest';
import { converted, convertPixels, halved, halvePixels, pictureOfFrame, rematrix } from '@/lib/image/convert';
import { cloneFrame, Frame } from '@/lib/image/frame';
import { clamp } from '@/lib/image/geometry';
import { halfSize } from '@/lib/image/picture';
import { channelsOf, frameOf, kept, wordOf } from '../support/frames';
import { pictureOf, pixelOf, seededRandom } from '../support/pictures';
import { BT601, MATRICES, toRgb, toYuv } from './references';

const random = seededRandom(41);
const levelUpTo = (most) =>
  random() < 0.2 ? most * Math.round(random()) : Math.floor((most + 1) * random());
const noise = (width, height) => pictureOf(width, height, () => [255, 255, 255].map(levelUpTo));
const PLANAR = ['yuv420p', 'yuv422p', 'yuv444p', 'yuv420p10le', 'yuv422p10le', 'yuv444p10le'];
const CODINGS = Object.keys(MATRICES).flatMap((matrix) =>
  [false, true].map((isFullRange) => ({ matrix, isFullRange })),
);

const samplesOf = (frame) => (frame.pixelFormat.bits === 8 ? frame.bytes() : frame.shorts());

function planarNoise(format, size, coding) {
  const frame = kept(Frame.allocate(format, size, coding));
  samplesOf(frame).set(samplesOf(frame).map(() => levelUpTo((1 << frame.pixelFormat.bits) - 1)));
  return frame;
}

function wordNoise(size) {
  const frame = kept(Frame.allocate('xv30le', size));
  frame.words().set(frame.words().map(() => wordOf([1023, 1023, 1023].map(levelUpTo))));
  return frame;
}

/** The border is repeated. */
function sampleAt(frame, index, x, y) {
  const { address, width, height } = frame.planes[index];
  const first = (address - frame.address) / frame.pixelFormat.sampleBytes;
  return samplesOf(frame)[first + clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
}

const wordAt = (frame, x, y) =>
  channelsOf(frame.words()[clamp(y, 0, frame.height - 1) * frame.width + clamp(x, 0, frame.width - 1)]);

/** Y, Cb and Cr of a planar frame, times `gain`. Chroma is rounded after each direction. */
function yuvAt(frame, x, y, gain = 1) {
  const shift = frame.pixelFormat.chromaShift;
  const farRow = shift.y ? (y >> 1) + (y & 1 ? 1 : -1) : y;
  const between = (plane, column) =>
    (gain * (3 * sampleAt(frame, plane, column, y >> shift.y) + sampleAt(frame, plane, column, farRow)) +
      2) >>
    2;
  const chromas = [1, 2].map(
    (plane) => (between(plane, x >> shift.x) + between(plane, (x + shift.x) >> shift.x) + 1) >> 1,
  );
  return [gain * sampleAt(frame, 0, x, y), ...chromas];
}

/** The largest difference between two lists of levels over all places. The wanted ones are clipped at `most`. */
function worst({ width, height }, gotAt, wantedAt, most = 255) {
  let miss = 0;
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const got = gotAt(x, y);
      miss = Math.max(miss, ...wantedAt(x, y).map((level, at) => Math.abs(got[at] - clamp(level, 0, most))));
    }
  return miss;
}

describe.each([1, 2, 7, 16, 65, 74])('at width %i', (width) => {
  const size = { width, height: 5 };

  test.each(PLANAR)('%s unpacks exactly as the reference does', (format) => {
    const frame = planarNoise(format, size);
    const words = kept(converted(frame, 'xv30le'));
    function wantedAt(x, y) {
      const [luma, blue, red] = yuvAt(frame, x, y, 1 << (10 - frame.pixelFormat.bits));
      return [blue, luma, red];
    }
    expect(worst(size, (x, y) => wordAt(words, x, y), wantedAt, 1023)).toBe(0);
  });

  test.each(PLANAR)('words pack into %s within rounding, padding included', (format) => {
    const words = wordNoise(size);
    const frame = kept(converted(words, format));
    const { bits, chromaShift: shift } = frame.pixelFormat;
    const taps = (shift.x ? [-1, 0, 0, 1] : [0]).flatMap((x) => [
      [x, 0],
      [x, shift.y],
    ]);
    const step = 1 << (10 - bits);
    const chromaAt = (channel) => (x, y) => [
      taps.reduce(
        (sum, [dx, dy]) => sum + wordAt(words, (x << shift.x) + dx, (y << shift.y) + dy)[channel],
        0,
      ) /
        taps.length /
        step,
    ];
    [(x, y) => [wordAt(words, x, y)[1] / step], chromaAt(0), chromaAt(2)].forEach((wantedAt, plane) =>
      expect(
        worst(frame.planes[plane], (x, y) => [sampleAt(frame, plane, x, y)], wantedAt, (1 << bits) - 1),
      ).toBeLessThanOrEqual(0.5),
    );
  });

  test.each(CODINGS)('8-bit YUV in %j becomes RGB within rounding', (coding) => {
    for (const format of ['yuv420p', 'yuv444p']) {
      const frame = planarNoise(format, size, coding);
      const picture = pictureOfFrame(frame);
      const wantedAt = (x, y) => toRgb(yuvAt(frame, x, y), MATRICES[coding.matrix], coding.isFullRange);
      expect(worst(size, (x, y) => pixelOf(picture, x, y), wantedAt)).toBeLessThan(0.55);
      expect(picture.data.filter((_, at) => at % 4 === 3).every((alpha) => alpha === 255)).toBe(true);
    }
  });

  test.each(CODINGS)('and it becomes limited BT.709 from %j', (coding) => {
    const frame = planarNoise('yuv444p', size, coding);
    const words = kept(converted(frame, 'xv30le'));
    function wantedAt(x, y) {
      const [luma, blue, red] = toYuv(toRgb(yuvAt(frame, x, y), MATRICES[coding.matrix], coding.isFullRange));
      return [4 * blue, 4 * luma, 4 * red];
    }
    expect(worst(size, (x, y) => wordAt(words, x, y), wantedAt, 1023)).toBeLessThan(0.6);
  });

  test('10-bit YUV becomes 10-bit RGB within rounding', () => {
    const words = wordNoise(size);
    const rgb = kept(converted(words, 'x2bgr10le'));
    function wantedAt(x, y) {
      const [blue, luma, red] = wordAt(words, x, y);
      return toRgb([luma / 4, blue / 4, red / 4]).map((level) => (level * 1023) / 255);
    }
    expect(worst(size, (x, y) => wordAt(rgb, x, y), wantedAt, 1023)).toBeLessThan(0.6);
  });

  test('BT.601 becomes BT.709 in place within rounding', () => {
    const frame = planarNoise('yuv420p', size);
    const changed = kept(cloneFrame(frame));
    rematrix(changed);
    const at = (source) => (x, y) =>
      [0, 1, 2].map((plane) => sampleAt(source, plane, x >> Math.sign(plane), y >> Math.sign(plane)));
    expect(worst(size, at(changed), (x, y) => toYuv(toRgb(at(frame)(x, y), BT601)))).toBeLessThan(0.52);
  });

  test('halving words is the rounded mean of pairs', () => {
    const words = wordNoise(size);
    const mean = (a, b) => a.map((level, channel) => (level + b[channel] + 1) >> 1);
    const pairAt = (x, y) => mean(wordAt(words, 2 * x, y), wordAt(words, 2 * x + 1, y));
    const half = kept(halved(words));
    expect(
      worst(
        half,
        (x, y) => wordAt(half, x, y),
        (x, y) => mean(pairAt(x, 2 * y), pairAt(x, 2 * y + 1)),
        1023,
      ),
    ).toBe(0);
    const squeezed = halvePixels(words, kept(Frame.allocate('xv30le', { ...halfSize(size), height: 5 })));
    expect(worst(squeezed, (x, y) => wordAt(squeezed, x, y), pairAt, 1023)).toBe(0);
  });

  test('halving 4:2:0 averages its luma and keeps its chroma', () => {
    const frame = planarNoise('yuv420p', size);
    const half = kept(halved(frame));
    const wantedAt = (x, y) => [
      [0, 1, 2, 3].reduce((sum, at) => sum + sampleAt(frame, 0, 2 * x + (at & 1), 2 * y + (at >> 1)), 2) >> 2,
      sampleAt(frame, 1, x, y),
      sampleAt(frame, 2, x, y),
    ];
    expect(worst(halfSize(size), (x, y) => yuvAt(half, x, y), wantedAt)).toBe(0);
  });

  test.each(['yuv420p', 'yuv422p10le', 'xv30le'])(
    '%s is written into a window without touching the rest',
    (format) => {
      const source = kept(converted(wordNoise(size), format));
      const wide = frameOf(pictureOf(width + 20, 5, () => [1, 2, 3]));
      convertPixels(source, wide.window({ left: 3, top: 0, ...size }));
      const alone = pictureOfFrame(source);
      expect(pictureOfFrame(wide)).toEqual(
        pictureOf(width + 20, 5, (x, y) => (x >= 3 && x < width + 3 ? pixelOf(alone, x - 3, y) : [1, 2, 3])),
      );
    },
  );

  test('RGB becomes YUV within rounding', () => {
    const picture = noise(width, 5);
    const frame = frameOf(picture, 'yuv444p');
    expect(
      worst(
        size,
        (x, y) => yuvAt(frame, x, y),
        (x, y) => toYuv(pixelOf(picture, x, y)),
      ),
    ).toBeLessThan(0.65);
  });
});

test.each(['xv30le', 'x2bgr10le'])('every 8-bit colour comes back from %s unchanged', (format) => {
  const data = new Int32Array(1 << 24).map((_, colour) => colour | (0xff << 24));
  const all = kept(Frame.copyOf('rgba', { width: 4096, height: 4096 }, data));
  const back = kept(converted(kept(converted(all, format)), 'rgba'));
  expect(back.words().findIndex((word, colour) => word !== data[colour])).toBe(-1);
});
