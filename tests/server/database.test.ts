import { readFileSync } from 'node:fs';
import Sqlite from 'libsql';
import { expect, test, vi } from 'vitest';
import { openDatabase } from '@/lib/server/database';
import { scratchFolder } from '../support/files';
import { pretendWindows } from '../support/windows';

// On Windows a UNC path's URL has a host, which libsql's client refuses.
vi.mock('node:url', async (importOriginal) => {
  const real = await importOriginal();
  const pathToFileURL = (file) =>
    file.startsWith('//') ? new URL(`file:${file}`) : real.pathToFileURL(file);
  return { ...real, pathToFileURL };
});

const path = scratchFolder();
const SQL_TYPES = {
  String: 'TEXT',
  Int: 'INTEGER',
  BigInt: 'BIGINT',
  DateTime: 'DATETIME',
  Bytes: 'BLOB',
  Float: 'REAL',
};

test('the migrations give the tables that the schema describes', async () => {
  const database = await openDatabase(path('a #1 100%/relievo.db'));
  const columns =
    await database.$queryRaw`SELECT t.name AS model, c.name, c.type, c."notnull" AS required FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table'`;
  await database.$disconnect();
  const described = [
    ...readFileSync('prisma/schema.prisma', 'utf8').matchAll(/^model (\w+) \{([^}]*)\}/gm),
  ].flatMap(([, model, body]) =>
    [...body.matchAll(/^ +(\w+) +(\w+)(\??)/gm)]
      .filter(([, , type]) => type in SQL_TYPES)
      .map(([, name, type, optional]) => `${model}.${name} ${SQL_TYPES[type]} ${+!optional}`),
  );
  expect(
    columns.map(({ model, name, type, required }) => `${model}.${name} ${type} ${required}`).sort(),
  ).toEqual(described.sort());
});

test('a database from a newer version is refused', async () => {
  const database = await openDatabase(path('newer.db'));
  await database.$executeRaw`PRAGMA user_version = 999`;
  await database.$disconnect();
  await expect(openDatabase(path('newer.db'))).rejects.toThrow(/newer Relievo \(database version 999\)/);
});

test('two that open a new database at once both get it whole', async () => {
  const databases = await Promise.all([openDatabase(path('raced.db')), openDatabase(path('raced.db'))]);
  for (const database of databases) {
    expect(await database.queuedExport.count()).toBe(0);
    await database.$disconnect();
  }
});

const study = (id, name = 'fits') => ({ data: { id, name, labelSeconds: 1, pictureSeconds: 1 } });

test.each([
  ['fills the disk', /^The disk is full/, (change) => change.study.create(study('large', 'x'.repeat(1e6)))],
  [
    'SQLite itself rolls back',
    /Nothing of it was stored/,
    (change) => change.$executeRaw`INSERT OR ROLLBACK INTO Study SELECT * FROM Study`.catch(() => undefined),
  ],
])('a change that %s is refused whole, and the next is committed', async (name, message, fail) => {
  const database = await openDatabase(path(`${name}.db`));
  await database.$queryRaw`PRAGMA max_page_count = 40`;
  const changing = database.$transaction(async (change) => {
    await change.study.create(study('before'));
    await fail(change);
    await change.study.create(study('after'));
  });
  await expect(changing).rejects.toThrow(message);
  await database.study.create(study('next'));
  const other = await openDatabase(path(`${name}.db`));
  expect(await other.study.findMany({ select: { id: true } })).toEqual([{ id: 'next' }]);
  await Promise.all([database.$disconnect(), other.$disconnect()]);
});

// Windows reads //server/share as a UNC path, and other systems as /server/share.
test.skipIf(process.platform === 'win32')(
  'a database on a UNC path works, without a write-ahead log',
  async () => {
    pretendWindows();
    const database = await openDatabase(`/${path('share/relievo.db')}`);
    // Without the log, a reader holds up a commit, which must then wait and not fail.
    const reader = new Sqlite(path('share/relievo.db'));
    expect(reader.prepare('PRAGMA journal_mode').all()).toEqual([{ journal_mode: 'delete' }]);
    reader.exec('BEGIN');
    expect(reader.prepare('SELECT id FROM Study').all()).toEqual([]);
    setTimeout(() => reader.exec('COMMIT'), 200);
    await database.study.create(study('shared'));
    expect(reader.prepare('SELECT id FROM Study').all()).toEqual([{ id: 'shared' }]);
    reader.close();
    await database.$disconnect();
  },
);
