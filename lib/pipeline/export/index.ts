import { InputError } from '../../errors';
import { makeFolder, remove } from '../../media/node/file-system';
import { refuseToOverwrite } from '../../media/node/whole-output';
import type { ExportOptions } from '../../settings/export-options';
import { plural } from '../../words';
import type { JobContext } from '../job-context';
import type { Source } from '../sources/source';
import type { Direction } from './direction';
import { joinSegments } from './joining';
import { noticesFor } from './kept-hdr';
import { makeSegments } from './passes';
import { planDirectedExport } from './plan';
import { framesIn, missingSegments, runsOf, type Segment } from './segments';
import { withWorkFolder } from './work-folder';

/** Makes segments elsewhere, and reports how many of their frames are done. */
export type SegmentMaker = (
  folder: string,
  missing: readonly Segment[],
  onFrames: (done: number) => void,
  direction: Direction,
) => Promise<void>;

export interface Running {
  /** Tells this export's segments from those of any other to the same path. With it they outlast a failure. */
  readonly fingerprint?: string;
  readonly farm?: SegmentMaker;
  /** For when there is more than one segment to make. */
  readonly threads?: SegmentMaker;
}

export interface Exported {
  readonly frames: number;
  /** How many of them an earlier run had made. */
  readonly resumed: number;
}

/** Writes a source as a cue stream or in a layout, a segment at a time. Nothing is left at `path` unless it is whole. */
export async function exportSource(
  source: Source,
  path: string,
  options: ExportOptions,
  context: JobContext = {},
  { fingerprint, farm, threads }: Running = {},
): Promise<Exported> {
  await refuseToOverwrite(path, source.inputs);
  for (const notice of noticesFor(source.footage, path, options)) context.onNotice?.(notice);
  const { delivery, plan, direction, close } = await planDirectedExport(source, path, options, context);
  const total = framesIn(plan);

  async function makeHere(folder: string, missing: readonly Segment[]): Promise<void> {
    let done = total - framesIn(missing);
    function onFrame(): void {
      context.signal?.throwIfAborted();
      context.onProgress?.(++done, total);
    }
    for (const run of runsOf(missing))
      await makeSegments(delivery, run, folder, { onFrame, takeNotices: () => source.takeNotices?.() ?? [] });
  }

  return withWorkFolder(path, fingerprint, context, async (folder) => {
    const missing = await missingSegments(folder, plan);
    let resumed = total - framesIn(missing);
    if (resumed > 0)
      context.onNotice?.(
        `Going on from an earlier run, which made ${resumed} of the ${plural(total, 'frame')}.`,
      );
    const elsewhere = farm ?? (missing.length > 1 ? threads : undefined);
    await (elsewhere
      ? elsewhere(folder, missing, (done) => context.onProgress?.(resumed + done, total), direction)
      : makeHere(folder, missing));
    let joined = await joinSegments(folder, plan);
    if (!joined) {
      context.onNotice?.(
        'The segments do not fit together, as happens with damaged footage. They are being made again in one pass.',
      );
      await remove(folder);
      await makeFolder(folder);
      await makeHere(folder, plan);
      joined = await joinSegments(folder, plan);
      resumed = 0;
    }
    if (!joined?.frames)
      throw new InputError(
        `None of these frames of ${source.footage.name} could be decoded. The file is damaged.`,
      );
    for (const notice of new Set(joined.notices)) context.onNotice?.(notice);
    await delivery.write(joined, folder, context);
    context.onProgress?.(total, total);
    return { frames: joined.frames, resumed };
  }).finally(close);
}
