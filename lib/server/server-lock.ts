import { readFile, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'libsql';
import { z } from 'zod';
import { InputError } from '../errors';
import { makeFolder, remove } from '../media/node/file-system';
import type { DataFolder } from './data-folder';
import { isBusy } from './sqlite-connection';

/** A server that has just been told to stop gets this long to go. */
const PATIENCE_MS = 2000;
const RETRY_MS = 100;

const holderSchema = z.object({ machine: z.string(), pid: z.int(), origin: z.string().optional() });

export interface ServerLock {
  /** Leaves this server's address for a second one to print. */
  announce(origin: string): Promise<void>;
  release(): Promise<void>;
}

async function refusal(folder: DataFolder): Promise<InputError> {
  const holder = await readFile(folder.serverNote, 'utf8')
    .then((text) => holderSchema.parse(JSON.parse(text)))
    .catch(() => undefined);
  const address = holder?.origin ? ` at ${holder.origin}` : '';
  const owner = holder ? ` (process ${holder.pid} on ${holder.machine})` : '';
  return new InputError(
    `Relievo is already serving ${folder.root}${address}${owner}. Use that one, stop it, or choose another folder with --data.`,
  );
}

function tryToLock(file: Sqlite.Database): boolean {
  try {
    file.exec('PRAGMA journal_mode=OFF; BEGIN IMMEDIATE');
    return true;
  } catch (error) {
    if (isBusy(error)) return false;
    throw error;
  }
}

/**
 * A data folder has one server, as two would each run its queued exports and clear away the other's imports.
 * The lock is SQLite's, on an empty file. The system drops it when the process ends in any way, so it is never stale,
 * and a busy server cannot lose it as it could a lease.
 */
export async function lockForServing(folder: DataFolder): Promise<ServerLock> {
  await makeFolder(folder.root);
  const file = new Sqlite(folder.serverLock);
  const deadline = performance.now() + PATIENCE_MS;
  while (!tryToLock(file)) {
    if (performance.now() > deadline) {
      file.close();
      throw await refusal(folder);
    }
    await setTimeout(RETRY_MS);
  }

  // A server must start on a full disk too, so that projects can be deleted.
  const announce = (origin?: string): Promise<void> =>
    writeFile(folder.serverNote, JSON.stringify({ machine: hostname(), pid: process.pid, origin })).catch(
      () => undefined,
    );
  await announce();
  return {
    announce,
    async release() {
      await remove(folder.serverNote);
      file.exec('ROLLBACK');
      file.close();
    },
  };
}
