import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { ModelStore } from '@/lib/pipeline/models/model-store';
import { scratchFolder, startRelievo } from '../support/files';
import { listening, startMirror } from '../support/mirror';
import { onnxModel, WARMTH } from '../support/onnx';

const path = scratchFolder();
const models = (...words) => startRelievo('models', ...words).ended;
const statusOf = async () => (await new ModelStore().list())[0];
const storedFiles = () =>
  readdirSync(path('models'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => name);

async function mirrorOf(files) {
  const mirror = await startMirror(path, files);
  onTestFinished(mirror.close);
  return mirror;
}

function cutShort(response, bytes) {
  response.writeHead(200, { 'Content-Length': bytes.length });
  response.write(bytes.subarray(0, 100), () => setTimeout(() => response.destroy(), 200));
}

afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(path('models'), { recursive: true, force: true });
});

test('a model is listed with its size, source and licence, and is fetched only when asked for', async () => {
  const { url, ranges, files } = await mirrorOf();
  expect(JSON.parse((await models('list', '--json')).stdout).models).toEqual([
    {
      name: 'tiny',
      purpose: 'depth',
      label: 'Tiny Depth',
      licence: 'MIT',
      source: `${url}/tests/tiny`,
      bytes: files['onnx/model.onnx'].length,
      isInstalled: false,
      downloadedBytes: 0,
    },
    expect.objectContaining({ name: 'depth-anything-v2-small', licence: 'Apache-2.0', bytes: 99060839 }),
    expect.objectContaining({ name: 'mobile-sam', purpose: 'masks', bytes: 44653652 }),
  ]);
  expect(ranges).toEqual([]);
  expect(await models('get', 'tiny')).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(path('models/tiny/model.onnx')).equals(files['onnx/model.onnx'])).toBe(true);
  expect((await models()).stdout).toContain('tiny: installed');
  await models('get', 'tiny');
  expect([ranges.length, storedFiles()]).toEqual([1, ['model.onnx']]);
  expect((await models('remove', 'tiny')).stdout).toBe('Removed tiny.\n');
  expect(storedFiles()).toEqual([]);
});

test('a download that breaks off goes on from there, and tells its progress', async () => {
  const mirror = await mirrorOf();
  const { length } = mirror.files['onnx/model.onnx'];
  mirror.misbehave = cutShort;
  await expect(new ModelStore().get('tiny')).rejects.toThrow(/broke off .*Try again/);
  expect(await statusOf()).toMatchObject({ isInstalled: false, downloadedBytes: 100 });
  mirror.misbehave = undefined;
  const onProgress = vi.fn();
  await new ModelStore().get('tiny', { onProgress });
  expect([mirror.ranges, onProgress.mock.lastCall]).toEqual([
    [undefined, 'bytes=100-'],
    [length, length, 'bytes'],
  ]);
  expect((await statusOf()).isInstalled).toBe(true);
});

test.each([
  ['the server cannot skip', (mirror) => (mirror.misbehave = (response, bytes) => response.end(bytes))],
  ['what was held is damaged', () => writeFileSync(path(`models/.downloads/${storedFiles()[0]}`), 'rubbish')],
])('it starts again if %s', async (_, spoil) => {
  const mirror = await mirrorOf();
  mirror.misbehave = cutShort;
  await new ModelStore().get('tiny').catch(() => undefined);
  mirror.misbehave = undefined;
  spoil(mirror);
  await new ModelStore().get('tiny');
  expect(readFileSync(path('models/tiny/model.onnx')).equals(mirror.files['onnx/model.onnx'])).toBe(true);
});

test.each([
  ['wrong bytes', (response, bytes) => response.end(bytes.map((byte) => byte ^ 1)), /its SHA-256 differs/],
  ['too many bytes', (response) => response.end(Buffer.alloc(1e6)), /its SHA-256 differs/],
  ['a refusal', (response) => response.writeHead(503).end(), /answered 503 for onnx\/model\.onnx/],
])('%s: it says so and leaves nothing', async (_, misbehave, message) => {
  (await mirrorOf()).misbehave = misbehave;
  expect(await models('get', 'tiny')).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(storedFiles()).toEqual([]);
});

