import { DEFAULT_EXPORT } from '../pipeline/export-options';
import type { Source, Watch } from '../pipeline/source';
import { plural } from '../words';
import type { OutputFlags } from './options';
import { printResult, withTerminal } from './terminal';

/** Exports what `open` gives, and says what was written. */
export async function runExport(
  flags: OutputFlags,
  open: (watch: Watch) => Source | Promise<Source>,
): Promise<void> {
  const { exportSource } = await import('../pipeline/export');
  const { output, format } = flags;
  let frames = 0;
  await withTerminal(async (watch) => {
    const source = await open(watch);
    const onProgress = (done: number, total: number): void => watch.onProgress((frames = done), total);
    try {
      await exportSource(source, output, { ...DEFAULT_EXPORT, ...flags }, { ...watch, onProgress });
    } finally {
      await source.close?.();
    }
  });
  printResult(
    flags.json,
    { output, format, frames },
    `Wrote ${output}: ${plural(frames, 'frame')}, ${format}.`,
  );
}
