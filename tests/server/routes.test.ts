import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ffmpeg, readGrey, relievo, scratchFolder, tryRelievo, writePicture } from '../support/files';
import { grainyPicture, maskOf } from '../support/pictures';
import { apiOf } from '../support/api';
import { ffmpegPath } from '../support/programs';
import { serve } from '../support/server';

const path = scratchFolder();
let server;
beforeAll(async () => {
  await writePicture(path('photo.png'), grainyPicture(65, 49, []));
  server = await serve(path('data'));
});
afterAll(() => server.stop());

const { send, call, finished, importFile } = apiOf(() => server.url);

const importPhoto = async (title) =>
  (await importFile('photo.png', readFileSync(path('photo.png')), title)).result;

test('a failed import names the cause and leaves nothing', async () => {
  expect(await importFile('notes.mp4', Buffer.from('no film here'))).toMatchObject({
    state: 'failed',
    error: expect.stringContaining('notes.mp4 is not a video'),
  });
  expect([await call('GET', 'projects'), readdirSync(path('data/uploads'))]).toEqual([[], []]);
});

test('a cancelled import leaves nothing', async () => {
  const job = await call('POST', 'imports', { demo: true });
  await call('DELETE', `jobs/${job.id}`);
  expect([
    (await finished(job)).state,
    await call('GET', 'projects'),
    readdirSync(path('data/uploads')),
  ]).toEqual(['cancelled', [], []]);
});

test('a name stays text through export and download, and the command line finds the project by it', async () => {
  const name = `"Ünï" <b>'; DROP\r\n三`;
  const id = await importPhoto(name);
  const { result } = await finished(await call('POST', `projects/${id}/exports`, { format: 'sbs' }));
  const download = await send('GET', `exports/${result}`);
  expect(decodeURIComponent(download.headers.get('content-disposition'))).toBe(
    "attachment; filename*=UTF-8''Ünï b '; DROP 三_3D_LRF_Full_SBS.png",
  );
  relievo('export', name, '--data', path('data'), '--format', 'sbs', '-o', path('sbs.png'));
  expect(await readGrey(path('sbs.png'))).toEqual(await readGrey(Buffer.from(await download.arrayBuffer())));
});

test('an export is of the kind of file asked for, if it can be', async () => {
  const id = await importPhoto('Pair');
  await finished(await call('POST', `projects/${id}/exports`, { format: 'sbs', extension: '.mpo' }));
  expect((await call('GET', `projects/${id}/exports`)).exports).toMatchObject([{ fileName: 'Pair.mpo' }]);
  const refusal = await send('POST', `projects/${id}/exports`, { format: 'depth', extension: '.mpo' });
  expect([refusal.status, await refusal.text()]).toEqual([
    400,
    expect.stringContaining('Choose from .png, .jpg'),
  ]);
});

test('a sample is a cue stream made with the settings asked for, and is not listed as an export', async () => {
  const id = await importPhoto();
  const { result } = await finished(
    await call('POST', `projects/${id}/sample`, { from: 9, contours: 'auto' }),
  );
  writeFileSync(
    path('sample.mp4'),
    Buffer.from(await (await send('GET', `projects/${id}/sample`)).arrayBuffer()),
  );
  const { bytes, methods } = JSON.parse(relievo('inspect', path('sample.mp4'), '--json').stdout);
  expect([result, methods, await call('GET', `projects/${id}/exports`)]).toEqual([
    { from: 0, frames: 1, bytes },
    ['auto'],
    { exports: [], subtitles: [] },
  ]);
});

test('two projects of one name must be told apart by id', async () => {
  const ids = [await importPhoto('Twin'), await importPhoto('Twin')];
  expect(tryRelievo('export', 'Twin', '--data', path('data'), '-o', path('twin.mp4')).stderr).toContain(
    ids[1],
  );
  expect(tryRelievo('export', ids[0], '--data', path('data'), '-o', path('twin.mp4')).status).toBe(0);
});

