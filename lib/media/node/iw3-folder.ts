import { createReadStream } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { IW3_MANIFEST, MOST_MANIFEST_BYTES, parseIw3Manifest, type Iw3Export } from '../iw3';
import { isFile } from './file-system';

/** If `path` is an export of iw3, or its manifest: the export, with whole paths. */
export async function openIw3Folder(path: string): Promise<(Iw3Export & { folder: string }) | undefined> {
  const folder = basename(path) === IW3_MANIFEST ? dirname(path) : path;
  const manifest = join(folder, IW3_MANIFEST);
  if (!(await isFile(manifest))) return undefined;
  const found = await parseIw3Manifest(
    await buffer(createReadStream(manifest, { end: MOST_MANIFEST_BYTES })),
  );
  return {
    ...found,
    folder,
    frames: join(folder, found.frames),
    depth: join(folder, found.depth),
    sound: join(folder, found.sound),
  };
}
