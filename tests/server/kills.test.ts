import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { BROWSER_MP4 } from '@/lib/media/node/containers';
import { writeMovie } from '@/lib/media/node/movie-writer';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { createRegion } from '@/lib/project/document';
import { bytesToBase64 } from '@/lib/project/mask-library';
import { apiOf } from '../support/api';
import { scratchFolder } from '../support/files';
import { disc, grainyPicture, maskOf, ORANGE, seededRandom } from '../support/pictures';
import { serveWith } from '../support/server';

// Each round kills a server while four clients save, import, delete and export, and then checks what the next one holds.
// `npm run test:kills` runs the long form.
const ROUNDS = import.meta.env.MODE === 'long' ? 200 : 6;
const SIZE = { width: 64, height: 48 };
const random = seededRandom(2026);
const moments = Array.from({ length: ROUNDS }, () => Math.ceil(150 * random()));

const path = scratchFolder();
const start = () => serveWith(['--import', './tests/support/crash-points.js'], path('data'));
let server;
const api = apiOf(() => server.url);

/** What the clients have been told. Something that was asked for but never answered may or may not have happened. */
const told = {
  lastSave: 0,
  sentSave: 0,
  projects: new Set(),
  deletedProjects: new Set(),
  exports: new Set(),
  deletedExports: new Set(),
};
/** Two projects are never deleted: one takes the saves, and one is exported. */
let edited, exported;
let clip, proxy, poster, exportBytes;

async function call(...request) {
  const response = await api.send(...request);
  const reply = await response.json();
  expect(response.status, reply.error).toBe(200);
  return reply;
}

async function resultOf(job) {
  let status = job;
  while (status.state === 'running') status = await setTimeout(10).then(() => call('GET', `jobs/${job.id}`));
  expect(status.state, status.error).toBe('done');
  return status.result;
}

async function importClip() {
  const { id } = await call('POST', 'uploads');
  await call('PUT', `uploads/${id}?name=clip.mp4`, clip);
  return resultOf(await call('POST', 'imports', { upload: id }));
}

const startExport = (project) => call('POST', `projects/${project}/exports`, { format: 'cue' });
const maskFor = (save) => bytesToBase64(encodeMask(maskOf(64, 48, disc(12 + (save % 40), 24, 10))));

/** Each save brings a new mask, and drops the last. */
async function save() {
  const { project, revision } = await call('GET', `projects/${edited}`);
  const number = ++told.sentSave;
  const keyframes = [{ frame: 0, mask: `mask-${number}` }];
  project.name = `Save ${number}`;
  project.shots[0].regions = [{ ...createRegion('ball', 'Ball', '#ffffff', 0), keyframes }];
  const masks = { [`mask-${number}`]: maskFor(number) };
  const reply = await call('PUT', `projects/${edited}`, {
    project,
    masks,
    baseRevision: revision,
    savedBy: 'me',
  });
  expect(reply.outcome).toBe('saved');
  told.lastSave = number;
  await setTimeout(30);
}

async function addProjects() {
  told.projects.add(await importClip());
  told.projects.add((await call('POST', `projects/${exported}/copies`)).id);
}

/** Every other one goes in the middle of an export. */
async function deleteProject() {
  const [id] = told.projects;
  if (told.projects.size < 3) return setTimeout(10);
  told.projects.delete(id);
  if (told.deletedProjects.size % 2) await call('DELETE', `exports/${(await startExport(id)).id}`);
  else await startExport(id);
  await call('DELETE', `projects/${id}`);
  told.deletedProjects.add(id);
}

async function exportAndDelete() {
  const { running } = await call('GET', `projects/${exported}/exports`);
  const job = running ?? (await startExport(exported));
  told.exports.add(job.id);
  await resultOf(job);
  if (told.exports.size < 3) return;
  const [id] = told.exports;
  told.exports.delete(id);
  await call('DELETE', `exports/${id}`);
  told.deletedExports.add(id);
}

async function untilServerDies(act) {
  try {
    for (;;) await act();
  } catch (error) {
    // This is how fetch reports a connection that is refused or cut.
    if (!(error instanceof TypeError && /fetch failed|terminated/.test(error.message))) throw error;
  }
}

async function checkSaves() {
  const { project, masks } = await call('GET', `projects/${edited}`);
  const number = Number(project.name.split(' ')[1]);
  expect(number).toBeGreaterThanOrEqual(told.lastSave);
  expect(masks).toEqual({ [`mask-${number}`]: maskFor(number) });
  told.lastSave = number;
}

