import { createWriteStream, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../errors';
import { isPlainFileName, storableName } from '../media/node/file-names';
import { makeFolder, remove } from '../media/node/file-system';
import { isStrayFile, roomIn } from '../media/node/folders';
import { newId } from '../project/document';
import { ORIGINAL_FOLDER, type DataFolder } from './data-folder';
import { NotFoundError } from './errors';
import { withinLimit } from './requests';

/** Files on their way in. */
export class Uploads {
  constructor(private readonly folder: DataFolder) {}

  async begin(): Promise<string> {
    const id = newId();
    await makeFolder(join(this.folder.upload(id), ORIGINAL_FOLDER));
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
    const path = join(folder, storableName(name));
    if (existsSync(path))
      throw new InputError(`Two of the files are named ${name}. Frames must come from one folder.`);
    try {
      await pipeline(
        withinLimit(content, length, await roomIn(folder), name),
        createWriteStream(path, { flush: true }),
      );
    } catch (error) {
      await remove(path);
      throw error;
    }
    if (isStrayFile(name)) await remove(path);
  }

  discard(upload: string): Promise<void> {
    return remove(this.folder.upload(upload));
  }

  /** For a server that is starting. What the last one left may be cut short, and must not be imported. */
  async discardAll(): Promise<void> {
    // Whatever another program holds open goes at a later start.
    await remove(this.folder.uploads).catch(() => undefined);
  }
}
