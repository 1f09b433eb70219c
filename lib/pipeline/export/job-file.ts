import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { namesFolder, writeWholeFile } from '../../media/node/whole-output';
import type { ExportOptions } from '../../settings/export-options';
import type { SourceRecipe } from '../sources/source-recipe';
import type { Direction } from './direction';
import type { Segment } from './segments';

/** In an export's work folder. It holds the `ExportJob`, which can be far too large to send with each task. */
const JOB_FILE = 'job.json';

/** All that another thread or machine needs to take part in an export. The recipe's paths are absolute. */
export interface ExportJob {
  readonly version: string;
  readonly recipe: SourceRecipe;
  readonly options: ExportOptions;
  readonly output: string;
  readonly direction?: Direction;
}

/** Segments that follow each other, of the export that has this work folder. */
export interface SegmentTask {
  readonly folder: string;
  readonly run: readonly Segment[];
}

export function writeJobFile(folder: string, job: ExportJob): Promise<void> {
  const output = resolve(job.output) + (namesFolder(job.output) ? sep : '');
  return writeWholeFile(join(folder, JOB_FILE), (scratch) =>
    writeFile(scratch, JSON.stringify({ ...job, output })),
  );
}

export async function readJobFile(folder: string): Promise<ExportJob> {
  return JSON.parse(await readFile(join(folder, JOB_FILE), 'utf8')) as ExportJob;
}

/** False once an export has been cancelled, or finished by others. */
export function isStillWanted(folder: string): boolean {
  return existsSync(join(folder, JOB_FILE));
}
