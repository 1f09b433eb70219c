import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../errors';
import { isPlainFileName, isStrayFile, roomIn } from '../media/node/folders';
import { newId } from '../project/document';
import { ORIGINAL_FOLDER, type DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import { withinLimit } from './requests';

/** An upload untouched for this long belongs to no running import, in this server or another. */
const ABANDONED_MS = 24 * 60 * 60 * 1000;

/** Files on their way in. */
export class Uploads {
  constructor(private readonly folder: DataFolder) {}

  async begin(): Promise<string> {
    const id = newId();
    await mkdir(join(this.folder.upload(id), ORIGINAL_FOLDER), { recursive: true });
    return id;
  }

  /** The folder that holds them. */
  filesOf(upload: string): string {
    const path = join(this.folder.upload(upload), ORIGINAL_FOLDER);
    if (!existsSync(path)) throw new NotFoundError('This upload is no longer there. Add the files again.');
    return path;
  }

  async addFile(
    upload: string,
    name: string,
    content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
    length: number,
  ): Promise<void> {
    if (!isPlainFileName(name)) throw new InputError(`"${name}" cannot be a file's name. Rename the file.`);
    const folder = this.filesOf(upload);
    const path = join(folder, name);
    if (existsSync(path))
      throw new InputError(`Two of the files are named ${name}. Frames must come from one folder.`);
    try {
      await pipeline(
        withinLimit(content, length, await roomIn(folder), name),
        createWriteStream(path, { flush: true }),
      );
    } catch (error) {
      await rm(path, { force: true });
      throw error;
    }
    if (isStrayFile(name)) await rm(path);
  }

  discard(upload: string): Promise<void> {
    return rm(this.folder.upload(upload), { recursive: true, force: true });
  }

  async discardAbandoned(): Promise<void> {
    for (const name of await readdir(this.folder.uploads).catch(() => [])) {
      const path = join(this.folder.uploads, name);
      if (Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS)
        await rm(path, { recursive: true, force: true });
    }
  }
}
