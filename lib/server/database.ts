import { mkdir, readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createClient } from '@libsql/client';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { NewerVersionError } from '../errors';
import { packageRoot } from '../media/node/package-root';
import { PrismaClient } from './generated/client';

export type Database = PrismaClient;

/** `prisma migrate` needs a downloaded engine, so its files are applied here. `user_version` counts those done. */
async function migrate(url: string): Promise<void> {
  const folder = join(packageRoot(), 'prisma', 'migrations');
  const names = (await readdir(folder)).filter((name) => /^\d/.test(name)).sort();
  const client = createClient({ url });
  try {
    const applied = Number((await client.execute('PRAGMA user_version')).rows[0].user_version);
    if (applied > names.length) throw new NewerVersionError('The database', `database version ${applied}`);
    // Lets the command line read while the editor saves.
    await client.execute('PRAGMA journal_mode=WAL');
    for (let version = applied; version < names.length; version++) {
      const statements = await readFile(join(folder, names[version], 'migration.sql'), 'utf8');
      // SQLite ignores this pragma inside a transaction.
      await client.executeMultiple(
        `PRAGMA foreign_keys=OFF; BEGIN; ${statements}; PRAGMA user_version=${version + 1}; COMMIT;`,
      );
    }
  } finally {
    client.close();
  }
}

export async function openDatabase(path: string): Promise<Database> {
  await mkdir(dirname(path), { recursive: true });
  const url = pathToFileURL(path).href;
  await migrate(url);
  return new PrismaClient({ adapter: new PrismaLibSql({ url }) });
}
