import { createHash, randomBytes } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, Interruption, messageOf } from '../../errors';
import { remove } from '../../media/node/file-system';
import { namesFolder, refuseFolder, withFolder } from '../../media/node/whole-output';
import type { JobContext } from '../job-context';

/** Depth that a model has made has a folder of its own, as it serves an export with other options too. */
type WorkKind = 'segments' | 'depth';

const KEPT = 'What was finished is kept, and the same export goes on from there.';

/** Segments lie hidden beside the output: on its disk, and where workers that can reach it see them. */
function placeFor(output: string, kind: WorkKind): { parent: string; prefix: string } {
  const path = resolve(output);
  const name = createHash('sha256').update(basename(path)).digest('hex').slice(0, 8);
  return {
    parent: namesFolder(output) ? path : dirname(path),
    prefix: `.relievo-${kind === 'depth' ? 'depth-' : ''}${name}-`,
  };
}

/** Removes the segments that were made for an output, but for those in the folder named `kept`. */
export async function discardWork(output: string, kept?: string, kind: WorkKind = 'segments'): Promise<void> {
  const { parent, prefix } = placeFor(output, kind);
  for (const name of await readdir(parent).catch(() => []))
    if (name.startsWith(prefix) && name !== kept) await remove(join(parent, name));
}

/**
 * Runs `work` on the folder for an export's segments. With a fingerprint, they stay after any failure that trying
 * again could get past. Bad input and cancelling leave nothing.
 */
export async function withWorkFolder<Result>(
  output: string,
  fingerprint: string | undefined,
  { signal }: JobContext,
  work: (folder: string) => Promise<Result>,
  kind: WorkKind = 'segments',
): Promise<Result> {
  if (!namesFolder(output)) await refuseFolder(output);
  const { parent, prefix } = placeFor(output, kind);
  const name = prefix + (fingerprint ?? randomBytes(8).toString('hex'));
  const folder = join(parent, name);
  await discardWork(output, name, kind);
  return withFolder(folder, async () => {
    try {
      const result = await work(folder);
      await discardWork(output, undefined, kind);
      return result;
    } catch (error) {
      const isOver = signal?.aborted ? !(signal.reason instanceof Interruption) : error instanceof InputError;
      if (fingerprint === undefined || isOver) {
        await discardWork(output, undefined, kind);
        throw error;
      }
      const hasKept = (await readdir(folder).catch(() => undefined))?.length !== 0;
      const cause = messageOf(error).replace(/\.?$/, '.');
      const message = hasKept && !cause.endsWith(KEPT) ? `${cause} ${KEPT}` : cause;
      throw new Interruption(message, {
        cause: error,
      });
    }
  });
}
