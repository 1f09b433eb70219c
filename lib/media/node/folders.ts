import type { Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../errors';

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

export function listDepthPictures(folder: string): Promise<string[]> {
  return listFiles(folder, DEPTH_NAME, 'PNG, EXR, TIFF, JPEG, WebP, DPX or PGM');
}

/** A name that stays inside whatever folder it is joined to. */
export function isPlainFileName(name: string): boolean {
  return !/^\.{0,2}$|[/\\\0]/.test(name) && Buffer.byteLength(name) <= 255;
}
