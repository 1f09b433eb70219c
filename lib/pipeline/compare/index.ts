import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../errors';
import { parseJson } from '../../json';
import { openComparison, type Comparison, type ComparisonKind } from '../../quality/comparison';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import { compareContours } from './contours';
import { compareDepth } from './depth';
import { RESULTS_FILE, type Report } from './report';
import { compareStereo, type StereoChoices } from './stereo';
import { contoursOf, depthOf } from './subjects';

/** Any kind of comparison, on footage that has its regions and depth. */
export async function compareSource(
  kind: ComparisonKind,
  source: Source,
  choices: StereoChoices,
  context: JobContext,
): Promise<Report> {
  try {
    if (kind === 'contours')
      return await compareContours(await contoursOf(source, choices, context), context);
    if (kind === 'depth') return await compareDepth(await depthOf(source, choices, context), context);
    return await compareStereo(source, choices, context);
  } finally {
    await source.close?.();
  }
}

export async function readComparison(folder: string): Promise<Comparison> {
  const path = join(folder, RESULTS_FILE);
  const bytes = await readFile(path).catch(() => {
    throw new InputError(
      `${folder} has no readable ${RESULTS_FILE}. Give a folder that \`relievo compare\` wrote.`,
    );
  });
  return openComparison(parseJson(bytes, path), path);
}
