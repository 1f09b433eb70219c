import { writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { encodeContourFile, openContourFile, type ContourFile } from '../../codec/contour-file';
import { maskMethods } from '../../codec/contours';
import type { Outlines } from '../../codec/contours/method';
import { fillOutlines, traceOutlines } from '../../contour/outline';
import { InputError } from '../../errors';
import { listFrames } from '../../media/node/folders';
import { readMask } from '../../media/node/mask-files';
import { encodeMaskPicture } from '../../media/node/picture-files';
import {
  checkMaskFolderName,
  frameFileName,
  refuseToOverwrite,
  writeWholeFile,
  writeWholeFrames,
} from '../../media/node/whole-output';
import { readMaskFor } from '../sources/masks-source';
import { namingDamage, readOwnFile } from './own-files';
import type { JobContext } from '../job-context';

export const CONTOUR_EXTENSION = '.rlc';
const REMEDY = 'Encode the masks again';

export function readContourFile(path: string): Promise<ContourFile> {
  return readOwnFile(path, CONTOUR_EXTENSION, REMEDY, openContourFile);
}

/** `input` is a folder of masks, or one mask. */
export async function encodeMasks(
  input: string,
  method: string,
  output: string,
  context: JobContext,
): Promise<{ frames: number; bytes: number }> {
  if (extname(output).toLowerCase() !== CONTOUR_EXTENSION)
    throw new InputError(`A contour file's name ends in ${CONTOUR_EXTENSION}, which ${output} does not.`);
  const files = await listFrames(input);
  await refuseToOverwrite(output, files);
  const first = await readMask(files[0]);
  const frames: Outlines[] = [];
  for (const file of files) {
    context.signal?.throwIfAborted();
    const mask =
      frames.length === 0 ? first : await readMaskFor(file, { name: basename(files[0]), size: first });
    frames.push(traceOutlines(mask));
  }
  const encoding = encodeContourFile(frames, first, maskMethods.named(method));
  let step = encoding.next();
  for (let done = 1; !step.done; done++, step = encoding.next()) {
    context.onProgress?.(done, frames.length);
    // Lets Ctrl+C be heard.
    await setImmediate();
    context.signal?.throwIfAborted();
  }
  const bytes = step.value;
  await writeWholeFile(output, (scratch) => writeFile(scratch, bytes));
  return { frames: frames.length, bytes: bytes.length };
}

export async function decodeMasks(
  input: string,
  output: string,
  context: JobContext,
): Promise<{ frames: number }> {
  checkMaskFolderName(output);
  const file = await readContourFile(input);
  await namingDamage(input, REMEDY, () =>
    writeWholeFrames(output, async (scratch) => {
      let frame = 0;
      for (const outlines of file.frames()) {
        context.signal?.throwIfAborted();
        await writeFile(
          join(scratch, frameFileName(frame)),
          await encodeMaskPicture(fillOutlines(outlines, file.size)),
        );
        context.onProgress?.(++frame, file.frameCount);
      }
    }),
  );
  return { frames: file.frameCount };
}
