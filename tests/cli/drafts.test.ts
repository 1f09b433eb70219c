import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { greyPicture } from '@/lib/image/picture';
import { Spool } from '@/lib/pipeline/drafts/spool';
import { ModelStore } from '@/lib/pipeline/models/model-store';
import {
  readGreyFrames,
  relievo,
  scratchFolder,
  startRelievo,
  tryRelievo,
  writeFrames,
  writePicture,
} from '../support/files';
import { startMirror } from '../support/mirror';
import { movingDisc, SIZE, wrongIn } from '../support/moving-disc';
import { WARMTH, writeOnnx } from '../support/onnx';
import { pictureOf, texture } from '../support/pictures';

// Two shots: the disc, and from frame 20 a dull floor that grows a little warmer towards the bottom.
const CUT = 20;
const path = scratchFolder();
const { pictureAt, depthAt } = movingDisc();
const floor = pictureOf(SIZE.width, SIZE.height, (x, y) => [200 + y / 4, texture(3 * y, 3 * x), 200]);
const words = (name, ...more) => [
  'convert',
  path('clip'),
  '--format',
  'depth',
  '--bits',
  8,
  '-o',
  path(`${name}/`),
  ...more,
];
const keyAt = (frame) => ['--depth-key', `${frame}=${path(`key-${frame}.png`)}`];
const bytesIn = (name) =>
  Buffer.concat(readdirSync(path(name)).map((file) => readFileSync(path(`${name}/${file}`))));

async function depthBy(name, ...more) {
  const { stderr } = relievo(...words(name, ...more));
  return { maps: await readGreyFrames(path(name)), stderr };
}

beforeAll(async () => {
  await writeFrames(
    path('clip'),
    Array.from({ length: 32 }, (_, frame) => (frame < CUT ? pictureAt(frame) : floor)),
  );
  await writeFrames(
    path('greys'),
    [0, 1].map((frame) => greyPicture(SIZE, depthAt(frame).data, 255)),
  );
  for (const frame of [3, 15])
    await writePicture(path(`key-${frame}.png`), greyPicture(SIZE, depthAt(frame).data, 255));
});
afterEach(() => vi.unstubAllEnvs());

describe('--depth-key', () => {
  test('is carried both ways through its shot and no further', async () => {
    const { maps, stderr } = await depthBy('keyed', ...keyAt(15), ...keyAt(3));
    const wrong = maps.slice(0, CUT).map((map, frame) => wrongIn(map, depthAt(frame), 255));
    expect([wrong[3], wrong[15]]).toEqual([0, 0]);
    expect(Math.max(...wrong.slice(3, 16))).toBeLessThan(120);
    expect(Math.max(...wrong)).toBeLessThan(300);
    expect(stderr).toBe(
      'Depth from the depth keys: grey, white is near, as disparity from 0 to 255.\n' +
        'warning: The shot from frame 20 to 31 has no depth key, so it gets automatic depth.\n',
    );
    expect(maps[CUT].data).toEqual((await depthBy('automatic')).maps[CUT].data);
    expect(readdirSync(path('keyed')).length).toBe(32);

    const part = await depthBy('part', ...keyAt(3), ...keyAt(15), '--from', 8, '--to', 9);
    expect(part.maps[1].data).toEqual(maps[9].data);
  });

  test.each([
    [['--depth-key', 'key.png'], 2, /Give a frame and a file/],
    [
      ['--depth-key', `40=${path('key-3.png')}`],
      1,
      /key-3\.png is for frame 40, but clip has frames 0 to 31/,
    ],
    [[...keyAt(3), ...keyAt(3)], 1, /Frame 3 has two depth keys/],
    [keyAt(4), 1, /key-4\.png does not exist/],
    [['--depth-key', `0=${path('greys')}`], 1, /has 2 frames, but a depth key is one picture/],
    [[...keyAt(3), '--depth', path('clip')], 2, /cannot be used with/],
  ])('is refused with the cause, and leaves nothing (%#)', (more, status, message) => {
    expect(tryRelievo(...words('refused', ...more))).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(path('refused'))).toBe(false);
  });

  test('what does not fit in memory comes back from disk in the same order', async () => {
    const spool = new Spool(path(), 2);
    for (let item = 0; item < 5; item++) await spool.push(Float32Array.of(item));
    const popped = [];
    for (let item; (item = await spool.pop());) popped.push(item[0]);
    expect([popped, readdirSync(path()).filter((name) => name.startsWith('spool'))]).toEqual([
      [4, 3, 2, 1, 0],
      [],
    ]);
  });
});

