import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { decodeGopCues } from '@/lib/codec/cues/payload';
import { cloudyNoise } from '@/lib/demo/paint';
import { createDemoProject } from '@/lib/demo/project';
import { labelMap } from '@/lib/depth/scene';
import { labelsOf, matteKindOf, matteReadingOf } from '@/lib/image/matte-classes';
import { readMatte } from '@/lib/media/node/mask-files';
import { readStoredGops } from '@/lib/pipeline/sources/stream-gops';
import { keyedSceneAt } from '@/lib/project/scene-at';
import {
  readGrey,
  readGreyFrames,
  relievo,
  scratchFolder,
  tryRelievo,
  writeFrames,
  writePicture,
} from '../support/files';
import { disc, grainyPicture, iou, maskOf, ORANGE, pictureOf, rectangle } from '../support/pictures';

const path = scratchFolder();
// Odd sides, and more frames than one GOP holds at 10 a second.
const width = 161;
const height = 91;
const frames = [...Array(30).keys()];
const ball = (frame) => disc(30 + 3 * frame, 50, 20);
const post = rectangle(70, 0, 9, 91);
const labels = frames.map((frame) => ({
  width,
  height,
  data: Uint8Array.from({ length: width * height }, (_, at) =>
    post(at % width, Math.floor(at / width)) ? 2 : +ball(frame)(at % width, Math.floor(at / width)),
  ),
}));
const stream = path('shot: 100% "三".mp4');

beforeAll(async () => {
  await writeFrames(
    path('frames'),
    frames.map((frame) => grainyPicture(width, height, [[ball(frame), ORANGE]])),
  );
  await writeFrames(
    path('ball'),
    frames.map((frame) => maskOf(width, height, ball(frame))),
  );
  await writeFrames(
    path('post'),
    frames.map(() => maskOf(width, height, post)),
  );
  relievo(
    'convert',
    path('frames'),
    '--fps',
    10,
    '--masks',
    path('ball'),
    '--masks',
    path('post'),
    '--parallax',
    6,
    '--tolerance',
    0,
    '-o',
    stream,
  );
});

test('masks come back exactly from a cue stream, at their odd size', async () => {
  relievo('decode', stream, '--format', 'masks', '-o', path('made/for/labels/'));
  expect(await readGreyFrames(path('made/for/labels'))).toEqual(labels);
  expect(readdirSync(path('made/for/labels'))[0]).toBe('00000.png');
});

test("decoded depth is close to the source's, with the subject before what is behind it", async () => {
  relievo('decode', stream, '--format', 'depth', '--bits', 8, '-o', path('decoded/'));
  relievo(
    'convert',
    path('frames'),
    '--masks',
    path('ball'),
    '--masks',
    path('post'),
    '--format',
    'depth',
    '-o',
    path('direct/'),
  );
  const decoded = await readGrey(path('decoded/00025.png'));
  const direct = await readGrey(path('direct/00025.png'));
  expect(
    decoded.data.reduce((sum, value, at) => sum + Math.abs(value - direct.data[at]), 0) / decoded.data.length,
  ).toBeLessThan(8);
  expect(decoded.data[35 * width + 105] - decoded.data[35 * width + 20]).toBeGreaterThan(40);
});

test('inspect accounts for every byte', () => {
  const { bytes, ...report } = JSON.parse(relievo('inspect', stream, '--json').stdout);
  expect(report).toMatchObject({
    kind: 'cue stream',
    width,
    height,
    frames: 30,
    gops: 2,
    methods: ['fast'],
    background: ['automatic'],
    stereo: { parallax: 6 },
    warnings: [],
  });
  expect(report.regions).toEqual([1, 2].map((label) => ({ label, models: ['planar'], frames: 30 })));
  expect(bytes.picture + bytes.cues + bytes.container).toBe(statSync(stream).size);
  expect([bytes.outlines > 0, bytes.outlines < bytes.cues, bytes.container < 2000]).toEqual([
    true,
    true,
    true,
  ]);
});

