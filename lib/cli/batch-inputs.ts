import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { InputError } from '../errors';
import { isFile, isFolder } from '../media/node/file-system';
import { naturalOrder } from '../media/node/folders';
import { placeBeside } from './default-output';

const PHOTOS_AND_CLIPS =
  /\.(png|jpe?g|tiff?|webp|avif|hei[cf]|bmp|gif|dpx|exr|p[gp]m|mp4|m4v|mov|mkv|webm|avi|mxf|m2?ts|ts|mpe?g|vob|wmv|flv|ogv|3gp|y4m)$/i;

export interface BatchInput {
  readonly path: string;
  /** What its output's name starts with. No other input has the same. */
  readonly title: string;
}

async function filesIn(folder: string, outputFolder: string): Promise<string[]> {
  if ((await realpath(folder)) === (await realpath(outputFolder).catch(() => undefined)))
    throw new InputError(
      `The next run would convert the results in ${folder} again. Give another folder with -o.`,
    );
  const names = (await readdir(folder)).filter(
    (name) => !name.startsWith('.') && PHOTOS_AND_CLIPS.test(name),
  );
  const files = [];
  for (const name of names.sort(naturalOrder))
    if (await isFile(join(folder, name))) files.push(join(folder, name));
  if (files.length === 0)
    throw new InputError(`${folder} holds no photos or clips. Folders inside it are not searched.`);
  return files;
}

/** Where titles clash, as they would on Windows and macOS, each takes the one that `other` gives. */
function apart(
  inputs: readonly BatchInput[],
  other: (input: BatchInput, nth: number) => string,
): BatchInput[] {
  const keyOf = ({ title }: BatchInput): string => title.normalize().toLowerCase();
  const alike = new Map<string, BatchInput[]>();
  for (const input of inputs) alike.set(keyOf(input), [...(alike.get(keyOf(input)) ?? []), input]);
  return inputs.map((input) => {
    const same = alike.get(keyOf(input)) ?? [];
    return same.length > 1 ? { ...input, title: other(input, same.indexOf(input) + 1) } : input;
  });
}

/** A folder stands for the photos and clips in it. The same inputs always get the same titles, so that a later run finds what is finished. */
export async function listBatch(given: readonly string[], outputFolder: string): Promise<BatchInput[]> {
  const paths = new Map<string, string>();
  for (const each of given)
    for (const path of (await isFolder(each)) ? await filesIn(each, outputFolder) : [each])
      paths.set(resolve(path), path);
  const named = [];
  for (const path of paths.values()) named.push({ path, title: (await placeBeside(path)).title });
  const byKind = apart(named, ({ path, title }) => `${title} (${parse(path).ext.slice(1)})`);
  let inputs = apart(byKind, ({ path, title }) => `${basename(dirname(resolve(path)))} - ${title}`);
  // A number may itself clash with another input's name.
  for (let before: BatchInput[] = []; inputs.some((input, at) => input !== before[at]);) {
    before = inputs;
    inputs = apart(inputs, ({ title }, nth) => `${title} (${nth})`);
  }
  return inputs;
}
