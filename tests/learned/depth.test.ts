import { truncateSync, writeFileSync } from 'node:fs';
import * as runtime from 'onnxruntime-web';
import { describe, expect, test } from 'vitest';
import { planeOf } from '@/lib/image/plane';
import { inputSizeFor, openDepthNetwork } from '@/lib/learned/depth/network';
import { depthPresets, presetForFile } from '@/lib/learned/depth/settings';
import { TemporalStabilizer } from '@/lib/learned/depth/temporal-stabilizer';
import { readGreyFrames, relievo, scratchFolder, tryRelievo, writeFrames } from '../support/files';
import { onnxModel, writeOnnx } from '../support/onnx';
import { disc, pictureOf, seededRandom, texture } from '../support/pictures';

const settingsOf = (id) => depthPresets.find((preset) => preset.id === id).settings;

async function run(bytes, settings = settingsOf('depth-anything-v2')) {
  const network = await openDepthNetwork(
    runtime,
    { name: 'a.onnx', size: bytes.length, arrayBuffer: async () => new Uint8Array(bytes).buffer },
    settings,
  );
  return network.disparityOf(pictureOf(64, 36, () => [204, 102, 51])).finally(() => network.close());
}

test.each([
  ['depth-anything-v2', [924, 518], (0.8 - 0.485) / 0.229 + (10 * (0.2 - 0.406)) / 0.225],
  ['midas', [384, 384], 0.8 + 10 * 0.2],
  ['midas-small', [256, 256], 0.8 + 10 * 0.2],
  ['midas-dpt', [384, 384], 0.6 - 10 * 0.6],
])('%s is given the published size and values, red first', async (id, size, expected) => {
  const { width, height, data } = await run(onnxModel({ weights: [1, 0, 10] }), settingsOf(id));
  expect([width, height, data[999]]).toEqual([...size, expect.closeTo(expected, 4)]);
});

test('a fixed size overrides the settings, channels may come last, and distances are inverted', async () => {
  const settings = { ...settingsOf('midas'), normalization: 'bytes', output: 'distance' };
  const { width, height, data } = await run(
    onnxModel({ weights: [0, 1, 0], shape: [1, 20, 30, 3] }),
    settings,
  );
  expect([width, height, data[7]]).toEqual([30, 20, expect.closeTo(1 / 102, 6)]);
  expect(inputSizeFor({ width: 1000, height: 500 }, { ...settings, fits: 'longer' })).toEqual({
    width: 384,
    height: 192,
  });
});

test('published file names choose their presets', () => {
  const names = [
    'depth_anything_v2_vits.onnx',
    'depth_anything_v2_metric_hypersim_vits.onnx',
    'model-small.onnx',
    'model-f6b98070.onnx',
    'dpt_hybrid_384.onnx',
  ];
  expect(names.map((name) => presetForFile(name).id)).toEqual([
    'depth-anything-v2',
    'depth-anything-v2-metric',
    'midas-small',
    'midas',
    'midas-dpt',
  ]);
});