test.each([0, 1, 2])('default cues at tolerance %i decode without their picture', async (tolerance) => {
  const file = path(`tolerance-${tolerance}.mp4`);
  relievo('convert', path('frames'), '--masks', path('ball'), '--tolerance', tolerance, '-o', file);
  const outlineCounts = [];
  for await (const { payload } of readStoredGops(file)) {
    const gop = decodeGopCues(payload);
    for (const frame of gop.plans.keys())
      outlineCounts.push((await gop.frameAt(frame)).regions[0].outlines.length);
  }
  expect(outlineCounts).toEqual(frames.map(() => 1));
});

test('a damaged GOP is flat, with a warning that names it, and the next is whole', async () => {
  const bytes = readFileSync(stream);
  bytes[bytes.indexOf('Reliev') + 30] ^= 0x55;
  writeFileSync(path('damaged.mp4'), bytes);
  expect(relievo('decode', path('damaged.mp4'), '--format', 'masks', '-o', path('damaged/')).stderr).toMatch(
    /^warning: The part that starts at frame 0 is shown flat/,
  );
  const decoded = await readGreyFrames(path('damaged'));
  expect([decoded[5].data.some(Boolean), decoded[25]]).toEqual([false, labels[25]]);
});

test('the demo exports the same shot that the editor opens', async () => {
  expect(JSON.parse(relievo('demo', '--from', 90, '--json', '-o', path('demo.mkv')).stdout)).toMatchObject({
    frames: 6,
    format: 'cue',
  });
  relievo('decode', path('demo.mkv'), '--format', 'masks', '-o', path('demo/'));
  const { project, assets } = createDemoProject();
  expect(
    Buffer.compare(
      (await readGrey(path('demo/00002.png'))).data,
      labelMap(keyedSceneAt(project, 92, assets)).data,
    ),
  ).toBe(0);
});

test('segment cuts out what green strokes mark, as 0 and 255', async () => {
  await writePicture(
    path('strokes.png'),
    pictureOf(width, height, (x, y) =>
      disc(30, 50, 4)(x, y) ? [0, 255, 0] : y === 5 ? [255, 0, 0] : [0, 0, 0],
    ),
  );
  relievo('segment', path('frames/0.png'), '--strokes', path('strokes.png'), '-o', path('cut.png'));
  const { data } = await readGrey(path('cut.png'));
  expect(new Set(data)).toEqual(new Set([0, 255]));
  expect(iou({ data: data.map((value) => value / 255) }, maskOf(width, height, ball(0)))).toBeGreaterThan(
    0.99,
  );
});

test('track carries keys through frames, and stops at a cut', async () => {
  const keys = [0, 15].flatMap((frame) => ['--key', `${frame}=${path(`ball/${frame}.png`)}`]);
  const { stdout, stderr } = relievo(
    'track',
    path('frames'),
    ...keys,
    '--cut',
    25,
    '--json',
    '-o',
    path('tracked/'),
  );
  const masks = (await readGreyFrames(path('tracked'))).map((mask) => ({
    data: mask.data.map((value) => value / 255),
  }));
  const scores = masks.map((mask, frame) => iou(mask, maskOf(width, height, ball(frame))));
  expect([Math.min(...scores.slice(0, 25)) > 0.95, scores[15], scores.slice(25)]).toEqual([
    true,
    1,
    [0, 0, 0, 0, 0],
  ]);
  expect([JSON.parse(stdout).frames, stderr]).toEqual([
    30,
    expect.stringContaining('from frame 25 to 29 has no key'),
  ]);
});

test.each(['auto', 'elastic'])(
  'a mask sequence comes back exactly from an .rlc file by %s',
  async (method) => {
    relievo('contours', 'encode', path('ball'), '--method', method, '-o', path('ball.rlc'));
    relievo('contours', 'decode', path('ball.rlc'), '-o', path('ball-again/'));
    expect(
      (await readGreyFrames(path('ball-again'))).map(({ data }) => data.map((value) => value / 255)),
    ).toEqual(frames.map((frame) => maskOf(width, height, ball(frame)).data));
    expect(JSON.parse(relievo('inspect', path('ball.rlc'), '--json').stdout)).toMatchObject({
      kind: 'contours',
      width,
      height,
      frames: 30,
      methods: [method],
    });
  },
);

