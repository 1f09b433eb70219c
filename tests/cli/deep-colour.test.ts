import { writeFileSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, relievo, scratchFolder } from '../support/files';
import { ffmpegPath } from '../support/programs';

const path = scratchFolder();
const WIDTH = 256;
const HEIGHT = 64;
/** One 10-bit level a column, which 8 bits would turn into steps four columns wide. */
const levelAt = (x) => 300 + x;
const middleRow = (samples, width = WIDTH) => [...samples.subarray(32 * width, 33 * width)];
const shortsIn = (bytes) => new Uint16Array(new Uint8Array(bytes).buffer);
const lumaIn = (name) =>
  shortsIn(ffmpeg('-i', path(name), '-frames:v', 1, '-pix_fmt', 'yuv444p10le', '-f', 'rawvideo', '-'));
const convert = (input, name, ...words) =>
  relievo(
    'convert',
    path(input),
    '--format',
    'left',
    '--parallax',
    0,
    '--crf',
    0,
    ...words,
    '-o',
    path(name),
  );

describe.skipIf(!ffmpegPath)('10-bit video', () => {
  beforeAll(() => {
    const frame = Uint16Array.from({ length: 1.5 * WIDTH * HEIGHT }, (_, at) =>
      at < WIDTH * HEIGHT ? levelAt(at % WIDTH) : 512,
    );
    writeFileSync(path('ramp.yuv'), Buffer.concat([0, 1, 2].map(() => Buffer.from(frame.buffer))));
    const raw =
      `-f rawvideo -pix_fmt yuv420p10le -s ${WIDTH}x${HEIGHT} -colorspace bt709 -color_range tv`.split(' ');
    ffmpeg(...raw, '-i', path('ramp.yuv'), '-c:v', 'ffv1', path('ramp.mkv'));
  });

  test.each([
    ['ffv1', 'out.mkv', 0],
    ['prores', 'out.mov', 0.25],
    ['hevc', 'out.mp4', 0.4],
  ])('keeps its levels in %s', (codec, name, mostMiss) => {
    convert('ramp.mkv', name, '--codec', codec);
    const misses = middleRow(lumaIn(name)).map((level, x) => Math.abs(level - levelAt(x)));
    // By way of 8 bits, the mean miss would be 1.
    expect(misses.reduce((sum, miss) => sum + miss) / WIDTH).toBeLessThanOrEqual(mostMiss);
  });

  test('keeps them through a warp', () => {
    convert('ramp.mkv', 'moved.mkv', '--codec', 'ffv1', '--parallax', 3, '--format', 'sbs');
    const left = middleRow(lumaIn('moved.mkv'), 2 * WIDTH).slice(20, WIDTH - 20);
    expect(new Set(left).size).toBeGreaterThan(0.95 * left.length);
  });

  test('has 8 bits in H.264, or when they are asked for', () => {
    convert('ramp.mkv', 'plain.mp4');
    convert('ramp.mkv', 'asked.mp4', '--codec', 'hevc', '--bits', 8);
    for (const name of ['plain.mp4', 'asked.mp4'])
      expect(ffprobe(path(name), '-show_streams').streams[0].pix_fmt).toBe('yuv420p');
  });
});

test.each([undefined, 'p3'])(
  'a 16-bit photo with the profile %s keeps 10 bits in a PNG, and its colours',
  async (profile) => {
    const samples = Uint16Array.from(
      { length: 3 * WIDTH * HEIGHT },
      (_, at) => [64 * levelAt(Math.floor(at / 3) % WIDTH), 30000, 20000][at % 3],
    );
    const image = sharp(samples, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } }).toColourspace(
      'rgb16',
    );
    await (profile ? image.withIccProfile(profile) : image).toFile(path('deep.png'));
    convert('deep.png', 'out.png');
    const deep = shortsIn(
      await sharp(path('out.png')).toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer(),
    );
    // Eight bits would leave 65 reds.
    expect(new Set(middleRow(deep, 3 * WIDTH).filter((_, at) => at % 3 === 0)).size).toBeGreaterThan(120);
    const shown = await sharp(path('deep.png')).toColourspace('srgb').raw().toBuffer();
    expect(
      shown.reduce((most, level, at) => Math.max(most, Math.abs(level - deep[at] / 257)), 0),
    ).toBeLessThan(2);
  },
);
