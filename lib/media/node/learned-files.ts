import { readFile } from 'node:fs/promises';
import { join, sep } from 'node:path';
import type { LearnedFiles } from '../../learned/files';
import { packageRoot } from './package-root';

export function learnedFiles(): LearnedFiles {
  const folder = join(packageRoot(), 'public', 'learned') + sep;
  return { folder, read: async (name) => new Uint8Array(await readFile(folder + name)).buffer };
}
