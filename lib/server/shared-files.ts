// Stored files never change, so two owners share their bytes where the disk allows.
import { copyFile, link, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { isFolder, makeFolder } from '../media/node/file-system';
import { ORIGINAL_FOLDER } from './data-folder';

export function share(from: string, to: string): Promise<void> {
  return link(from, to).catch(() => copyFile(from, to));
}

export async function shareOriginals(from: string, to: string): Promise<void> {
  await makeFolder(join(to, ORIGINAL_FOLDER));
  for (const name of await readdir(join(from, ORIGINAL_FOLDER)))
    await share(join(from, ORIGINAL_FOLDER, name), join(to, ORIGINAL_FOLDER, name));
}

/** It may still be running, so its notes of progress are taken before the maps that they speak of. */
export async function shareDraft(from: string, to: string): Promise<void> {
  await makeFolder(to);
  for (const name of (await readdir(from)).sort().reverse()) {
    if (name.startsWith('.')) continue;
    await ((await isFolder(join(from, name))) ? shareDraft : share)(join(from, name), join(to, name));
  }
}
