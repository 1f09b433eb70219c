import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { readDepth, writeDepth, writeDepths, writeExr } from '../support/depth-files';
import {
  ffmpeg,
  readGrey,
  readGreyFrames,
  relievo,
  scratchFolder,
  tryRelievo,
  writeFrames,
  writePicture,
} from '../support/files';
import { disc, grainyPicture, maskOf, ORANGE, pictureOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';
import { slidingDepth, slidingDepths } from '../vectors/depth';

const path = scratchFolder();
const size = { width: 97, height: 71 };
const frames = [0, 1, 2, 3, 4, 5];
const subject = (frame) => disc(30.5 + 2 * frame, 34.5, 19.99);
const psnrOf = (a, b) =>
  10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, level, at) => sum + (level - b[at]) ** 2, 0));
const json = (...words) => JSON.parse(relievo(...words, '--json').stdout);

beforeAll(async () => {
  for (const bits of [8, 16]) writeDepths(path(`depth${bits}`), slidingDepths(bits), bits);
  await writeFrames(
    path('frames'),
    frames.map((frame) => grainyPicture(97, 71, [[subject(frame), ORANGE]])),
  );
  await writePicture(
    path('coloured.png'),
    pictureOf(97, 71, (x) => [2 * x, 120, 255 - 2 * x]),
  );
  writeDepth(path('mixed.png'), slidingDepth(0));
});

describe('depth files', () => {
  test.each([8, 16])('%i-bit frames come back exactly, as grey PNG of as many bits', (bits) => {
    relievo('depth', 'encode', path(`depth${bits}`), '--lossless', '--group', 4, '-o', path('exact.rld'));
    relievo('depth', 'decode', path('exact.rld'), '-o', path('exact/'));
    expect(frames.map((frame) => readDepth(path(`exact/0000${frame}.png`)))).toEqual(
      slidingDepths(bits).map((map) => ({ map, channels: 1, depth: bits })),
    );
    expect(json('inspect', path('exact.rld'))).toMatchObject({
      kind: 'depth',
      ...size,
      bits,
      frames: 6,
      methods: ['auto'],
      bytes: { total: statSync(path('exact.rld')).size },
    });
  });

  test('grey stored as RGB is grey, and the quality reported is the true one', async () => {
    const { data } = slidingDepth(0);
    await writePicture(
      path('rgb.png'),
      pictureOf(97, 71, (x, y) => Array(3).fill(data[y * 97 + x])),
    );
    const { psnr } = json('depth', 'encode', path('rgb.png'), '--psnr', 44, '-o', path('lossy.rld'));
    relievo('depth', 'decode', path('lossy.rld'), '-o', path('lossy.png'));
    expect([psnr >= 44, psnrOf(data, readDepth(path('lossy.png')).map.data)]).toEqual([
      true,
      expect.closeTo(psnr, 6),
    ]);
  });

  test('--bpp counts every byte of the file', () => {
    relievo('depth', 'encode', path('depth8'), '--bpp', 0.2, '--method', 'gso', '-o', path('small.rld'));
    expect((8 * statSync(path('small.rld')).size) / (6 * 97 * 71)).toSatisfy(
      (bpp) => bpp <= 0.2 && bpp > 0.18,
    );
  });

  test.skipIf(!ffmpegPath).each([
    [8, 'gray'],
    [16, 'gray16le'],
    [8, 'bgr0'],
  ])('a lossless %i-bit video in %s is read exactly', (bits, format) => {
    ffmpeg('-i', path(`depth${bits}/%d.png`), '-c:v', 'ffv1', '-pix_fmt', format, path('depth.mkv'));
    relievo('depth', 'encode', path('depth.mkv'), '--lossless', '-o', path('video.rld'));
    relievo('depth', 'decode', path('video.rld'), '-o', path('video/'));
    expect(readDepth(path('video/00005.png')).map).toEqual(slidingDepth(5, bits));
  });

  test('bad input is refused by name, and leaves nothing', () => {
    writeFileSync(path('cut.rld'), readFileSync('tests/vectors/auto.rld').subarray(0, 100));
    writeDepth(`${writeDepths(path('mixed'), slidingDepths(8))}/3.png`, slidingDepth(3, 16), 16);
    for (const [words, status, message] of [
      [['encode', path('coloured.png'), '--lossless'], 1, 'coloured.png is in colour'],
      [['encode', path('mixed'), '--lossless'], 1, '3.png is 97x71 at 16 bits, but 0.png is 97x71 at 8 bits'],
      [
        ['encode', path('mixed.png'), '--bpp', 0.001],
        1,
        'auto cannot code mixed.png in 0.001 bits a pixel. The least it found is',
      ],
      [['encode', path('mixed.png')], 2, 'give one of --lossless, --psnr and --bpp'],
      [['encode', path('mixed.png'), '--lossless', '--psnr', 40], 2, 'cannot be used with'],
      [['decode', path('cut.rld')], 1, 'cut.rld is damaged: the checksum does not match'],
      [['decode', path('mixed.png')], 1, 'mixed.png is not a depth file'],
      [['decode', 'tests/vectors/auto.rld'], 1, 'must end in /, as auto.rld has 6 frames'],
    ]) {
      const output = path(words[0] === 'encode' ? 'none.rld' : 'none.png');
      expect(tryRelievo('depth', ...words, '-o', output)).toMatchObject({
        status,
        stderr: expect.stringContaining(message),
      });
      expect(existsSync(output)).toBe(false);
    }
  });
});

