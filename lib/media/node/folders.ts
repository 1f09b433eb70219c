import { existsSync, type Stats } from 'node:fs';
import { readdir, stat, statfs } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { InputError } from '../../errors';
import { MAX_FILE_BYTES } from '../../limits';
import { checkFrameCount } from './footage';
import { framePatternOf, matchesPattern, type FramePattern } from './frame-patterns';

/** Kinds of file by their names. A folder is read as the first kind that it has, as tools write pictures to look at beside their data. */
type Kinds = readonly RegExp[];

const PICTURE_KINDS: Kinds = [/\.(png|jpe?g|tiff?|webp|avif|hei[cf]|bmp|dpx|p[gp]m)$/i, /\.exr$/i];
const DEPTH_KINDS: Kinds = [/\.(png|exr|tiff?|jpe?g|webp|dpx|pgm)$/i, /\.pfm$/i, /\.npy$/i, /\.npz$/i];
export const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;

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

async function listFolder(folder: string, kinds: Kinds, kindNames: string): Promise<string[]> {
  const all = (await readdir(folder)).filter((name) => !name.startsWith('.'));
  const names = kinds.map((kind) => all.filter((name) => kind.test(name))).find(({ length }) => length > 0);
  if (!names) throw new InputError(`${folder} holds no pictures. Frames may be ${kindNames}.`);
  return names.sort(naturalOrder).map((name) => join(folder, name));
}

async function listMatches(path: string, pattern: FramePattern): Promise<string[]> {
  const folder = dirname(path);
  await statInput(folder);
  const names = (await readdir(folder)).filter((name) => matchesPattern(name, pattern)).sort(naturalOrder);
  if (names.length === 0)
    throw new InputError(`No file in ${folder} is named as ${basename(path)}. Check the path.`);
  return names.map((name) => join(folder, name));
}

/** The files of a folder or a pattern, with 2.png before 10.png. It is undefined for a single file. */
async function listRun(path: string, kinds: Kinds, kindNames: string): Promise<string[] | undefined> {
  const pattern = existsSync(path) ? undefined : framePatternOf(basename(path));
  if (pattern) return listMatches(path, pattern);
  return (await statInput(path)).isDirectory() ? listFolder(path, kinds, kindNames) : undefined;
}

/** Hidden files and other kinds are passed over. */
export function listPictures(path: string): Promise<string[] | undefined> {
  return listRun(path, PICTURE_KINDS, 'PNG, JPEG, TIFF, EXR, WebP, AVIF, HEIC, BMP, DPX or PPM');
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

/** The pictures of a folder or a pattern as one unbroken run. It is undefined for a single file. */
export async function listFrameRun(path: string): Promise<string[] | undefined> {
  const files = await listPictures(path);
  return files && checkNumbering(files);
}

export async function listFrames(path: string): Promise<string[]> {
  return (await listFrameRun(path)) ?? [path];
}

export async function listDepthRun(path: string): Promise<string[] | undefined> {
  const files = await listRun(path, DEPTH_KINDS, 'PNG, EXR, TIFF, PFM, NumPy, JPEG, WebP, DPX or PGM');
  return files && checkNumbering(files);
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
