import { basename, extname } from 'node:path';
import type { Size } from '../image/geometry';
import { DEFAULT_EXPORT } from '../settings/export-options';
import { exportPresets } from '../settings/export-presets';
import type { SourceRecipe } from '../pipeline/sources/source-recipe';
import { layouts } from '../stereo/layouts';
import { plural } from '../words';
import type { OutputFlags } from './options';
import { printResult, withTerminal } from './terminal';

/** The name that players would match, unless the one given already says 3D or names a quilt. */
function betterName(path: string, format: string, size: Size): string | undefined {
  const tag = layouts.find(({ id }) => id === format)?.nameTag?.(size);
  if (!tag || /[._ -](3d|qs\d)/i.test(basename(path))) return undefined;
  return basename(path, extname(path)) + tag + extname(path);
}

/** Exports a source, and says what was written. */
export async function runExport(
  flags: OutputFlags,
  recipe: SourceRecipe,
  usualFormat = DEFAULT_EXPORT.format,
): Promise<void> {
  const { runExportJob } = await import('../pipeline/export/job');
  const { outputFor } = await import('../pipeline/export/output');
  const { output } = flags;
  const file = outputFor(output);
  const options = {
    ...DEFAULT_EXPORT,
    format: file.kind === 'stereo photo' ? file.layout : usualFormat,
    ...exportPresets.find(({ id }) => id === flags.for)?.options,
    ...flags,
  };
  const { format } = options;
  const { frames, resumed, size } = await withTerminal((context) =>
    runExportJob(recipe, output, options, context, flags.redis),
  );
  const suggestion =
    file.kind === 'movie' || file.kind === 'still' ? betterName(output, format, size) : undefined;
  printResult(
    flags.json,
    { output, format, frames, resumed, suggestedName: suggestion },
    `Wrote ${output}: ${plural(frames, 'frame')}, ${format}.` +
      (suggestion ? `\nMany players know this layout only by its name. Call it ${suggestion} for them.` : ''),
  );
}