/** Reads the database and the folders itself. An export that was under way may finish meanwhile. */
function checkRowsAndFiles() {
  const database = new Sqlite(path('data/relievo.db'), { timeout: 10_000 });
  const rows = (sql) => database.prepare(sql).all();
  expect(rows('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
  expect(rows('PRAGMA foreign_key_check')).toEqual([]);
  const projects = rows('SELECT id FROM Project').map(({ id }) => id);
  const exports = rows(
    'SELECT id, projectId, 1 AS isFinished FROM Export UNION SELECT id, projectId, 0 FROM QueuedExport',
  );
  const exportIds = exports.map(({ id }) => id);
  database.close();

  expect(projects).toEqual(expect.arrayContaining([edited, exported, ...told.projects]));
  expect(projects.filter((id) => told.deletedProjects.has(id))).toEqual([]);
  expect(exportIds).toEqual(expect.arrayContaining([...told.exports]));
  expect(exportIds.filter((id) => told.deletedExports.has(id))).toEqual([]);

  const holds = (file, bytes) =>
    expect(readFileSync(path(`data/projects/${file}`)).equals(bytes), file).toBe(true);
  expect(readdirSync(path('data/projects')).sort()).toEqual(projects.toSorted());
  for (const id of projects) {
    holds(`${id}/original/clip.mp4`, clip);
    holds(`${id}/proxy.mp4`, proxy);
    holds(`${id}/poster.jpg`, poster);
  }
  for (const { id, projectId, isFinished } of exports)
    if (isFinished) holds(`${projectId}/exports/${id}.mp4`, exportBytes);
  const files = readdirSync(path(`data/projects/${exported}/exports`)).filter((name) =>
    name.endsWith('.mp4'),
  );
  expect(files.filter((name) => !exportIds.includes(name.replace('.mp4', '')))).toEqual([]);
  expect(readdirSync(path('data/pending'))).toEqual([]);
}

beforeAll(async () => {
  const footage = pictureFootage({ name: 'clip', size: SIZE, frameCount: 30, framesPerSecond: 6 }, (frame) =>
    grainyPicture(64, 48, [[disc(16 + frame, 24, 10), ORANGE]]),
  );
  const { frameRate, timeBase } = footage;
  const encoding = { crf: 20, preset: 'fast', gopFrames: 12, frameRate, timeBase };
  await writeMovie(path('clip.mp4'), { container: BROWSER_MP4, images: footage.frames(), encoding });
  clip = readFileSync(path('clip.mp4'));
  server = await start();
  edited = await importClip();
  exported = await importClip();
  await save();
  const stored = (file) => readFileSync(path(`data/projects/${exported}/${file}`));
  proxy = stored('proxy.mp4');
  poster = stored('poster.jpg');
  exportBytes = stored(`exports/${await resultOf(await startExport(exported))}.mp4`);
});
afterAll(() => server.stop());

test.each(moments.map((moment, round) => (round % 2 ? [10 * moment, 'ms'] : [moment, 'steps'])))(
  'round %#: killed after %d %s, the server has all that it acknowledged',
  async (count, unit) => {
    const killed = server;
    if (unit === 'ms') setTimeout(count).then(() => killed.stop('SIGKILL').catch(() => undefined));
    else
      await fetch(`${server.url}/api/projects`, { headers: { 'X-Crash-After': count } }).catch(
        () => undefined,
      );
    await Promise.all(
      [save, addProjects, deleteProject, exportAndDelete].map((act) =>
        untilServerDies(() => act().then(() => call('GET', 'studies'))),
      ),
    );
    await killed.exited;
    server = await start();
    await killed.stop();
    await checkSaves();
    checkRowsAndFiles();
  },
);

test('every export that was accepted is finished in the end', async () => {
  const { running } = await call('GET', `projects/${exported}/exports`);
  if (running) await resultOf(running);
  const { exports, stopped } = await call('GET', `projects/${exported}/exports`);
  expect(stopped).toBeUndefined();
  expect(exports.map(({ id }) => id)).toEqual(expect.arrayContaining([...told.exports]));
  checkRowsAndFiles();
  const counts = Object.entries(told).map(([name, value]) => [name, value.size ?? value]);
  if (ROUNDS > 100) console.log('Acknowledged:', Object.fromEntries(counts));
  expect(told.lastSave).toBeGreaterThan(1);
});
