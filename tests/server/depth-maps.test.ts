import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDepth } from '@/lib/depth/models';
import { DepthReader } from '@/lib/media/depth-reader';
import { openFootage } from '@/lib/media/node/open-footage';
import { pictureOfFrame } from '@/lib/image/convert';
import { using } from '@/lib/image/frame';
import { servedMaps } from '@/lib/media/web/stored-maps';
import { apiOf } from '../support/api';
import { readDepth, writeDepth, writeExr } from '../support/depth-files';
import { trueDepthAt, writeGDepthPhoto } from '../support/depth-formats';
import { relievo, scratchFolder, writeFrames, writePicture } from '../support/files';
import { disc, grainyPicture, ORANGE, pictureOf } from '../support/pictures';
import { serve } from '../support/server';

const path = scratchFolder();
const FRAMES = 20;
const size = { width: 64, height: 48 };
let server;
const { send, call, finished } = apiOf(() => server.url);

async function upload(fileAt) {
  const { id } = await call('POST', 'uploads');
  for (let frame = 0; frame < FRAMES; frame++)
    await call('PUT', `uploads/${id}?name=${frame}.png`, readFileSync(fileAt(frame)));
  return id;
}

/** A project whose background reads half-size maps with a disc before a slope. */
async function projectWithDepth(bits) {
  const { result: id } = await finished(
    await call('POST', 'imports', { upload: await upload((frame) => path(`frames/${frame}.png`)) }),
  );
  const levelAt = (frame, at) =>
    (disc(8 + frame / 2, 12, 6)(at % 32, at >> 5) ? 60_001 : 20_000 + 37 * at) >> (16 - bits);
  const mapAt = (frame) => ({
    width: 32,
    height: 24,
    data: Uint16Array.from({ length: 32 * 24 }, (_, at) => levelAt(frame, at)),
  });
  const request = {
    upload: await upload((frame) => writeDepth(path('map.png'), mapAt(frame), bits)),
    frame: 0,
  };
  const { result: depth } = await finished(await call('POST', `projects/${id}/depths`, request));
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
  return { id, depth, mapAt, home: path(`data/projects/${id}/depths/${depth.id}`) };
}

/** By the code that the preview runs. */
async function previewed({ id, depth }, frame) {
  const footage = await openFootage(path('frames'), 24);
  const pictureAt = async (at) => using(await footage.frameAt(at), pictureOfFrame);
  const reader = new DepthReader(
    () => servedMaps(`${server.url}/api/projects/${id}/depths`, depth),
    size,
    pictureAt,
  );
  return (await reader.mapAt(depth, frame).finally(() => reader.close())).data;
}

function exported({ id }, frame) {
  relievo(
    'export',
    id,
    '--data',
    path('data'),
    '--format',
    'depth',
    '--from',
    frame,
    '--to',
    frame,
    '-o',
    path('out.png'),
  );
  return readDepth(path('out.png')).map.data;
}

beforeAll(async () => {
  await writeFrames(
    path('frames'),
    Array.from({ length: FRAMES }, (_, frame) => grainyPicture(64, 48, [[disc(16 + frame, 24, 12), ORANGE]])),
  );
  server = await serve(path('data'));
});
afterAll(() => server.stop());

test.each([8, 16])(
  '%i-bit depth is stored as it came, and the preview and an export read the same values',
  async (bits) => {
    const stored = await projectWithDepth(bits);
    const map = await servedMaps(`${server.url}/api/projects/${stored.id}/depths`, stored.depth).frameAt(17);
    using(map, () =>
      expect([map.width, ...(bits === 8 ? map.bytes() : map.shorts())]).toEqual([
        32,
        ...stored.mapAt(17).data,
      ]),
    );
    expect(await previewed(stored, 17)).toEqual(exported(stored, 17));
  },
);

