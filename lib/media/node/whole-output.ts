import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import { mkdtemp, readdir, rmdir, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve, toNamespacedPath } from 'node:path';
import { InputError } from '../../errors';
import { isFolder, makeFolder, move, remove, syncFile, syncFolder } from './file-system';

export function frameFileName(frame: number): string {
  return `${String(frame).padStart(5, '0')}.png`;
}

/** By identity on disk, so that links and other spellings of a path are caught. */
export async function refuseToOverwrite(output: string, inputs: readonly string[]): Promise<void> {
  const identify = (path: string): Promise<string | undefined> =>
    stat(path, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    );
  const target = await identify(output);
  if (!target) return;
  for (const input of inputs) {
    if (target === (await identify(input)))
      throw new InputError(`${output} is also an input. Choose another name for the output.`);
  }
}

/** The same for frames, of which a longer run would be cleared away too. */
export function refuseToOverwriteFrames(
  folder: string,
  names: readonly string[],
  inputs: readonly string[],
): void {
  const identify = (path: string): string | undefined => {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  };
  const target = identify(folder);
  const shared = new Set(
    [...new Set(inputs.map(dirname))].filter((each) => target && identify(each) === target),
  );
  // Windows and macOS take names that differ only in case for one.
  const taken = new Set(
    inputs.filter((input) => shared.has(dirname(input))).map((input) => basename(input).toLowerCase()),
  );
  const name = names.find((each) => taken.has(each.toLowerCase()));
  if (name)
    throw new InputError(
      `${join(folder, name)} is also an input. Choose another folder or another name for the output.`,
    );
}

/** Makes a folder for `work`. If that fails, any that were made for it and are still empty go again. */
export async function withFolder<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const firstMade = await makeFolder(folder);
  try {
    return await work();
  } catch (error) {
    // Windows may give `firstMade` in its long form, which starts with \\?\.
    const lengthOf = (path: string): number => toNamespacedPath(resolve(path)).length;
    for (let made = resolve(folder); firstMade && lengthOf(made) >= lengthOf(firstMade); made = dirname(made))
      await rmdir(made).catch(() => undefined);
    throw error;
  }
}

/** Runs `write` on a hidden name in `folder`, and removes whatever is left under that name. */
async function withScratch(folder: string, write: (scratch: string) => Promise<void>): Promise<void> {
  const scratch = join(folder, `.relievo-${randomBytes(6).toString('hex')}.partial`);
  await write(scratch).finally(() => remove(scratch));
}

export async function refuseFolder(path: string): Promise<void> {
  if (await isFolder(path))
    throw new InputError(`${path} is a folder. Name a file, or end the name with / to write frames into it.`);
}

/** The file takes its name only once it is whole and on the disk. Until then it is in `folder`, or else beside that name. */
export async function writeWholeFile(
  path: string,
  write: (scratch: string) => Promise<void>,
  { folder = dirname(resolve(path)), makesFolder = true } = {},
): Promise<void> {
  await refuseFolder(path);
  const work = (): Promise<void> =>
    withScratch(folder, async (scratch) => {
      await write(scratch);
      await syncFile(scratch);
      await move(scratch, path);
      await syncFolder(dirname(resolve(path)));
    });
  await (makesFolder ? withFolder(folder, work) : work());
}

/** Files appear in the folder only once all are written, which is done in `workplace`. Returns how many there are. */
export async function writeWholeFolder(
  folder: string,
  write: (scratch: string) => Promise<unknown>,
  workplace = resolve(folder),
): Promise<number> {
  let names: string[] = [];
  await withFolder(resolve(folder), () =>
    withScratch(workplace, async (scratch) => {
      await makeFolder(scratch);
      await write(scratch);
      names = await readdir(scratch);
      for (const name of names) await move(join(scratch, name), join(folder, name));
    }),
  );
  return names.length;
}

/** Frames that `nameOf` numbers from 0 replace any earlier run of them. */
export async function writeWholeFrames(
  folder: string,
  write: (scratch: string) => Promise<unknown>,
  workplace?: string,
  nameOf: ((frame: number) => string) | null = frameFileName,
): Promise<void> {
  const count = await writeWholeFolder(folder, write, workplace);
  if (!nameOf) return;
  const isFrame = (frame: number): boolean =>
    statSync(join(folder, nameOf(frame)), { throwIfNoEntry: false })?.isFile() === true;
  for (let frame = count; isFrame(frame); frame++) await remove(join(folder, nameOf(frame)));
}

export async function withTemporaryFolder<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'relievo-'));
  return work(folder).finally(() => remove(folder));
}

export function namesFolder(path: string): boolean {
  return /[/\\]$/.test(path);
}

export function checkMaskFolderName(output: string): void {
  if (!namesFolder(output)) throw new InputError(`Masks are written as frames, so ${output} must end in /.`);
}
