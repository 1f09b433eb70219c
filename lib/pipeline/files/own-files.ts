import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { DamagedError, InputError } from '../../errors';
import { statInput } from '../../media/node/folders';

/** Runs `work`, and makes any damage that it finds name the file and the way out. */
export async function namingDamage<Result>(
  path: string,
  remedy: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof DamagedError
      ? new DamagedError(`${basename(path)} is damaged: ${error.message}. ${remedy}.`)
      : error;
  }
}

/** Reads a file in one of Relievo's own formats. */
export async function readOwnFile<Opened>(
  path: string,
  extension: string,
  remedy: string,
  open: (bytes: Uint8Array, name: string) => Opened,
): Promise<Opened> {
  if ((await statInput(path)).isDirectory())
    throw new InputError(`${path} is a folder. Give an ${extension} file.`);
  return namingDamage(path, remedy, async () => open(await readFile(path), basename(path)));
}