test('offline, it says where to fetch the file', async () => {
  const { url, close } = await mirrorOf();
  close();
  const { stderr } = await models('get', 'tiny');
  expect(stderr).toMatch(/cannot be reached \(.*ECONNREFUSED/);
  expect([stderr, storedFiles()]).toEqual([
    expect.stringContaining(`${url}/tests/tiny/resolve/abc123/onnx/model.onnx`),
    [],
  ]);
});

test('a disk without the room is named before anything is fetched', async () => {
  const { ranges } = await mirrorOf();
  writeFileSync(
    path('models.json'),
    readFileSync(path('models.json'), 'utf8').replace(/"bytes":\d+/, '"bytes":1e15'),
  );
  await expect(new ModelStore().get('tiny')).rejects.toThrow(/needs .* GB, but the disk of .* has .* free/);
  expect(ranges).toEqual([]);
});

test.skipIf(!existsSync('/dev/full'))(
  'a disk that fills up on the way is named, and the download is cleared away',
  async () => {
    const { files } = await mirrorOf();
    mkdirSync(path('models/.downloads'), { recursive: true });
    symlinkSync(
      '/dev/full',
      path(`models/.downloads/${createHash('sha256').update(files['onnx/model.onnx']).digest('hex')}`),
    );
    expect((await models('get', 'tiny')).stderr).toContain('The disk is full');
    expect(readdirSync(path('models/.downloads'))).toEqual([]);
  },
);

test('a proxy is used, unless NO_PROXY names the host', async () => {
  await mirrorOf();
  const tunnels = [];
  const proxy = createServer().on('connect', ({ url }, client) => {
    tunnels.push(url);
    const target = connect(Number(url.split(':')[1]), '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(target).pipe(client);
    });
    for (const socket of [client, target]) socket.on('error', () => undefined);
  });
  onTestFinished(() => void proxy.close());
  vi.stubEnv('HTTP_PROXY', await listening(proxy));
  const store = new ModelStore();
  await store.get('tiny');
  expect(new Set(tunnels.splice(0)).size).toBe(2);
  await store.remove('tiny');
  vi.stubEnv('NO_PROXY', '127.0.0.1');
  await store.get('tiny');
  expect(tunnels).toEqual([]);
});

test.each([
  [
    { weights: WARMTH.map((weight) => -weight), bias: 10 },
    /gives distance on the demo shot, where it should give disparity/,
  ],
  [{ weights: [0, 0, 0] }, /fails the check on the demo shot/],
  [{ then: ['NoSuchOperator'] }, /cannot be loaded/],
])('a model that is upside down or broken is not installed (%#)', async (model, message) => {
  await mirrorOf({ 'onnx/model.onnx': onnxModel(model) });
  await expect(new ModelStore().get('tiny')).rejects.toThrow(message);
  expect(storedFiles()).toEqual([]);
});

test('files fetched by hand are known by their checksums, and all are needed', async () => {
  const graph = onnxModel({ external: 'model.onnx_data' });
  const weights = Buffer.from(Float32Array.from(WARMTH).buffer);
  const { ranges } = await mirrorOf({ 'model.onnx': graph, 'model.onnx_data': weights });
  for (const [name, bytes] of [
    ['model (1).onnx', graph],
    ['data', weights],
    ['other.onnx', onnxModel()],
  ])
    writeFileSync(path(name), bytes);
  expect((await models('add', 'tiny', path('other.onnx'))).stderr).toContain(
    'other.onnx is not a file of Tiny Depth',
  );
  expect((await models('add', 'tiny', path('model (1).onnx'))).stderr).toMatch(
    /also needs .*model\.onnx_data/,
  );
  expect((await models('add', 'tiny', path('data'), path('model (1).onnx'))).status).toBe(0);
  expect([storedFiles().sort(), ranges]).toEqual([['model.onnx', 'model.onnx_data'], []]);
});

test('two downloads at once both end well', async () => {
  await mirrorOf();
  await Promise.all([new ModelStore().get('tiny'), new ModelStore().get('tiny')]);
  expect(storedFiles()).toEqual(['model.onnx']);
});

test('a wrong name, endpoint or list is refused with the cause', async () => {
  await expect(new ModelStore().remove('../..')).rejects.toThrow(
    'There is no model "../..". Choose from depth-anything-v2-small, mobile-sam.',
  );
  await expect(new ModelStore().get('depth-anything-v2-small')).rejects.toThrow('HF_ENDPOINT is "none"');
  await mirrorOf();
  writeFileSync(
    path('models.json'),
    readFileSync(path('models.json'), 'utf8').replace('"tiny"', '"../tiny"'),
  );
  await expect(new ModelStore().list()).rejects.toThrow('is not a list of models, at 0.name');
});
