import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { createClient } from '@libsql/client';
import { expect, test } from 'vitest';
import { PROJECT_VERSION } from '@/lib/project/document';
import { openProject } from '@/lib/project/open';
import { DataFolder } from '@/lib/server/data-folder';
import { ServerContext } from '@/lib/server/server-context';
import { readGreyFrames, relievo, scratchFolder } from '../support/files';
import { maskOf } from '../support/pictures';

// The fixtures hold one small project with a region of every model. Each later version adds its own beside them.

const path = scratchFolder();
const project = JSON.parse(readFileSync('tests/vectors/project-1.json', 'utf8'));

async function openCopy(name, change = '', version = 3) {
  mkdirSync(path(name));
  copyFileSync(`tests/vectors/database-${version}.db`, path(`${name}/relievo.db`));
  const client = createClient({ url: pathToFileURL(path(`${name}/relievo.db`)).href });
  await client.executeMultiple(change).finally(() => client.close());
  return ServerContext.open(new DataFolder(path(name)));
}

test('the latest version of the document and of the database each have a fixture', () => {
  const wanted = [
    `project-${PROJECT_VERSION}.json`,
    `database-${readdirSync('prisma/migrations').length}.db`,
  ];
  expect(readdirSync('tests/vectors')).toEqual(expect.arrayContaining(wanted));
});

test('a document of version 1 opens whole', () => {
  expect(openProject(project)).toEqual(project);
});

test.each([2, 3])('a document of version %i opens whole', (version) => {
  const newer = JSON.parse(readFileSync(`tests/vectors/project-${version}.json`, 'utf8'));
  expect(openProject(newer)).toEqual(newer);
});

test('a database of version 3 opens whole', async () => {
  const context = await openCopy('three');
  const [{ id }] = await context.projects.list();
  const stored = await context.projects.load(id);
  expect([stored.project, Object.keys(stored.masks).length, stored.tracked.length]).toEqual([project, 6, 2]);
  expect((await context.exports.list(id)).exports).toMatchObject([{ fileName: 'Every model.cue.mp4' }]);
  const [study] = await context.studies.list();
  expect((await context.studies.results(study.id)).viewers[0].votes[0]).toBe(42);
  await context.close();
});

test("a database of version 4 has its exports' settings", async () => {
  const context = await openCopy('four', '', 4);
  const [{ id }] = await context.projects.list();
  expect((await context.exports.list(id)).exports).toMatchObject([
    { options: { crf: 26, size: '1280x720' } },
  ]);
  await context.close();
});

test('one that lacks the later migrations gets them, and keeps its projects', async () => {
  const later = ['QueuedExport', 'Vote', 'Viewer', 'Stimulus', 'Study'].map(
    (table) => `DROP TABLE ${table};`,
  );
  const context = await openCopy('one', `${later.join('')} PRAGMA user_version = 1;`);
  expect([await context.projects.list(), await context.studies.list()]).toMatchObject([
    [{ regionCount: 6 }],
    [],
  ]);
  await context.close();
});

test('a project file of version 1 exports its keyed and tracked masks', async () => {
  relievo('export', 'tests/vectors/version-1.relievo', '--format', 'masks', '-o', path('masks/'));
  const [, , tracked, nextShot] = await readGreyFrames(path('masks'));
  const isInside = (x, y) => x % 8 < 6 && y >= (x < 8 ? 6 : 4) && y < (x < 8 ? 26 : 24);
  expect(tracked.data).toEqual(
    maskOf(48, 32, isInside).data.map((inside, at) => inside * (1 + ((at % 48) >> 3))),
  );
  expect(nextShot.data.some(Boolean)).toBe(false);
});
