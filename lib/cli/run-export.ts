import { basename, extname } from 'node:path';
import type { Size } from '../image/geometry';
import { DEFAULT_EXPORT } from '../pipeline/export-options';
import { places } from '../pipeline/places';
import type { Source, Watch } from '../pipeline/source';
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

/** Exports what `open` gives, and says what was written. */
export async function runExport(
  flags: OutputFlags,
  open: (watch: Watch) => Source | Promise<Source>,
  usualFormat = DEFAULT_EXPORT.format,
): Promise<void> {
  const { exportSource } = await import('../pipeline/export');
  const { outputFor } = await import('../pipeline/output');
  const { output } = flags;
  const file = outputFor(output);
  const options = {
    ...DEFAULT_EXPORT,
    format: file.kind === 'stereo photo' ? file.layout : usualFormat,
    ...places.find(({ id }) => id === flags.for)?.options,
    ...flags,
  };
  const { format } = options;
  let frames = 0;
  let suggestion: string | undefined;
  await withTerminal(async (watch) => {
    const source = await open(watch);
    if (file.kind === 'movie' || file.kind === 'still')
      suggestion = betterName(output, format, source.footage.size);
    const onProgress = (done: number, total: number): void => watch.onProgress((frames = done), total);
    try {
      await exportSource(source, output, options, { ...watch, onProgress });
    } finally {
      await source.close?.();
    }
  });
  printResult(
    flags.json,
    { output, format, frames, suggestedName: suggestion },
    `Wrote ${output}: ${plural(frames, 'frame')}, ${format}.` +
      (suggestion ? `\nMany players know this layout only by its name. Call it ${suggestion} for them.` : ''),
  );
}