test('the proxy is served in ranges, and goes with its project', async () => {
  const id = await importPhoto();
  const whole = readFileSync(path(`data/projects/${id}/proxy.mp4`));
  const part = (range) => fetch(`${server.url}/api/projects/${id}/proxy`, { headers: { range } });
  for (const [range, expected] of [
    ['4-7', whole.subarray(4, 8)],
    ['-5', whole.subarray(-5)],
    ['9-', whole.subarray(9)],
  ]) {
    expect(Buffer.from(await (await part(`bytes=${range}`)).arrayBuffer())).toEqual(expected);
  }
  expect((await part('bytes=99999999-')).status).toBe(416);
  await call('DELETE', `projects/${id}`);
  expect([(await part('bytes=0-')).status, readdirSync(path('data/projects')).includes(id)]).toEqual([
    404,
    false,
  ]);
});

test('a bad save is refused and changes nothing', async () => {
  const id = await importPhoto();
  const stored = await call('GET', `projects/${id}`);
  const save = { project: stored.project, masks: {}, baseRevision: 0, savedBy: 'me' };
  for (const [change, message] of [
    [{ project: { version: 1 } }, 'not valid at name'],
    [{ masks: { a: 'AAAAAAAA' } }, 'Mask a is damaged'],
    [{ baseRevision: 'x' }, 'baseRevision'],
  ]) {
    const response = await send('PUT', `projects/${id}`, { ...save, ...change });
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringContaining(message)]);
  }
  expect(await call('GET', `projects/${id}`)).toEqual(stored);
});

test('names and ids cannot leave the data folder', async () => {
  const { id } = await call('POST', 'uploads');
  expect((await send('PUT', `uploads/${id}?name=..%2F..%2Fescaped`, Buffer.from('x'))).status).toBe(400);
  expect((await send('DELETE', 'uploads/..%2Fprojects')).status).toBe(404);
});

test.each([[{ origin: 'http://other.example' }], [{ host: 'rebound.example' }]])(
  'a request with %j is refused',
  async (headers) => {
    expect(
      (await new Promise((resolve) => get(`${server.url}/api/projects`, { headers }, resolve))).statusCode,
    ).toBe(403);
  },
);

test('a port in use is named', () => {
  expect(tryRelievo('serve', '--port', server.port, '--data', path('other'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Port ${server.port} is in use`),
  });
});

test('masks come in, and one that does not fit is named', async () => {
  const id = await importPhoto();
  async function importMask(name, mask) {
    await writePicture(path('mask.png'), mask);
    const { id: upload } = await call('POST', 'uploads');
    await call('PUT', `uploads/${upload}?name=${name}`, readFileSync(path('mask.png')));
    return finished(await call('POST', `projects/${id}/masks`, { upload, frame: 0 }));
  }
  expect(
    (
      await importMask(
        'a.png',
        maskOf(65, 49, (x) => x < 9),
      )
    ).result.objects,
  ).toMatchObject([[{ frame: 0 }]]);
  expect(
    (
      await importMask(
        'wide.png',
        maskOf(66, 49, () => true),
      )
    ).error,
  ).toContain('The mask wide.png is 66x49, but the footage is 65x49');
  expect(
    (
      await importMask(
        'black.png',
        maskOf(65, 49, () => false),
      )
    ).error,
  ).toContain('all black or transparent');
});

test.skipIf(!ffmpegPath)(
  "a stored video's frames are FFmpeg's, in whatever order they are asked for",
  async () => {
    const id = (await importFile('auto.mp4', readFileSync('tests/vectors/auto.mp4'))).result;
    const planes = ffmpeg('-i', path(`data/projects/${id}/proxy.mp4`), '-f', 'rawvideo', '-');
    const length = 1.5 * 160 * 120;
    const isRight = async (frame) =>
      Buffer.from(await (await send('GET', `projects/${id}/proxy?frame=${frame}`)).arrayBuffer()).equals(
        planes.subarray(frame * length, (frame + 1) * length),
      );
    for (const frame of [0, 1, 2, 11, 7, 8, 9, 3]) expect(await isRight(frame)).toBe(true);
    expect(await Promise.all([4, 4, 10, 0, 5, 6].map(isRight))).not.toContain(false);
    const statusOf = async (frame) => (await send('GET', `projects/${id}/proxy?frame=${frame}`)).status;
    expect(await Promise.all([12, -1, 'x', ''].map(statusOf))).toEqual([404, 400, 400, 400]);
  },
);
