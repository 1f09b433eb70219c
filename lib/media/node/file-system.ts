// eslint-disable-next-line no-restricted-imports -- These are the calls that the rule sends others here for.
import { mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

// Changes to files and folders that behave alike on every system.

/** What Windows answers while a player, an indexer or a virus scanner has a file open. */
const IN_USE_CODES = ['EPERM', 'EACCES', 'EBUSY'];
/** Five seconds in all, which outlasts a scan. */
const RETRY_DELAYS_MS = [10, 20, 40, 80, 150, 300, 600, 1200, 2600];

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() === true;
}

export async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isFile() === true;
}

/** Makes a folder and any above it. Returns the first that it made. */
export async function makeFolder(path: string): Promise<string | undefined> {
  try {
    return await mkdir(path, { recursive: true });
  } catch (error) {
    // Windows refuses to make a drive's root, although it is there.
    if (await isFolder(path)) return undefined;
    throw error;
  }
}

/** Renames a file or a folder. A file that has the new name is replaced. */
export async function move(from: string, to: string): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (process.platform !== 'win32' || !IN_USE_CODES.includes(code)) throw error;
      if (attempt === RETRY_DELAYS_MS.length) {
        throw new Error(`${to} is open in another program, or is read-only. Close it, and try again.`, {
          cause: error,
        });
      }
      await setTimeout(RETRY_DELAYS_MS[attempt]);
    }
  }
}

/** Removes a file, or a folder with all that it holds. It need not exist. */
export function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true, maxRetries: 5 });
}

/** Returns once a file's bytes would outlast a power cut. */
export async function syncFile(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** The same for the names in a folder. Windows and some network file systems cannot be asked to. */
export async function syncFolder(path: string): Promise<void> {
  try {
    const folder = await open(path, 'r');
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EIO' || code === 'ENOSPC') throw error;
  }
}

/** The same for everything under a folder. */
export async function syncTree(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true }))
    await (entry.isDirectory() ? syncTree : syncFile)(join(folder, entry.name));
  await syncFolder(folder);
}
