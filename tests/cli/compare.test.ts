import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { ffmpeg, relievo, scratchFolder, tryRelievo, writeFrames } from '../support/files';
import { disc, maskOf, movingPicture, ORANGE, pictureOf } from '../support/pictures';
import { ffmpegPath } from '../support/programs';

const WIDTH = 161;
const HEIGHT = 97;
const FRAMES = 5;
const path = scratchFolder();
const json = (...words) => JSON.parse(relievo(...words, '--json').stdout);
const ballAt = (frame) => disc(50 + 5 * frame, 50, 24 + (frame % 2));
const each = (make) => Array.from({ length: FRAMES }, (_, frame) => make(frame));

beforeAll(async () => {
  await writeFrames(
    path('=frames'),
    each((frame) => movingPicture(WIDTH, HEIGHT, frame, [[ballAt(frame), ORANGE, 5 * frame]])),
  );
  await writeFrames(
    path('ball'),
    each((frame) => maskOf(WIDTH, HEIGHT, ballAt(frame))),
  );
  await writeFrames(
    path('empty'),
    each(() => maskOf(WIDTH, HEIGHT, () => false)),
  );
  await writeFrames(
    path('depth'),
    each((frame) =>
      pictureOf(WIDTH, HEIGHT, (x, y) =>
        Array(3).fill(ballAt(frame)(x, y) ? 200 + 20 * Math.sin(x / 9) : y + 9 * Math.sin(x / 13)),
      ),
    ),
  );
});

describe('measure', () => {
  test('a mask keeps the error outside it out', async () => {
    await writeFrames(
      path('grey'),
      each(() => pictureOf(WIDTH, HEIGHT, () => [100, 100, 100])),
    );
    await writeFrames(
      path('spot'),
      each((frame) => pictureOf(WIDTH, HEIGHT, (x, y) => Array(3).fill(ballAt(frame)(x, y) ? 110 : 0))),
    );
    expect(json('measure', path('grey'), path('spot'), '--mask', path('ball'))).toMatchObject({
      frames: FRAMES,
      psnr: expect.closeTo(20 * Math.log10(25.5), 6),
      msSsim: null,
    });
  });

  test.skipIf(!ffmpegPath)("two videos get FFmpeg's PSNR, and near to its SSIM and VIF", () => {
    ffmpeg(
      '-f',
      'lavfi',
      '-i',
      'mandelbrot=s=320x240',
      '-frames:v',
      3,
      '-pix_fmt',
      'yuv420p',
      '-crf',
      5,
      path('a.mp4'),
    );
    ffmpeg('-i', path('a.mp4'), '-crf', 36, path('b.mp4'));
    const said = (filter) =>
      spawnSync(ffmpegPath, ['-i', path('b.mp4'), '-i', path('a.mp4'), '-lavfi', filter, '-f', 'null', '-'], {
        encoding: 'utf8',
      }).stderr;
    const { psnr, ssim, vif } = json('measure', path('a.mp4'), path('b.mp4'));
    expect(psnr).toBeCloseTo(Number(/PSNR y:(\S+)/.exec(said('psnr'))[1]), 4);
    // FFmpeg's SSIM has square windows, and its VIF gives each scale alone.
    expect(Math.abs(ssim - /SSIM Y:(\S+)/.exec(said('ssim'))[1])).toBeLessThan(0.01);
    const scales = [...said('vif').matchAll(/average:(\S+)/g)].map(([, value]) => Number(value));
    expect(vif).toBeGreaterThan(scales[0] - 0.05);
    expect(vif).toBeLessThan(scales[1]);
  });
});