test('track reads a video too', async () => {
  relievo('convert', path('frames'), '--format', 'left', '--parallax', 0, '--to', 9, '-o', path('ten.mp4'));
  await writePicture(path('key.png'), maskOf(width + 1, height + 1, ball(9)));
  relievo('track', path('ten.mp4'), '--key', `9=${path('key.png')}`, '-o', path('backwards/'));
  const { data } = await readGrey(path('backwards/00000.png'));
  expect(
    iou({ data: data.map((value) => value / 255) }, maskOf(width + 1, height + 1, ball(0))),
  ).toBeGreaterThan(0.93);
});

test('masks go out as a palette or as alpha, and read back as the same objects', async () => {
  for (const format of ['masks', 'masks-palette', 'masks-alpha'])
    relievo('decode', stream, '--format', format, '--from', 23, '--to', 23, '-o', path(`${format}.png`));
  const where = (isWanted) => labels[23].data.map((label) => +isWanted(label));
  async function objectsIn(file) {
    const matte = await readMatte(path(file));
    const reading = matteReadingOf([matteKindOf(matte)]);
    const found = labelsOf(matte, reading);
    return (reading.colours ?? [reading.by]).map((colour, at) => [
      colour,
      found.map((label) => +(label === at + 1)),
    ]);
  }
  expect(await objectsIn('masks.png')).toEqual([
    [0x010101, where((label) => label === 1)],
    [0x020202, where((label) => label === 2)],
  ]);
  expect(await objectsIn('masks-palette.png')).toEqual([
    [0x008000, where((label) => label === 2)],
    [0x800000, where((label) => label === 1)],
  ]);
  expect(await objectsIn('masks-alpha.png')).toEqual([['alpha', where(Boolean)]]);
});

test('Ctrl+C leaves nothing behind', async () => {
  const child = spawn(process.execPath, [
    'dist/relievo.js',
    'demo',
    '--format',
    'sbs',
    '-o',
    path('stopped/'),
  ]);
  await expect.poll(() => existsSync(path('stopped'))).toBe(true);
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[0], existsSync(path('stopped'))]).toEqual([1, false]);
});

test.each([
  'serve',
  'demo',
  'convert',
  'export',
  'decode',
  'inspect',
  'segment',
  'track',
  'contours',
  'depth',
  'view',
])('%s has help with an example', (command) => {
  expect(relievo(command, '--help').stdout).toContain(`Example:\n  relievo ${command}`);
});

test('a reader that closes the pipe early causes no failure', async () => {
  const child = spawn(process.execPath, ['dist/relievo.js', 'inspect', stream]);
  child.stdout.destroy();
  expect((await once(child, 'exit'))[0]).toBe(0);
});

