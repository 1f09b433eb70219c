import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeClip } from '../browser/clip';
import { relievo, scratchFolder, segmentsIn, startRelievo } from '../support/files';
import { apiOf } from '../support/api';
import { serve } from '../support/server';

const path = scratchFolder();
let server, id;
const { send, call, finished, importFile } = apiOf(() => server.url);
const exportsFolder = () => path(`data/projects/${id}/exports`);

async function crash() {
  await server.stop('SIGKILL');
  server = await serve(path('data'));
}

async function save(change) {
  const { project, revision } = await call('GET', `projects/${id}`);
  change(project);
  return call('PUT', `projects/${id}`, { project, masks: {}, baseRevision: revision, savedBy: 'me' });
}

beforeAll(async () => {
  server = await serve(path('data'));
  id = (await importFile('clip.mp4', readFileSync(await writeClip(path('clip.mp4'))))).result;
});
afterAll(() => server.stop());

test('a save that was acknowledged survives kill -9', async () => {
  expect(await save((project) => (project.name = 'Kept'))).toEqual({ outcome: 'saved', revision: 1 });
  await crash();
  expect(await call('GET', `projects/${id}`)).toMatchObject({ revision: 1, project: { name: 'Kept' } });
});

test('a second server on the folder says where the first is, and disturbs nothing', async () => {
  const upload = await call('POST', 'uploads');
  const second = await startRelievo('serve', '--port', 0, '--data', path('data')).ended;
  expect(second).toMatchObject({ status: 1, stdout: '' });
  expect(second.stderr).toContain(`Relievo is already serving ${path('data')} at ${server.url} (process `);
  expect(readdirSync(path('data/uploads'))).toEqual([upload.id]);
  expect(await save((project) => (project.name = 'Still kept'))).toMatchObject({ outcome: 'saved' });
});

test('an upload that a crash may have cut short cannot be imported', async () => {
  const upload = await call('POST', 'uploads');
  await call('PUT', `uploads/${upload.id}?name=clip.mp4`, readFileSync(path('clip.mp4')));
  await crash();
  expect((await finished(await call('POST', 'imports', { upload: upload.id }))).error).toMatch(
    /no longer there. Add the files again/,
  );
});

test('a new server goes on with an export, of the project as it was when that was asked for', async () => {
  relievo('export', id, '--data', path('data'), '--format', 'sbs', '-o', path('before.mp4'));
  const job = await call('POST', `projects/${id}/exports`, { format: 'sbs' });
  await save((project) => (project.shots[0].stereo.parallax = 9));
  await expect.poll(() => segmentsIn(exportsFolder()).length, { interval: 5 }).toBeGreaterThan(0);
  await crash();
  expect(await finished(job)).toMatchObject({
    state: 'done',
    // Threads finish the three segments in any order, and the last has 12 frames.
    notices: [expect.stringMatching(/made (12|24|36|48) of the 60 frames/)],
  });
  const file = Buffer.from(await (await send('GET', `exports/${job.id}`)).arrayBuffer());
  expect([file.equals(readFileSync(path('before.mp4'))), readdirSync(exportsFolder())]).toEqual([
    true,
    [`${job.id}.mp4`],
  ]);
  await call('DELETE', `exports/${job.id}`);
});

test('exports run in turn, and one that is cancelled stays so', async () => {
  const copy = await call('POST', `projects/${id}/copies`);
  const jobs = [];
  for (const project of [id, copy.id])
    jobs.push(await call('POST', `projects/${project}/exports`, { format: 'sbs', synthesis: 'best' }));
  expect(await call('GET', `jobs/${jobs[1].id}`)).toMatchObject({ isWaiting: true, done: 0 });
  for (const job of jobs.toReversed()) await call('DELETE', `jobs/${job.id}`);
  await crash();
  for (const project of [id, copy.id])
    expect((await call('GET', `projects/${project}/exports`)).exports).toEqual([]);
  expect(readdirSync(exportsFolder())).toEqual([]);
});

test('an export that cannot write stops, says why, and goes on when told to', async () => {
  const job = await call('POST', `projects/${id}/exports`, { format: 'sbs' });
  await expect.poll(() => segmentsIn(exportsFolder()).length, { interval: 5 }).toBeGreaterThan(0);
  // Something else takes the place of the folder that it writes in.
  const work = `${exportsFolder()}/${readdirSync(exportsFolder())[0]}`;
  rmSync(work, { recursive: true, maxRetries: 5 });
  writeFileSync(work, '');
  expect((await finished(job)).state).toBe('failed');
  expect((await call('GET', `projects/${id}/exports`)).stopped).toEqual({
    id: job.id,
    error: expect.stringContaining('goes on from there'),
  });
  rmSync(work);
  mkdirSync(work);
  expect((await finished(await call('POST', `exports/${job.id}`))).state).toBe('done');
});