describe('--depth-model', () => {
  const model = (name, options) => ['--depth-model', writeOnnx(path(name), options), '--depth-size', 112];
  const levelAt = ({ data }, x, y) => data[y * SIZE.width + x];

  test('a model that gives distance is known for one whatever its name, and each shot has its own scale', async () => {
    const { maps, stderr } = await depthBy(
      'metric',
      ...model('depth_anything_v2_vits_indoor_dynamic.onnx', { weights: [-1, 0, 1], bias: 10 }),
    );
    expect(stderr).toBe('');
    for (const frame of [0, 9, 19])
      expect(levelAt(maps[frame], 50 + 4 * frame, 56) - levelAt(maps[frame], 180, 20)).toBeGreaterThan(100);
    expect(levelAt(maps[CUT], 90, 110) - levelAt(maps[CUT], 90, 1)).toBeGreaterThan(200);
  });

  test('the WebAssembly runtime that is built in gives the same depth', async () => {
    const drafted = async (name) => (await depthBy(name, ...model('same.onnx'), '--to', 1)).maps[1].data;
    const native = await drafted('native');
    vi.stubEnv('RELIEVO_ONNX', 'wasm');
    const built = await drafted('wasm');
    expect(Math.max(...native) - Math.min(...native)).toBeGreaterThan(200);
    expect(Math.max(...built.map((level, at) => Math.abs(level - native[at])))).toBeLessThanOrEqual(1);
  });

  test('black bars take none of the range', async () => {
    const isPicture = (y) => y >= 20 && y < 92;
    await writeFrames(
      path('boxed'),
      Array(3).fill(
        pictureOf(SIZE.width, SIZE.height, (x, y) =>
          isPicture(y) ? [180 + x / 4, texture(x, y), 60] : [0, 0, 0],
        ),
      ),
    );
    relievo(
      'convert',
      path('boxed'),
      ...model('warm.onnx', { weights: WARMTH }),
      '--format',
      'depth',
      '--bits',
      8,
      '-o',
      path('unboxed/'),
    );
    const [map] = await readGreyFrames(path('unboxed'));
    expect(levelAt(map, 190, 56) - levelAt(map, 1, 56)).toBeGreaterThan(200);
  });

  test('its depth travels in a cue stream', async () => {
    relievo(
      'convert',
      path('clip'),
      ...model('warm.onnx', { weights: WARMTH }),
      '--to',
      2,
      '-o',
      path('cues.mp4'),
    );
    relievo('decode', path('cues.mp4'), '--format', 'depth', '--bits', 8, '-o', path('decoded/'));
    const map = (await readGreyFrames(path('decoded')))[2];
    expect([58, 120].map((x) => levelAt(map, x, 56) > 128)).toEqual([true, false]);
  });

  test('a killed export goes on with the maps that it had made, and gives the same', async () => {
    const more = [...model('warm.onnx', { weights: WARMTH }), '--depth-size', 280];
    const { child, ended } = startRelievo(...words('killed', ...more));
    const isNoted = () =>
      existsSync(path('killed')) &&
      readdirSync(path('killed'), { recursive: true }).some((name) => name.endsWith('4.rlm'));
    await expect.poll(isNoted, { interval: 5, timeout: 60_000 }).toBe(true);
    child.kill('SIGKILL');
    await ended;
    expect(relievo(...words('killed', ...more)).stderr).toMatch(
      /Going on from an earlier run, which made \d+ of the 32 depth maps/,
    );
    relievo(...words('straight', ...more));
    expect(bytesIn('killed').equals(bytesIn('straight'))).toBe(true);
  });

  test('a wrong option is refused before the model runs', () => {
    const { stderr } = tryRelievo(
      ...words('early', ...model('broken.onnx', { then: ['NoSuchOperator'] }), '--to', 99),
    );
    expect(stderr).toContain('has frames 0 to 31');
  });

  test('an installed model is used unasked, with a line that says so, unless --no-models is given', async () => {
    onTestFinished((await startMirror(path)).close);
    expect(tryRelievo(...words('absent', '--depth-model', 'tiny')).stderr).toContain(
      'Get it with `relievo models get tiny`',
    );
    const without = await depthBy('without', '--to', 0);
    await new ModelStore().get('tiny');
    const { maps, stderr } = await depthBy('with', '--to', 0);
    expect(stderr).toBe('Depth comes from the installed model tiny. --no-models leaves it out.\n');
    expect(levelAt(maps[0], 50, 56) - levelAt(maps[0], 150, 56)).toBeGreaterThan(100);
    expect(await depthBy('named', '--to', 0, '--depth-model', 'tiny')).toEqual({ maps, stderr: '' });
    expect(await depthBy('none', '--to', 0, '--no-models')).toEqual(without);
  });
});