describe('convert --depth', () => {
  async function depthFrom(input, ...options) {
    relievo(
      'convert',
      path('frames/0.png'),
      '--depth',
      input,
      ...options,
      '--format',
      'depth',
      '--bits',
      8,
      '-o',
      path('out.png'),
    );
    return (await readGrey(path('out.png'))).data;
  }

  test('the map travels in the cue stream, and a region that stands on it brings its edge for free', async () => {
    const masks = await writeFrames(
      path('masks'),
      frames.map((frame) => maskOf(97, 71, subject(frame))),
    );
    const [alone, outlined] = [[], ['--masks', masks]].map((options, index) => {
      relievo(
        'convert',
        path('frames'),
        '--depth',
        path('depth16'),
        ...options,
        '-o',
        path(`cues${index}.mp4`),
      );
      return json('inspect', path(`cues${index}.mp4`));
    });
    relievo('decode', path('cues0.mp4'), '--format', 'depth', '--bits', 8, '-o', path('decoded/'));
    (await readGreyFrames(path('decoded'))).forEach(({ data }, frame) =>
      expect(psnrOf(data, slidingDepth(frame).data)).toBeGreaterThan(40),
    );
    expect([alone.background, outlined.bytes.depth < alone.bytes.depth]).toEqual([['pixels'], true]);
  });

  test('a range starts at its own depth', async () => {
    relievo(
      'convert',
      path('frames'),
      '--depth',
      path('depth8'),
      '--from',
      4,
      '--format',
      'depth',
      '--bits',
      8,
      '-o',
      path('range/'),
    );
    expect([...(await readGrey(path('range/00001.png'))).data]).toEqual([...slidingDepth(5).data]);
  });

  test('near may be black, and a larger map keeps its edges', async () => {
    const { data } = slidingDepth(0);
    const large = {
      width: 194,
      height: 142,
      data: Uint16Array.from(
        { length: 194 * 142 },
        (_, at) => 255 - data[(Math.floor(at / 194) >> 1) * 97 + ((at % 194) >> 1)],
      ),
    };
    expect([...(await depthFrom(writeDepth(path('large.png'), large), '--depth-near', 'black'))]).toEqual([
      ...data,
    ]);
  });

  const distanceAt = (x) => (x < 30 ? 2 : x < 60 ? 4 : x < 90 ? 10 : 1e10);
  const red = () => 1;
  test.each([
    ['a Z channel beside colours', { B: () => 0, G: () => 0, R: red, Z: distanceAt }, [255, 96, 0, 0]],
    ["a layer's depth", { 'View.Combined.R': red, 'View.Depth.Z': distanceAt }, [255, 96, 0, 0]],
    ['grey from 0 to 1', { B: (x) => x / 100, G: (x) => x / 100, R: (x) => x / 100 }, [0, 102, 204, 242]],
    ['one channel of disparity', { V: (x) => 10 + x }, [0, 106, 213, 252]],
  ])('an EXR file may hold %s', async (_, channels, levels) => {
    const data = await depthFrom(writeExr(path('depth.exr'), size, channels));
    expect([0, 40, 80, 95].map((x) => data[97 * 5 + x])).toEqual(levels);
  });

  test('millimetres are distances, with holes far away', async () => {
    const millimetres = {
      ...size,
      data: Uint16Array.from(
        { length: 97 * 71 },
        (_, at) => (1000 * distanceAt(at % 97)) % 1e4 || (at % 97 < 90 ? 1e4 : 0),
      ),
    };
    const data = await depthFrom(writeDepth(path('mm.png'), millimetres, 16), '--depth-near', 'black');
    expect([0, 40, 80, 95].map((x) => data[x])).toEqual([255, 96, 0, 0]);
  });

  test.skipIf(!ffmpegPath)(
    'an ordinary video gives the full range, and one in colour is refused',
    async () => {
      ffmpeg(
        '-i',
        path('depth8/0.png'),
        '-vf',
        'crop=96:70',
        '-pix_fmt',
        'yuv420p',
        '-crf',
        4,
        path('depth.mp4'),
      );
      const data = await depthFrom(path('depth.mp4'));
      expect([data[11 * 97 + 65], data[34 * 97 + 30]]).toEqual([
        expect.closeTo(0, -0.6),
        expect.closeTo(226, -0.6),
      ]);
      ffmpeg('-i', path('coloured.png'), '-vf', 'crop=96:70', '-pix_fmt', 'yuv420p', path('turbo.mp4'));
      await expect(depthFrom(path('turbo.mp4'))).rejects.toThrow('turbo.mp4 is in colour');
    },
  );

  test.skipIf(!ffmpegPath).each(['yuv420p', 'yuv420p10le', 'yuv422p', 'gbrp'])(
    'colour in the last corner of an odd-sized %s video is found, and grey passes',
    async (format) => {
      const videoOf = async (name, colour) => {
        await writePicture(
          path(`${name}.png`),
          pictureOf(97, 71, (x, y) => (x > 70 && y > 50 ? colour : [x, x, x])),
        );
        ffmpeg('-i', path(`${name}.png`), '-pix_fmt', format, '-c:v', 'ffv1', path(`${name}-${format}.mkv`));
        return path(`${name}-${format}.mkv`);
      };
      expect((await depthFrom(await videoOf('grey', [200, 200, 200])))[60 * 97 + 90]).toBeCloseTo(200, -0.6);
      await expect(depthFrom(await videoOf('red', [255, 128, 128]))).rejects.toThrow('is in colour');
    },
  );

  test('a different number of frames is named', () => {
    writeDepths(path('two'), slidingDepths(8).slice(0, 2), 8);
    expect(
      tryRelievo('convert', path('frames'), '--depth', path('two'), '-o', path('none.mp4')).stderr,
    ).toContain('two has 2 frames of depth, but frames has 6 frames');
  });
});