describe('bad input', () => {
  const out = path('refused/out.mp4');
  beforeAll(async () => {
    writeFileSync(path('notes.txt'), 'Not a film.\n'.repeat(500));
    writeFileSync(path('empty.mp4'), '');
    writeFileSync(path('cut.relievo'), 'PK');
    writeFileSync(path('cut.mp4'), readFileSync(stream).subarray(0, 300));
    writeFileSync(path('list.mp4'), "ffconcat version 1.0\nfile 'flat.mp4'\n");
    relievo('convert', path('frames'), '--format', 'left', '-o', path('flat.mp4'));
    await writeFrames(
      path('small'),
      frames.map((frame) => maskOf(frame < 25 ? width : 8, height, post)),
    );
    await writeFrames(path('few'), [maskOf(width, height, post)]);
  });

  test.each([
    [['convert', path('notes.txt'), '-o', out], /notes\.txt is not a video or a picture/],
    [['convert', path('list.mp4'), '-o', out], /list\.mp4 is not a video or a picture/],
    [['convert', path('empty.mp4'), '-o', out], /empty\.mp4 is empty/],
    [['convert', path('cut.mp4'), '-o', out], /cut\.mp4 .*(cut short|incomplete)/],
    [['convert', path('absent.mp4'), '-o', out], /absent\.mp4 does not exist/],
    [['convert', path('small'), '-o', out], /25\.png is 8x91, but 0\.png is 161x91/],
    [
      ['convert', path('frames'), '--masks', path('small'), '-o', out],
      /The mask 25\.png is 8x91, but frames is 161x91/,
    ],
    [['convert', path('frames'), '-o', path('refused/out.png')], /cue stream is a video/],
    [
      ['convert', path('frames'), '--format', 'sbs', '-o', path('refused/out.png')],
      /has 30 frames, but .* holds one/,
    ],
    [['convert', path('frames'), '-o', path('refused/out.avi')], /cannot write .*out\.avi/],
    [['convert', path('frames'), '--format', 'left', '-o', path('frames/')], /is also an input/],
    [['decode', stream, '-o', stream], /is also an input/],
    [['decode', path('flat.mp4'), '-o', out], /flat\.mp4 has no depth cues.*re-encoded/],
    [
      ['convert', path('frames'), '--from', 20, '--to', 30, '-o', out],
      /Frames 20 to 30 were asked for, but frames has frames 0 to 29/,
    ],
    [
      ['track', path('frames'), '--key', `30=${path('ball/0.png')}`, '-o', path('refused/')],
      /There is no frame 30/,
    ],
    [
      ['track', path('frames'), '--key', `0=${path('small/29.png')}`, '-o', path('refused/')],
      /The mask 29\.png is 8x91/,
    ],
    [['contours', 'decode', stream, '-o', path('refused/')], /is not a contour file/],
    [
      ['contours', 'encode', path('small'), '-o', path('refused/a.rlc')],
      /The mask 25\.png is 8x91, but 0\.png is 161x91/,
    ],
    [['export', path('cut.relievo'), '-o', out], /cut\.relievo is not a whole Relievo project/],
    [['export', 'Nothing', '--data', path('refused'), '-o', out], /There are no projects in/],
    [
      ['segment', path('frames/0.png'), '--strokes', path('few/0.png'), '-o', path('refused/mask.png')],
      /no object strokes/,
    ],
  ])('%# ends with one line and writes nothing: %j', (words, message) => {
    const { status, stderr } = tryRelievo(...words);
    expect(stderr).toMatch(message);
    expect([status, stderr.trimEnd().split('\n').length, existsSync(path('refused'))]).toEqual([1, 1, false]);
  });

  test.each([
    [['convert']],
    [['convrt']],
    [['demo', '-o', out, '--parallax', 'much']],
    [['decode', stream, '-o', out, '--format', 'cue']],
  ])('%j is bad usage', (words) => {
    expect(tryRelievo(...words)).toMatchObject({ status: 2, stderr: expect.stringMatching(/^error: /) });
  });
});

test('track finds a cut in a video, keeps no copy of it, and gives the same on any number of threads', async () => {
  const ground = (x, y, frame) => 255 * cloudyNoise(x / 8, y / 8 + (frame < 15 ? 0 : 100), 3);
  const scene = (frame) =>
    pictureOf(160, 90, (x, y) => (frame < 15 && ball(frame)(x, y) ? ORANGE : [40, ground(x, y, frame), 90]));
  await writeFrames(path('two-shots'), frames.map(scene));
  relievo('convert', path('two-shots'), '--format', 'left', '--parallax', 0, '-o', path('two-shots.mp4'));
  for (const frame of [3, 9]) await writePicture(path(`key-${frame}.png`), maskOf(160, 90, ball(frame)));
  const keys = [3, 9].flatMap((frame) => ['--key', `${frame}=${path(`key-${frame}.png`)}`]);

  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('TMPDIR', path('no-such-folder'));
  const results = [];
  for (const threads of ['1', '3']) {
    vi.stubEnv('RELIEVO_THREADS', threads);
    const { stdout } = relievo(
      'track',
      path('two-shots.mp4'),
      ...keys,
      '--json',
      '-o',
      path(`by-${threads}/`),
    );
    const { cuts, confidence } = JSON.parse(stdout);
    results.push({ cuts, confidence, masks: await readGreyFrames(path(`by-${threads}`)) });
  }
  expect(results[1]).toEqual(results[0]);
  expect(results[0].cuts).toEqual([15]);
  for (const frame of [0, 6, 14]) {
    const data = results[0].masks[frame].data.map((value) => value / 255);
    expect(iou({ data }, maskOf(160, 90, ball(frame)))).toBeGreaterThan(0.9);
  }
});
