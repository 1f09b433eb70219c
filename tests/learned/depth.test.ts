import { mkdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { inputSizeFor, openDepthNetwork } from '@/lib/learned/depth/network';
import { checkedSettings, checkOnDemo } from '@/lib/learned/depth/self-check';
import { presetForFile, presetNamed } from '@/lib/learned/depth/settings';
import { openModelFile } from '@/lib/pipeline/models/onnx';
import { scratchFolder } from '../support/files';
import { onnxModel, WARMTH, writeOnnx } from '../support/onnx';
import { pictureOf } from '../support/pictures';

const path = scratchFolder();
const settingsOf = (id) => presetNamed(id).settings;
const USUAL = settingsOf('depth-anything-v2');
afterEach(() => vi.unstubAllEnvs());

async function open(file) {
  const model = await openModelFile(file);
  onTestFinished(() => model.session.release());
  return model;
}

async function runFile(file, settings = USUAL) {
  return openDepthNetwork(await open(file), settings).disparityOf(pictureOf(64, 36, () => [204, 102, 51]));
}

function run(bytes, settings) {
  writeFileSync(path('a.onnx'), bytes);
  return runFile(path('a.onnx'), settings);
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

const hasNative = !(process.platform === 'darwin' && process.arch === 'x64');

describe.each(hasNative ? ['native', 'wasm'] : ['wasm'])('on the %s runtime', (engine) => {
  beforeEach(() => void vi.stubEnv('RELIEVO_ONNX', engine));

  test('a model runs there, and the runtime is told not to report to its maker', async () => {
    expect((await open(writeOnnx(path('plain.onnx')))).engine).toBe(engine);
    if (engine === 'native') expect(process.env.ORT_DISABLE_TELEMETRY).toBe('1');
  });

  test("Depth Anything 3's signature is taken: views, a second map, and weights beside the graph", async () => {
    const file = writeOnnx(path('model.onnx'), {
      weights: [0, 2, 0],
      shape: [1, 'views', 3, 'height', 'width'],
      external: 'model.onnx_data',
    });
    const { width, height, data } = await runFile(file, { ...USUAL, normalization: 'bytes' });
    expect([width, height, data[5]]).toEqual([924, 518, expect.closeTo(204, 2)]);
    rmSync(path('model.onnx_data'));
    await expect(runFile(file)).rejects.toThrow(
      'model.onnx keeps its weights in model.onnx_data, which is not with it',
    );
  });

  test("weights are not read from outside the model's folder", async () => {
    mkdirSync(path('inner'), { recursive: true });
    const file = writeOnnx(path('inner/model.onnx'), { weights: WARMTH, external: '../outer.data' });
    await expect(runFile(file)).rejects.toThrow('keeps its weights in ../outer.data');
  });

  test.each([
    [onnxModel().subarray(0, 60), /^a\.onnx cannot be loaded as an ONNX model \(.*protobuf/i],
    [new TextEncoder().encode('version https://git-lfs'), /cannot be loaded as an ONNX model/],
    [onnxModel({ then: ['NoSuchOperator'] }), /cannot be loaded.*NoSuchOperator/],
    [onnxModel({ elemType: 2 }), /takes uint8 \[1, 3, height, width\], but/],
    [onnxModel({ shape: [1, 3, 4096, 4096] }), /takes pictures of 4096x4096/],
    [onnxModel({ outputs: 21 }), /gives float32 \[1, 21, 518, 924\], but/],
    [onnxModel({ bias: -50, then: ['Log'] }), /not numbers/],
  ])('a wrong or damaged model is refused with the cause (%#)', async (bytes, message) => {
    await expect(run(bytes)).rejects.toThrow(message);
  });
});

test('WebAssembly refuses a model too large for it, without reading it', async () => {
  vi.stubEnv('RELIEVO_ONNX', 'wasm');
  writeFileSync(path('huge.onnx'), '');
  truncateSync(path('huge.onnx'), 2e9);
  await expect(open(path('huge.onnx'))).rejects.toThrow(
    'huge.onnx is 2.0 GB, but a model may be up to 1.5 GB',
  );
});

describe('the check on the demo shot', () => {
  const COLD = WARMTH.map((weight) => -weight);
  const small = { ...USUAL, size: 112 };

  test.each([
    ['disparity', { weights: WARMTH }],
    ['distance', { weights: COLD, bias: 10 }],
    ['negated', { weights: COLD }],
    [undefined, { weights: [0, 0, 0] }],
    [undefined, { weights: [900, 700, 500], then: ['Sin'] }],
  ])('finds that a model gives %s', async (output, model) => {
    expect((await checkOnDemo(await open(writeOnnx(path('tried.onnx'), model)), small)).output).toBe(output);
  });

  test('decides unless the user has, and warns of a model that fails it or is read the other way up', async () => {
    async function outcome(weights, output) {
      const notices = [];
      const model = await open(writeOnnx(path('indoor.onnx'), { weights, bias: 10 }));
      const settings = await checkedSettings(model, { ...small, output, assumed: 'disparity' }, (text) =>
        notices.push(text),
      );
      return [settings.output, ...notices];
    }
    expect(await outcome(COLD)).toEqual(['distance']);
    expect(await outcome(COLD, 'disparity')).toEqual([
      'disparity',
      expect.stringContaining('Near and far will be swapped'),
    ]);
    expect(await outcome([0, 0, 0])).toEqual([
      'disparity',
      expect.stringContaining('indoor.onnx fails the check'),
    ]);
  });
});
