import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../errors';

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

/** Runs `write` on a hidden name in `folder`. On failure that is removed, with any folders made for it. */
async function withScratch(folder: string, write: (scratch: string) => Promise<void>): Promise<void> {
  const firstMade = await mkdir(folder, { recursive: true });
  const scratch = join(folder, `.relievo-${randomBytes(6).toString('hex')}.partial`);
  try {
    await write(scratch);
  } catch (error) {
    await rm(scratch, { recursive: true, force: true });
    for (let made = folder; firstMade && made.length >= firstMade.length; made = dirname(made))
      await rmdir(made).catch(() => undefined);
    throw error;
  }
}

/** The file takes its name only once it is whole. */
export async function writeWholeFile(path: string, write: (scratch: string) => Promise<void>): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) {
    throw new InputError(`${path} is a folder. Name a file, or end the name with / to write frames into it.`);
  }
  await withScratch(dirname(resolve(path)), async (scratch) => {
    await write(scratch);
    await rename(scratch, path);
  });
}

/** Files appear in the folder only once all are written. Returns how many there are. */
export async function writeWholeFolder(
  folder: string,
  write: (scratch: string) => Promise<unknown>,
): Promise<number> {
  let names: string[] = [];
  await withScratch(resolve(folder), async (scratch) => {
    await mkdir(scratch);
    await write(scratch);
    names = await readdir(scratch);
    for (const name of names) await rename(join(scratch, name), join(folder, name));
    await rmdir(scratch);
  });
  return names.length;
}

/** Numbered frames replace any earlier run of them. */
export async function writeWholeFrames(
  folder: string,
  write: (scratch: string) => Promise<void>,
): Promise<void> {
  for (
    let frame = await writeWholeFolder(folder, write);
    existsSync(join(folder, frameFileName(frame)));
    frame++
  )
    await rm(join(folder, frameFileName(frame)));
}

export async function withTemporaryFolder<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'relievo-'));
  return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
}

export function namesFolder(path: string): boolean {
  return /[/\\]$/.test(path);
}

export function checkMaskFolderName(output: string): void {
  if (!namesFolder(output)) throw new InputError(`Masks are written as frames, so ${output} must end in /.`);
}