test.each([
  [onnxModel().subarray(0, 60), /^a\.onnx cannot be loaded as an ONNX model \(.*protobuf/],
  [new TextEncoder().encode('version https://git-lfs'), /cannot be loaded as an ONNX model/],
  [onnxModel({ then: ['NoSuchOperator'] }), /cannot be loaded.*NoSuchOperator/],
  [onnxModel({ elemType: 2 }), /takes uint8 \[1, 3, height, width\], but/],
  [onnxModel({ shape: [1, 3, 4096, 4096] }), /takes pictures of 4096x4096/],
  [onnxModel({ outputs: 21 }), /gives float32 \[1, 21, 518, 924\], but/],
  [onnxModel({ bias: -50, then: ['Log'] }), /not numbers/],
])('a wrong or damaged model is refused with the cause (%#)', async (bytes, message) => {
  await expect(run(bytes)).rejects.toThrow(message);
});

describe('steadying', () => {
  const size = { width: 160, height: 96 };
  const isBall = (frame) => disc(50 + 2 * frame, 48, 22);
  const pictureAt = (frame) =>
    pictureOf(160, 96, (x, y) =>
      isBall(frame)(x, y) ? [220, texture(2 * (x - 2 * frame), 2 * y), 40] : [40, texture(2 * y, 2 * x), 200],
    );
  const blurredAt = (frame) => (pixel) =>
    (0.3 * Math.floor(pixel / 160)) / 96 +
    0.6 /
      (1 +
        Math.exp(Math.hypot((pixel % 160) + 0.5 - 50 - 2 * frame, Math.floor(pixel / 160) + 0.5 - 48) - 22));

  test('holds still a depth whose scale and noise change on every frame, even as something nearer comes in', () => {
    const stabilizer = new TemporalStabilizer();
    const random = seededRandom(3);
    const wall = [];
    for (let frame = 0; frame < 12; frame++) {
      const gain = 1 + 9 * random();
      const offset = 20 * random();
      const intruder = (pixel) => (frame >= 8 && pixel % 160 < 6 ? 1.5 : 0);
      const raw = planeOf(
        size,
        (pixel) => gain * (blurredAt(frame)(pixel) + intruder(pixel) + 0.04 * (random() - 0.5)) + offset,
      );
      wall.push(stabilizer.next(raw, pictureAt(frame)).data.slice(80 * 160 + 110, 80 * 160 + 150));
    }
    const changes = wall
      .slice(4)
      .map(
        (row, at) => row.reduce((sum, level, x) => sum + Math.abs(level - wall[at + 3][x]), 0) / 40 / 65535,
      );
    // Unsteadied, the noise alone would change it by 0.015, and the intruder by 0.13.
    expect(Math.max(...changes.slice(0, 4))).toBeLessThan(0.006);
    expect(Math.max(...changes)).toBeLessThan(0.012);
  });

  test("puts a blurred edge on the picture's", () => {
    const { data } = new TemporalStabilizer().next(planeOf(size, blurredAt(0)), pictureAt(0));
    expect((data[48 * 160 + 71] - data[48 * 160 + 72]) / 65535).toBeGreaterThan(0.55);
  });

  test('starts afresh after a cut', () => {
    const stabilizer = new TemporalStabilizer();
    const after = pictureOf(160, 96, (x, y) => Array(3).fill(texture(y, x) / 4));
    const raw = planeOf(size, (pixel) => pixel % 160);
    stabilizer.next(planeOf(size, blurredAt(0)), pictureAt(0));
    expect(stabilizer.next(raw, after)).toEqual(new TemporalStabilizer().next(raw, after));
  });
});

describe('--depth-model', () => {
  const path = scratchFolder();
  const frames = () =>
    writeFrames(
      path('clip'),
      [0, 1, 2].map((frame) =>
        pictureOf(160, 96, (x, y) => [disc(50 + frame, 48, 20)(x, y) ? 230 : 30, 90, 90]),
      ),
    );

  test('gives the background, which a cue stream carries', async () => {
    relievo(
      'convert',
      await frames(),
      '--depth-model',
      writeOnnx(path('red.onnx')),
      '--depth-size',
      56,
      '-o',
      path('cues.mp4'),
    );
    relievo('decode', path('cues.mp4'), '--format', 'depth', '-o', path('depth/'));
    const { data } = (await readGreyFrames(path('depth')))[2];
    expect([52, 70, 74, 140].map((x) => data[48 * 160 + x] > 128)).toEqual([true, true, false, false]);
  });

  test('refuses a model too large to load, without reading it', async () => {
    writeFileSync(path('huge.onnx'), '');
    truncateSync(path('huge.onnx'), 2e9);
    const { status, stderr } = tryRelievo(
      'convert',
      await frames(),
      '--depth-model',
      path('huge.onnx'),
      '-o',
      path('no.mp4'),
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^.*huge\.onnx is 2\.0 GB, but a model may be up to 1\.5 GB.*\n$/),
    ]);
  });
});
