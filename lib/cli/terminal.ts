import type { SingleBar } from 'cli-progress';
import { InputError, Interruption } from '../errors';
import type { JobContext } from '../pipeline/job-context';

/** Runs work with a progress bar on a terminal and notices on stderr. Ctrl+C cancels it, and being told to end only interrupts it. */
export async function withTerminal<Result>(
  work: (context: Required<JobContext>) => Promise<Result>,
  whenStopped = 'Stopped. Nothing was written.',
): Promise<Result> {
  const controller = new AbortController();
  const stop = (): void => controller.abort(new InputError(whenStopped));
  const interrupt = (): void => controller.abort(new Interruption('Relievo was told to end.'));
  let bar: SingleBar | undefined;
  if (process.stderr.isTTY) {
    const { SingleBar, Presets } = (await import('cli-progress')).default;
    bar = new SingleBar(
      { format: '{bar} {value}/{total} {unit}, {eta_formatted} left', clearOnComplete: true },
      Presets.shades_classic,
    );
  }
  process.once('SIGINT', stop).once('SIGTERM', interrupt);
  try {
    return await work({
      signal: controller.signal,
      onProgress(done, total, unit = 'frames') {
        if (!bar?.isActive) bar?.start(total, done, { unit });
        bar?.setTotal(total);
        bar?.update(done, { unit });
      },
      onNotice(message) {
        bar?.stop();
        process.stderr.write(`warning: ${message}\n`);
      },
      onRemark(message) {
        bar?.stop();
        process.stderr.write(`${message}\n`);
      },
    });
  } finally {
    bar?.stop();
    process.off('SIGINT', stop).off('SIGTERM', interrupt);
  }
}

export function printResult(asJson: boolean | undefined, result: object, text: string): void {
  process.stdout.write(`${asJson ? JSON.stringify(result) : text}\n`);
}

export function untilStopped(): Promise<unknown> {
  return new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
}
