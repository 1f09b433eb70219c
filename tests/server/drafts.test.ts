import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createDepth } from '@/lib/depth/models';
import { apiOf } from '../support/api';
import { readGreyFrames, relievo, scratchFolder, tryRelievo, writeFrames } from '../support/files';
import { startMirror } from '../support/mirror';
import { movingDisc, SIZE } from '../support/moving-disc';
import { onnxModel } from '../support/onnx';
import { serve } from '../support/server';

const FRAMES = 24;
const path = scratchFolder();
let server, mirror, id;
const { send, call, finished } = apiOf(() => server.url);
const drafts = () => call('GET', `projects/${id}/drafts`);
const untilDrafted = () => expect.poll(drafts, { timeout: 100_000 }).toEqual([]);
const mapStatus = async ({ id: depth }, map) =>
  (await send('GET', `projects/${id}/depths?depth=${depth}&map=${map}`)).status;
const exportOf = (project, name) => [
  'export',
  project,
  '--data',
  path('data'),
  '--format',
  'depth',
  '--bits',
  8,
  '-o',
  path(`${name}/`),
];

async function upload(files) {
  const { id: upload } = await call('POST', 'uploads');
  for (const [name, bytes] of Object.entries(files))
    await call('PUT', `uploads/${upload}?name=${name}`, Buffer.from(bytes));
  return upload;
}

async function startDraft(request) {
  const { depth, notices } = await call('POST', `projects/${id}/drafts`, request);
  const { project, revision } = await call('GET', `projects/${id}`);
  project.depths = [depth];
  Object.assign(project.shots[0].background, createDepth('pixels'));
  await call('PUT', `projects/${id}`, {
    project,
    masks: {},
    tracked: [],
    baseRevision: revision,
    savedBy: 'test',
  });
  return { ...depth, notices };
}

async function exported(project, name) {
  relievo(...exportOf(project, name));
  const maps = await readGreyFrames(path(name));
  maps.forEach(({ data }, frame) =>
    expect(data[56 * SIZE.width + 50 + 4 * frame] - data[20 * SIZE.width + 185]).toBeGreaterThan(100),
  );
  return Buffer.concat(maps.map(({ data }) => data));
}

beforeAll(async () => {
  mirror = await startMirror(path);
  server = await serve(path('data'));
  await writeFrames(
    path('clip'),
    Array.from({ length: FRAMES }, (_, frame) => movingDisc().pictureAt(frame)),
  );
  const frames = Object.fromEntries(
    readdirSync(path('clip')).map((name) => [name, readFileSync(path(`clip/${name}`))]),
  );
  ({ result: id } = await finished(await call('POST', 'imports', { upload: await upload(frames) })));
});
afterAll(async () => {
  await server.stop();
  mirror.close();
  vi.unstubAllEnvs();
});

test('a model is fetched only when asked for, can be added by hand, and is timed', async () => {
  expect((await call('GET', 'models'))[0]).toMatchObject({ name: 'tiny', isInstalled: false });
  expect((await call('POST', `projects/${id}/drafts`, { model: 'tiny' })).error).toContain(
    'Tiny Depth is not installed',
  );
  const byHand = async (bytes) =>
    finished(await call('POST', 'models/tiny', { upload: await upload({ 'a.onnx': bytes }) }));
  expect((await byHand(onnxModel())).error).toContain('a.onnx is not a file of Tiny Depth');
  expect((await byHand(mirror.files['onnx/model.onnx'])).state).toBe('done');
  await call('DELETE', 'models/tiny');
  expect([mirror.ranges, readdirSync(path('data/uploads'))]).toEqual([[], []]);

  expect((await finished(await call('POST', 'models/tiny', {}))).state).toBe('done');
  expect((await send('GET', 'models/tiny?file=model.onnx')).status).toBe(200);
  expect((await send('GET', 'models/tiny?file=../../models.json')).status).toBe(404);
  const seconds = await call('GET', 'models/tiny/times?width=192&height=112');
  expect(Object.keys(seconds).filter((pace) => seconds[pace] > 0)).toEqual([
    'draft',
    'normal',
    'every-frame',
  ]);
});

test('a draft starts at the playhead, can be stopped, outlasts a killed server, and travels with the project', async () => {
  const depth = await startDraft({ model: 'tiny', frame: 12, pace: 'draft' });
  await expect.poll(async () => (await drafts())[0].done, { interval: 5 }).toBeGreaterThan(0);
  await call('DELETE', `jobs/${(await drafts())[0].running.id}`);
  expect(await drafts()).toEqual([{ id: depth.id, done: expect.any(Number), total: FRAMES }]);
  expect([await mapStatus(depth, 12), await mapStatus(depth, 0), await mapStatus(depth, FRAMES)]).toEqual([
    200, 204, 404,
  ]);
  expect((await call('POST', `projects/${id}/exports`, { format: 'sbs' })).error).toContain(
    'not all drafted yet',
  );
  expect((await call('GET', `projects/${id}/file`)).error).toContain('not all drafted yet');
  expect(tryRelievo(...exportOf(id, 'early')).stderr).toContain('Tiny Depth has no depth for frame 0');

  await call('POST', `projects/${id}/drafts?depth=${depth.id}`);
  await server.stop('SIGKILL');
  server = await serve(path('data'));
  await untilDrafted();
  expect(readdirSync(path('data/drafting'))).toEqual([]);

  const whole = await exported(id, 'whole');
  const copy = await call('POST', `projects/${id}/copies`);
  writeFileSync(
    path('saved.relievo'),
    Buffer.from(await (await send('GET', `projects/${id}/file`)).arrayBuffer()),
  );
  expect((await exported(copy.id, 'copy')).equals(whole)).toBe(true);
  expect((await exported(path('saved.relievo'), 'saved')).equals(whole)).toBe(true);
});

test("a user's own model is checked, run with its weights, and then cleared away", async () => {
  const settings = { size: 112, fits: 'shorter', multiple: 14, normalization: 'imagenet' };
  const graph = onnxModel({ external: 'model.onnx_data', bias: 10 });
  const lone = { upload: await upload({ 'model.onnx': graph }), settings };
  expect((await call('POST', `projects/${id}/drafts`, { model: lone })).error).toContain(
    'keeps its weights in model.onnx_data',
  );
  const both = await upload({ 'model.onnx': graph, 'model.onnx_data': Float32Array.of(-1, 0, 1).buffer });
  const depth = await startDraft({ model: { upload: both, settings } });
  await untilDrafted();
  await exported(id, 'own');
  expect([depth.notices, readdirSync(path('data/uploads'))]).toEqual([[], []]);
  expect(readdirSync(path(`data/projects/${id}/depths/${depth.id}`))).not.toContain('model');
});
