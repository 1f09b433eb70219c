import { basename, join, resolve } from 'node:path';
import { InputError } from '../errors';
import { openFootage } from '../media/node/open-footage';
import { refuseToOverwrite, writeWholeFolder } from '../media/node/whole-output';
import { compareSource } from '../pipeline/compare';
import { compareContours } from '../pipeline/compare/contours';
import { compareDepth } from '../pipeline/compare/depth';
import { writeReport, type Report } from '../pipeline/compare/report';
import type { StereoChoices } from '../pipeline/compare/stereo';
import { contoursInFiles, depthInFiles } from '../pipeline/compare/subjects';
import { framesOf } from '../pipeline/compare/excerpt';
import { openMasksSource } from '../pipeline/sources/masks-source';
import { searchShots } from '../pipeline/sources/shots';
import { isProjectFile } from '../pipeline/sources/project-file';
import { openSource } from '../pipeline/sources/source-recipe';
import type { JobContext } from '../pipeline/job-context';
import { describeSaving, type Comparison, type ComparisonKind } from '../quality/comparison';
import { plural } from '../words';
import { printResult, withTerminal } from './terminal';

export interface CompareFlags extends StereoChoices {
  readonly kind: ComparisonKind;
  readonly output: string;
  readonly masks?: string[];
  readonly depth?: string;
  readonly footage?: string;
  readonly fps: number;
  readonly json?: boolean;
}

async function reportOn(path: string, flags: CompareFlags, context: JobContext): Promise<Report> {
  const { kind, masks = [], depth, fps } = flags;
  if (isProjectFile(path))
    return compareSource(kind, await openSource({ kind: 'project file', path }), flags, context);
  if (kind === 'stereo') {
    const whole = await openFootage(path, fps);
    const { from: first, count } = framesOf(whole, flags, whole.frameCount, {});
    const source = await openMasksSource({
      path,
      masks,
      framesPerSecond: fps,
      shots: await searchShots(whole, { first, last: first + count - 1 }, context),
      depth: depth === undefined ? undefined : { path: depth },
      keepsBars: true,
    });
    return compareSource(kind, source, flags, context);
  }
  const footage = flags.footage === undefined ? undefined : await openFootage(flags.footage, fps);
  return kind === 'contours'
    ? compareContours(await contoursInFiles(path, footage, flags, context), context)
    : compareDepth(await depthInFiles(path, footage, flags, context), context);
}

function textOf({ content, frames, columns, results, savings, notes }: Comparison): string {
  const rows = [
    ['Method', 'Setting', ...columns.map(({ label }) => label)],
    ...results.map(({ method, setting, values }) => [
      method,
      setting,
      ...columns.map(({ key, decimals }) => (key in values ? values[key].toFixed(decimals) : '')),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) =>
    row.map((cell, at) => (at < 2 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join('  '),
  );
  return [
    `${content}, ${plural(frames, 'frame')}`,
    '',
    ...lines,
    '',
    ...savings.map(describeSaving),
    ...notes,
  ].join('\n');
}

export async function runCompare(paths: readonly string[], flags: CompareFlags): Promise<void> {
  const { output, masks = [], depth, footage } = flags;
  const extras = [...masks, depth, footage].filter((path) => path !== undefined);
  if (extras.length > 0 && (paths.length > 1 || isProjectFile(paths[0])))
    throw new InputError(
      '--masks, --depth and --footage go with one input that is no project. Compare each input on its own.',
    );
  await refuseToOverwrite(output, [...paths, ...extras]);
  const comparisons: Comparison[] = [];
  for (const [at, path] of paths.entries()) {
    const folder = paths.length > 1 ? join(output, `${at + 1} ${basename(resolve(path))}`) : output;
    await writeWholeFolder(folder, async (scratch) => {
      comparisons.push(
        await writeReport(await withTerminal((context) => reportOn(path, flags, context)), scratch),
      );
    });
  }
  printResult(
    flags.json,
    paths.length > 1 ? { output, comparisons } : { output, ...comparisons[0] },
    [...comparisons.map(textOf), `Wrote ${output}`].join('\n\n'),
  );
}
