import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeClip } from '../browser/clip';
import { apiOf } from '../support/api';
import { lockDatabase } from '../support/database-lock';
import { scratchFolder, writePicture } from '../support/files';
import { grainyPicture } from '../support/pictures';
import { serve } from '../support/server';

const path = scratchFolder();
let server;
const { send, call, finished, importFile } = apiOf(() => server.url);
const lock = () => lockDatabase(path('data/relievo.db'));
const newProject = async () => (await importFile('photo.png', readFileSync(path('photo.png')))).result;

async function rename(id, name) {
  const { project, revision } = await call('GET', `projects/${id}`);
  const request = { project: { ...project, name }, masks: {}, baseRevision: revision, savedBy: 'me' };
  return send('PUT', `projects/${id}`, request);
}

async function namesAfterCrash() {
  await server.stop('SIGKILL');
  server = await serve(path('data'));
  return Object.fromEntries((await call('GET', 'projects')).map(({ id, name }) => [id, name]));
}

beforeAll(async () => {
  await writePicture(path('photo.png'), grainyPicture(64, 48, []));
  server = await serve(path('data'));
});
afterAll(() => server.stop());

test('a deletion and a save wait out a short lock, and later saves are kept too', async () => {
  const deleted = await newProject();
  const kept = await newProject();
  const unlock = await lock();
  const answered = [];
  const requests = [send('DELETE', `projects/${deleted}`), rename(kept, 'During')];
  for (const request of requests) request.then(({ status }) => answered.push(status));
  await setTimeout(1500);
  // Reading goes on meanwhile.
  expect(await call('GET', 'projects')).toHaveLength(2);
  expect(answered).toEqual([]);
  expect(existsSync(path(`data/projects/${deleted}/proxy.mp4`))).toBe(true);
  await unlock();
  await Promise.all(requests);
  expect(answered).toEqual([200, 200]);
  expect(existsSync(path(`data/projects/${deleted}`))).toBe(false);
  expect(await (await rename(kept, 'After')).json()).toEqual({ outcome: 'saved', revision: 2 });
  expect(await namesAfterCrash()).toEqual({ [kept]: 'After' });
});

test('under a lock that stays, changes are refused whole, and the server recovers when it goes', async () => {
  const id = await newProject();
  const unlock = await lock();
  const refusals = await Promise.all([send('DELETE', `projects/${id}`), rename(id, 'Refused')]);
  await unlock();
  for (const refusal of refusals) {
    expect(refusal.status).toBe(503);
    expect((await refusal.json()).error).toMatch(/^Another program is keeping .*relievo\.db locked/);
  }
  expect((await send('GET', `projects/${id}/proxy`)).status).toBe(200);
  expect(await (await rename(id, 'Recovered')).json()).toEqual({ outcome: 'saved', revision: 1 });
  expect((await namesAfterCrash())[id]).toBe('Recovered');
});

test('a refused cancellation or deletion leaves an export alone, and its finished file waits to be listed', async () => {
  const id = (await importFile('clip.mp4', readFileSync(await writeClip(path('clip.mp4'))))).result;
  const job = await call('POST', `projects/${id}/exports`, { format: 'sbs' });
  const unlock = await lock();
  const refusals = await Promise.all([send('DELETE', `jobs/${job.id}`), send('DELETE', `projects/${id}`)]);
  const stopped = await finished(job);
  await unlock();
  expect(refusals.map(({ status }) => status)).toEqual([503, 503]);
  expect(stopped).toMatchObject({ state: 'failed', error: expect.stringContaining('locked') });
  const file = path(`data/projects/${id}/exports/${job.id}.mp4`);
  const written = statSync(file).mtimeMs;
  expect((await finished(await call('POST', `exports/${job.id}`))).state).toBe('done');
  expect((await call('GET', `projects/${id}/exports`)).exports).toMatchObject([{ id: job.id }]);
  expect(statSync(file).mtimeMs).toBe(written);
});

test('a server that dies before an import or a deletion is committed leaves all as it was', async () => {
  const id = await newProject();
  const folders = () => readdirSync(path('data/projects')).sort();
  // As after restoring an older database: no row names this footage, and it must stay.
  cpSync(path(`data/projects/${id}`), path('data/projects/unlisted'), { recursive: true });
  const before = folders();
  const unlock = await lock();
  for (const request of [newProject(), send('DELETE', `projects/${id}`)]) request.catch(() => undefined);
  await expect
    .poll(() => [folders().length, readdirSync(path('data/pending')).length])
    .toEqual([before.length + 1, 2]);
  expect(await namesAfterCrash()).toHaveProperty(id);
  await unlock();
  expect([folders(), readdirSync(path('data/pending'))]).toEqual([before, []]);
});
