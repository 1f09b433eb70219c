import { readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { NewerVersionError } from '../errors';
import { makeFolder } from '../media/node/file-system';
import { packageRoot } from '../media/node/package-root';
import { PrismaClient } from './generated/client';
import { prismaAdapter } from './prisma-adapter';
import { SqliteConnection } from './sqlite-connection';

export type Database = PrismaClient;

/** Saving a whole imported mask sequence takes longer than Prisma's few seconds, and so may waiting behind that. */
const TRANSACTION_OPTIONS = { timeout: 120_000, maxWait: 600_000 };

/**
 * A write-ahead log lets the command line read while the editor saves. But it needs memory that all its users share,
 * which machines on a network do not have, so a UNC path gets the rollback journal.
 */
function journalModeFor(path: string): string {
  const isUnc = process.platform === 'win32' && /^[\\/]{2}([^?.]|\?\\UNC\\)/i.test(path);
  return isUnc ? 'DELETE' : 'WAL';
}

/** How many migrations have been applied. */
async function versionOf(connection: SqliteConnection): Promise<number> {
  return Number((await connection.read('PRAGMA user_version')).rows[0][0]);
}

/** `prisma migrate` needs a downloaded engine, so its files are applied here. */
async function migrate(path: string): Promise<void> {
  const folder = join(packageRoot(), 'prisma', 'migrations');
  const names = (await readdir(folder)).filter((name) => /^\d/.test(name)).sort();
  const connection = new SqliteConnection(path);
  try {
    const applied = await versionOf(connection);
    if (applied > names.length) throw new NewerVersionError('The database', `database version ${applied}`);
    await connection.exec(`PRAGMA journal_mode=${journalModeFor(path)}`);
    // SQLite ignores this pragma inside a transaction.
    await connection.exec('PRAGMA foreign_keys=OFF');
    for (let version = applied; version < names.length; version++) {
      const statements = await readFile(join(folder, names[version], 'migration.sql'), 'utf8');
      await connection.transaction(async () => {
        // Another process may have got here first.
        if ((await versionOf(connection)) === version)
          await connection.exec(`${statements}; PRAGMA user_version=${version + 1}`);
      });
    }
  } finally {
    connection.close();
  }
}

export async function openDatabase(path: string): Promise<Database> {
  await makeFolder(dirname(path));
  await migrate(path);
  return new PrismaClient({ adapter: prismaAdapter(path), transactionOptions: TRANSACTION_OPTIONS });
}
