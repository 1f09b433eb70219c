import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { crc32 } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeZip } from '@/lib/media/node/zip';
import { writeClip } from '../browser/clip';
import { scratchFolder, tryRelievo, writePicture } from '../support/files';
import { grainyPicture } from '../support/pictures';
import { apiOf } from '../support/api';
import { serve } from '../support/server';

const path = scratchFolder();

test('off loopback, nothing is served without the token that the server prints', async () => {
  const server = await serve(path('shared'), 0, '--host', '0.0.0.0');
  try {
    const token = new URL(server.url).searchParams.get('token');
    const get = (route, headers) =>
      fetch(`http://127.0.0.1:${server.port}${route}`, { headers, redirect: 'manual' });
    const statusOf = async (...call) => (await get(...call)).status;
    for (const route of ['/', '/api/projects', '/icon.svg', '/?token=', `/?token=${token}x`])
      expect(await statusOf(route)).toBe(401);
    const welcome = await get(`/player?name=a&token=${token}`);
    expect([welcome.headers.get('location'), welcome.headers.get('set-cookie')]).toEqual([
      '/player?name=a',
      expect.stringContaining('HttpOnly'),
    ]);
    const [cookie] = welcome.headers.get('set-cookie').split(';');
    const tries = [
      { cookie },
      { authorization: `Bearer ${token}` },
      { cookie: `${cookie}0` },
      { cookie, origin: 'http://other.example' },
    ];
    expect(await Promise.all(tries.map((headers) => statusOf('/api/projects', headers)))).toEqual([
      200, 200, 401, 403,
    ]);
  } finally {
    await server.stop();
  }
  expect(tryRelievo('serve', '--token', 'short', '--data', path('shared')).stderr).toMatch(
    /could be guessed/,
  );
});

describe('uploads', () => {
  let server;
  const { send, call, finished, importFile } = apiOf(() => server.url);
  beforeAll(async () => void (server = await serve(path('data'))));
  afterAll(() => server.stop());

  test('a playlist or a script opens no other file and no URL, whatever it is called', async () => {
    const clip = readFileSync(await writeClip(path('private.mp4')));
    let requests = 0;
    const other = createServer((_, response) => (requests++, response.end(clip))).listen(0, '127.0.0.1');
    await once(other, 'listening');
    const playlist = (entry) => `#EXTM3U\n#EXT-X-TARGETDURATION:5\n#EXTINF:5,\n${entry}\n#EXT-X-ENDLIST\n`;
    for (const [name, text] of [
      ['a.m3u8', playlist(`http://127.0.0.1:${other.address().port}/private.mp4`)],
      ['b.mp4', playlist(path('private.mp4'))],
      ['c.ffconcat', `ffconcat version 1.0\nfile '${path('private.mp4')}'\n`],
    ])
      expect((await importFile(name, Buffer.from(text))).error).toMatch(/is not a video/);
    other.close();
    expect(requests).toBe(0);
  });

  test('what a file manager left beside a photo is passed over', async () => {
    await writePicture(path('photo.png'), grainyPicture(20, 10, []));
    const { id } = await call('POST', 'uploads');
    for (const name of ['.DS_Store', 'photo.png'])
      await call('PUT', `uploads/${id}?name=${name}`, readFileSync(path('photo.png')));
    const { result } = await finished(await call('POST', 'imports', { upload: id }));
    expect((await call('GET', `projects/${result}`)).project.name).toBe('photo');
  });

  test('a body that says it is too large is refused before it comes', async () => {
    const { id } = await call('POST', 'uploads');
    for (const [method, route, length] of [
      ['PUT', `uploads/${id}?name=film.mov`, 5e12],
      ['POST', 'imports', 6e8],
    ]) {
      const sending = request(`${server.url}/api/${route}`, {
        method,
        headers: { 'content-length': length },
      });
      sending.write('{');
      expect((await once(sending, 'response'))[0].statusCode).toBe(413);
      sending.destroy();
    }
    expect(readdirSync(path(`data/uploads/${id}/original`))).toEqual([]);
  });

  test('JSON may not nest without end, but brackets in a text are no nesting', async () => {
    const errorOf = async (text) => (await (await send('POST', 'imports', Buffer.from(text))).json()).error;
    expect(await errorOf('['.repeat(1e6))).toMatch(/nests more than 64 deep/);
    expect(await errorOf(JSON.stringify({ name: `"${'['.repeat(99)}` }))).toMatch(/not valid at/);
  });

  test('a picture or a project that claims to be huge is refused by its header', async () => {
    const png = readFileSync(path('photo.png'));
    for (const at of [16, 20]) png.writeUInt32BE(60_000, at);
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    expect((await importFile('huge.png', png)).error).toMatch(/60000x60000, but Relievo takes up to 16384/);

    await writeZip(path('huge.relievo'), [['footage/a.mov', Buffer.alloc(9)]]);
    const zip = readFileSync(path('huge.relievo'));
    const entry = zip.indexOf('PK\x01\x02');
    zip.writeUInt16LE(8, entry + 10);
    zip.writeUInt32LE(4e9, entry + 24);
    expect((await importFile('huge.relievo', zip)).error).toMatch(/would unpack to 4000000000 bytes/);
  });

  test.each([
    [{ footage: { width: 20, height: 10, frameCount: 3e6, framesPerSecond: 30 } }, /footage\.frameCount/],
    [{ footage: { width: 16_000, height: 16_000, frameCount: 1, framesPerSecond: 30 } }, /too large/],
  ])('and so is a saved project past the limits: %j', async (change, message) => {
    const [{ id }] = await call('GET', 'projects');
    const project = { ...(await call('GET', `projects/${id}`)).project, ...change };
    expect(
      (await call('PUT', `projects/${id}`, { project, masks: {}, baseRevision: 0, savedBy: 'me' })).error,
    ).toMatch(message);
  });
});
