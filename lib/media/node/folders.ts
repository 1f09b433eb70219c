import type { Stats } from 'node:fs';
import { readdir, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { InputError } from '../../errors';
import { MAX_FILE_BYTES } from '../../limits';
import { checkFrameCount } from './footage';

const PICTURE_NAME = /^[^.].*\.(png|jpe?g|tiff?|webp|avif|hei[cf]|bmp|dpx|p[gp]m)$/is;
const DEPTH_NAME = /^[^.].*\.(png|exr|tiff?|jpe?g|webp|dpx|pgm)$/is;
const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;

export async function statInput(path: string): Promise<Stats> {
  try {
    return await stat(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR')
      throw new InputError(`${path} does not exist. Check the path.`);
    throw error;
  }
}

async function listFiles(folder: string, pattern: RegExp, kinds: string): Promise<string[]> {
  const names = (await readdir(folder)).filter((name) => pattern.test(name)).sort(naturalOrder);
  if (names.length === 0) throw new InputError(`${folder} holds no pictures. Frames may be ${kinds}.`);
  return names.map((name) => join(folder, name));
}

/** A folder's pictures, with 2.png before 10.png. Hidden files and other kinds are passed over. */
export function listPictures(folder: string): Promise<string[]> {
  return listFiles(folder, PICTURE_NAME, 'PNG, JPEG, TIFF, WebP, AVIF, HEIC, BMP, DPX or PPM');
}

/** A missing or doubled frame would put every later one out of step with its sound, masks or depth. Even steps, as on twos, are no gap. */
function checkNumbering(files: string[]): string[] {
  checkFrameCount(dirname(files[0]), files.length);
  const parts = files.map((file) => /^(.*?)(\d{1,15})(\D*)$/s.exec(parse(file).name));
  if (!parts.every((part) => part && part[1] === parts[0]?.[1] && part[3] === parts[0][3])) return files;
  const numbers = parts.map((part) => Number(part?.[2]));
  const steps = numbers.slice(1).map((number, at) => number - numbers[at]);
  const usual = steps.reduce((least, step) => Math.min(least, step), Infinity);
  const at = steps.findIndex((step) => (usual === 0 ? step === 0 : step !== usual));
  // Times in milliseconds rise unevenly, and tell nothing.
  if (at < 0 || steps.some((step) => step % usual > 0)) return files;
  const before = basename(files[at]);
  const after = basename(files[at + 1]);
  if (usual === 0)
    throw new InputError(
      `${before} and ${after} are both frame ${numbers[at]}. Take one of them out of the folder.`,
    );
  const [, start, digits, end] = parts[at] as string[];
  const missing = start + String(numbers[at] + usual).padStart(digits.length, '0') + end + parse(before).ext;
  throw new InputError(
    `${missing} is missing: the frames go from ${before} to ${after}. Put it back, or number the frames without a gap.`,
  );
}

/** A folder's pictures as one unbroken run, or a single file. */
export async function listFrames(path: string): Promise<string[]> {
  return (await statInput(path)).isDirectory() ? checkNumbering(await listPictures(path)) : [path];
}

export async function listDepthPictures(folder: string): Promise<string[]> {
  return checkNumbering(await listFiles(folder, DEPTH_NAME, 'PNG, EXR, TIFF, JPEG, WebP, DPX or PGM'));
}

/** How many bytes may be brought into a folder. */
export async function roomIn(folder: string): Promise<number> {
  const { bavail, bsize } = await statfs(folder);
  return Math.min(bavail * bsize, MAX_FILE_BYTES);
}

/** What file managers leave in folders. */
export function isStrayFile(name: string): boolean {
  return /^(\.DS_Store|\._.*|Thumbs\.db|desktop\.ini)$/is.test(name);
}
