import { basename, extname } from 'node:path';
import type { Size } from '../image/geometry';
import type { Footage } from '../media/node/footage';
import { DEFAULT_EXPORT, type ExportOptions } from '../settings/export-options';
import { exportPresets } from '../settings/export-presets';
import type { SourceRecipe } from '../pipeline/sources/source-recipe';
import { layouts } from '../stereo/layouts';
import { SPATIAL } from '../stereo/layouts/packed';
import { SMOOTH_WIGGLE } from '../stereo/layouts/smooth-wiggle';
import { plural } from '../words';
import { defaultOutput, type OutputPlace } from './default-output';
import type { OutputFlags } from './options';
import { printResult, withTerminal } from './terminal';

/** The name that players would match, unless the one given already says 3D or names a quilt. */
function betterName(path: string, format: string, size: Size): string | undefined {
  const tag = layouts.find(({ id }) => id === format)?.nameTag?.(size);
  if (!tag || format === SMOOTH_WIGGLE || /[._ -](3d|qs\d)/i.test(basename(path))) return undefined;
  return basename(path, extname(path)) + tag + extname(path);
}

/** What is needed of an input to name the output, or to turn times into frames. Either is asked only if so. */
export interface ExportInput {
  readonly place: () => OutputPlace | Promise<OutputPlace>;
  readonly footage: () => Promise<Footage>;
  /** If the flags name none. */
  readonly format?: string;
}

export interface ExportOrder extends Pick<OutputFlags, 'redis' | 'json'> {
  readonly output: string;
  readonly options: ExportOptions;
}

export async function orderOf(flags: OutputFlags, input: ExportInput): Promise<ExportOrder> {
  const { endsInFrames } = await import('../pipeline/export/moments');
  const { outputFor } = await import('../pipeline/export/output');
  let opening: Promise<Footage> | undefined;
  const footage = (): Promise<Footage> => (opening ??= input.footage());
  const file = flags.output === undefined ? undefined : outputFor(flags.output);
  const ownFormat =
    file?.kind === 'stereo photo'
      ? file.layout
      : file && 'format' in file && file.format === 'exr'
        ? 'depth'
        : file?.kind === 'spatial photo'
          ? SPATIAL
          : undefined;
  const { from, to } = await endsInFrames(flags, footage);
  const options = {
    ...DEFAULT_EXPORT,
    format: ownFormat ?? input.format ?? DEFAULT_EXPORT.format,
    ...exportPresets.find(({ id }) => id === flags.for)?.options,
    // Spatial video has no other codec, so that need not be said.
    ...(flags.format === SPATIAL && { codec: 'hevc' as const }),
    ...flags,
    from,
    to,
  };
  const output = flags.output ?? defaultOutput(await input.place(), options, await footage());
  return { output, options, redis: flags.redis, json: flags.json };
}

/** For an input that is a source by itself. Only the footage's size, times and name outlast the source. */
export async function footageIn(recipe: SourceRecipe): Promise<Footage> {
  const source = await (await import('../pipeline/sources/source-recipe')).openSource(recipe);
  await source.close?.();
  return source.footage;
}

/** Exports a source, and says what was written. */
export async function runExport(
  { output, options, redis, json }: ExportOrder,
  recipe: SourceRecipe,
): Promise<void> {
  const { runExportJob } = await import('../pipeline/export/job');
  const file = (await import('../pipeline/export/output')).outputFor(output);
  const { format } = options;
  const { frames, resumed, size } = await withTerminal((context) =>
    runExportJob(recipe, output, options, context, redis),
  );
  const suggestion =
    file.kind === 'movie' || file.kind === 'still' ? betterName(output, format, size) : undefined;
  printResult(
    json,
    { output, format, frames, resumed, suggestedName: suggestion },
    `Wrote ${output}: ${plural(frames, 'frame')}, ${format}.` +
      (suggestion ? `\nMany players know this layout only by its name. Call it ${suggestion} for them.` : ''),
  );
}