test.each([
  [['measure', path('=frames'), path('ball/0.png')], /0\.png has 1 frame, but =frames has 5/],
  [['measure', path('=frames'), path('depth'), '--mask', path('empty')], /masks in .* are empty/],
  [['compare', 'contours', path('empty'), '-o', path('refused/')], /empty has no outlines/],
  [['compare', 'depth', path('depth'), '--from', 5, '-o', path('refused/')], /has frames 0 to 4/],
  [['study', path('ball'), '--name', 'x', '--data', path('data')], /has no readable results\.json/],
])('%j is refused', (words, message) => {
  expect(tryRelievo(...words)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(existsSync(path('refused'))).toBe(false);
});

describe('compare stereo', () => {
  let comparison;
  const curve = (method) => comparison.results.filter((result) => result.method === method);
  beforeAll(
    () =>
      void (comparison = json(
        'compare',
        'stereo',
        path('=frames'),
        '--masks',
        path('ball'),
        '--roi',
        6,
        '-o',
        path('stereo/'),
      )),
  );

  test('every way has four points, which trade bytes for quality', () => {
    const methods = new Set(comparison.results.map(({ method }) => method));
    expect([...methods]).toEqual(
      expect.arrayContaining(['Cue stream', '2D plus depth', 'Side by side', 'Interleaved (MVC stand-in)']),
    );
    for (const points of Array.from(methods, curve)) {
      expect(points).toHaveLength(4);
      expect(points[0].values.psnr).toBeGreaterThan(Math.max(32, points[3].values.psnr + 3));
      expect(points[0].bytes).toBeGreaterThan(points[3].bytes);
    }
  });

  test("the cue stream's bytes are those of a real export", () => {
    relievo(
      'convert',
      path('=frames'),
      '--masks',
      path('ball'),
      '--roi',
      0,
      '--crf',
      22,
      '-o',
      path('real.mp4'),
    );
    const { picture, cues } = json('inspect', path('real.mp4')).bytes;
    const parameterSets = curve('Exact cue stream')[0].bytes - picture - cues;
    expect(parameterSets).toBeGreaterThan(20);
    expect(parameterSets).toBeLessThan(60);
  });

  test('ROI gains inside the regions, and side by side costs more than cues', () => {
    const saved = (against, measure) =>
      comparison.savings.find((row) => row.against === against && row.measure.includes(measure)).percentSaved;
    expect(saved('Exact cue stream', 'inside')).toBeGreaterThan(saved('Exact cue stream', 'both eyes') + 5);
    expect(saved('Side by side', 'both eyes')).toBeGreaterThan(0);
  });

  test('its folder has tables, plots that draw, and stills that measure as it says', async () => {
    const rows = readFileSync(path('stereo/results.csv'), 'utf8').trim().split('\n');
    expect([rows.length, rows[1].slice(0, 20)]).toEqual([
      comparison.results.length + 1,
      "'=frames,Cue stream,",
    ]);
    for (const { file } of comparison.plots)
      expect((await sharp(path(`stereo/${file}`)).stats()).entropy).toBeGreaterThan(0.1);
    const { file, scores } = comparison.results[5].still;
    expect(json('measure', path('stereo/reference.png'), path(`stereo/${file}`))).toMatchObject(scores);
  });
});

test('compare contours counts what a contour file holds, and adds the methods that read a picture', () => {
  const { comparisons } = json(
    'compare',
    'contours',
    path('ball'),
    path('ball/0.png'),
    '-o',
    path('contours/'),
  );
  expect(readdirSync(path('contours'))).toEqual(['1 ball', '2 0.png']);
  relievo('contours', 'encode', path('ball'), '--method', 'context', '-o', path('ball.rlc'));
  const header = 13;
  expect(comparisons[0].results.find(({ method }) => method === 'context').bytes).toBe(
    statSync(path('ball.rlc')).size - header,
  );
  const { results } = json(
    'compare',
    'contours',
    path('ball'),
    '--footage',
    path('=frames'),
    '-o',
    path('contours/'),
  );
  expect(results.map(({ method }) => method).join()).toBe(
    'auto,fast,shape,points,elastic,direction,regression,context,adaptive',
  );
});

test('compare depth sets every method beside x265, and CC beside NR', () => {
  const { results, savings } = json(
    'compare',
    'depth',
    path('depth'),
    '--footage',
    path('=frames'),
    '-o',
    path('depths/'),
  );
  const finest = results.filter((_, at) => at % 4 === 0);
  expect(finest.map(({ method }) => method).join()).toBe(
    'auto,soft,gso,wavelet (CC),wavelet-nr (NR),surface,x265',
  );
  for (const { values } of finest) expect(Math.min(values.psnr, values.viewPsnr)).toBeGreaterThan(38);
  expect(savings.find(({ against }) => against === 'wavelet-nr (NR)').percentSaved).toBeGreaterThan(0);
});

test('with maps, 2D plus depth is also tried at half size', () => {
  const { results, savings } = json(
    'compare',
    'stereo',
    path('=frames'),
    '--depth',
    path('depth'),
    '--preset',
    'veryfast',
    '-o',
    path('mapped/'),
  );
  const half = results.filter(({ method }) => method === '2D plus half-size depth');
  expect([half.length, half[0].values.psnr > 30, half[0].values.psnr > half[3].values.psnr]).toEqual([
    4,
    true,
    true,
  ]);
  expect(savings.map(({ against }) => against)).toEqual(
    expect.arrayContaining(['2D plus depth', '2D plus half-size depth']),
  );
});