test('depth that was stored with only its originals gives the same values, and gets its maps when they are asked for', async () => {
  const stored = await projectWithDepth(16);
  const before = exported(stored, 18);
  for (const name of ['maps', 'depth.json']) rmSync(`${stored.home}/${name}`, { recursive: true });
  expect(exported(stored, 18)).toEqual(before);
  expect(await previewed(stored, 18)).toEqual(before);
  expect(existsSync(`${stored.home}/maps/0/18.rlm`)).toBe(true);

  writeFileSync(`${stored.home}/maps/0/18.rlm`, 'RLM');
  expect(exported(stored, 18)).toEqual(before);
  const { id } = await call('POST', `projects/${stored.id}/copies`);
  expect(await previewed({ ...stored, id }, 18)).toEqual(before);
});

test('a depth is still served as a grey video, and a map that it has not is named', async () => {
  const { id, depth } = await projectWithDepth(8);
  const route = `projects/${id}/depths?depth=${depth.id}`;
  writeFileSync(path('grey.mp4'), Buffer.from(await (await send('GET', route)).arrayBuffer()));
  expect(await openFootage(path('grey.mp4'), 25)).toMatchObject({ size, frameCount: FRAMES });
  expect(await call('GET', `${route}&map=20`)).toEqual({
    error: 'The depth 0.png and 19 more has no map 20.',
  });
  expect(await call('GET', `${route}&map=../1`)).toEqual({ error: '"../1" is not a map\'s number.' });
});

async function uploadOf(files) {
  const { id } = await call('POST', 'uploads');
  for (const [name, file] of Object.entries(files))
    await call('PUT', `uploads/${id}?name=${name}`, readFileSync(file));
  return id;
}

/** Through a .relievo file, which holds the originals alone, so that the stored reading must give the depth anew. */
async function exportedDepthOf(id) {
  writeFileSync(
    path('saved.relievo'),
    Buffer.from(await (await send('GET', `projects/${id}/file`)).arrayBuffer()),
  );
  relievo('export', path('saved.relievo'), '--format', 'depth', '--to', 0, '-o', path('saved.png'));
  return readDepth(path('saved.png')).map;
}

test('depth is shown with its doubts and its channels before it is imported as chosen', async () => {
  const { id } = await projectWithDepth(8);
  const passes = writeExr(path('passes.exr'), size, { 'a.V': (x) => x, 'b.V': (x, y) => 60 - y });
  const request = { upload: await uploadOf({ 'passes.exr': passes }), frame: 3 };
  const preview = (choices) => call('POST', `projects/${id}/depths/preview`, { ...request, ...choices });
  expect(await preview()).toEqual({
    channels: ['a.V', 'b.V'],
    warnings: ['None of the channels of passes.exr is named for depth.'],
  });
  expect((await preview({ channel: 'b.V' })).warnings).toEqual([
    expect.stringContaining('switch the near end'),
  ]);
  const choices = { channel: 'b.V', near: 'black' };
  const reading = {
    ...choices,
    kind: 'distance',
    ranges: [{ from: 0, least: 13, most: 60 }],
    timing: [[0, 0]],
  };
  expect(await preview(choices)).toMatchObject({
    warnings: [],
    read: { first: 0, last: FRAMES - 1, reading },
  });
  const { result } = await finished(await call('POST', `projects/${id}/depths`, { ...request, ...choices }));
  expect(result.reading).toEqual(reading);
});

test.each([
  [
    'a portrait photo',
    async () => ({ upload: await uploadOf({ 'me.jpg': await writeGDepthPhoto(path('me.jpg')) }) }),
  ],
  [
    'RGB-D',
    async () => {
      await writePicture(
        path('both.png'),
        pictureOf(128, 36, (x, y) => (x < 64 ? [200, x, y] : Array(3).fill(255 * trueDepthAt(x - 64, y)))),
      );
      return { upload: await uploadOf({ 'both.png': path('both.png') }), depthHalf: 'auto' };
    },
  ],
])('%s opens with its own depth', async (_, prepare) => {
  const { result: id, notices } = await finished(await call('POST', 'imports', await prepare()));
  expect(notices).toEqual([expect.stringMatching(/^Depth comes from/)]);
  const { width, data } = await exportedDepthOf(id);
  expect([width, data[18 * 64 + 24], data[0]]).toEqual([64, 65535, 0]);
});
