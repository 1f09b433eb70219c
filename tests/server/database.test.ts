import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openDatabase } from '@/lib/server/database';
import { scratchFolder } from '../support/files';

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
