import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Mask } from '../../image/mask';
import { FrameSource } from '../../media/frame-source';
import { numberedAs, type Footage } from '../../media/node/footage';
import { openFootage } from '../../media/node/open-footage';
import { encodeMaskPicture } from '../../media/node/picture-files';
import { frameFileName } from '../../media/node/whole-output';
import type { FootageReading } from '../../project/document';
import type { Key, TrackingInputs } from '../../segment/track/pass';
import { trackSpan } from '../../segment/track/span';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import type { JobContext } from '../job-context';
import { readMaskFor } from '../sources/masks-source';

export interface KeyFile {
  readonly frame: number;
  readonly file: string;
}

/** One span between keys. It names files, so that any thread can take it. */
export interface SpanTask {
  readonly input: string;
  readonly reading?: FootageReading;
  /** The input's frames that really decode. */
  readonly frameCount: number;
  readonly folder: string;
  readonly first: number;
  readonly last: number;
  readonly before?: KeyFile;
  readonly after?: KeyFile;
}

/** Enough for a short span to be read once for both directions, and for few seeks on the way back through a long one. */
export const KEPT_BYTES = 256 * 1024 * 1024;
const WRITES_UNDER_WAY = 6;

export async function writeMask(folder: string, frame: number, mask: Mask): Promise<void> {
  await writeFile(join(folder, frameFileName(frame)), await encodeMaskPicture(mask));
}

/** With a cache that suits tracking. */
export function trackingSourceOf(footage: Footage): FrameSource {
  return new FrameSource(footage, Math.ceil(KEPT_BYTES / (4 * footage.size.width * footage.size.height)));
}

/** `writeSpan` with no mask model, on any thread. */
export async function trackSpanToFiles(task: SpanTask, context: JobContext): Promise<number[]> {
  const footage = numberedAs(
    task.frameCount,
    await openFootage(task.input, DEFAULT_FRAMES_PER_SECOND, task.reading),
  );
  const source = trackingSourceOf(footage);
  return writeSpan(task, footage, { pictureAt: source.pictureAt }, context).finally(() => source.close());
}

/** Writes the span's masks, and gives each frame's confidence, from `first` on. */
export async function writeSpan(
  { folder, first, last, before, after }: SpanTask,
  footage: Footage,
  inputs: TrackingInputs,
  context: JobContext,
): Promise<number[]> {
  const read = async (key?: KeyFile): Promise<Key | undefined> =>
    key && { frame: key.frame, mask: await readMaskFor(key.file, footage) };
  const span = { first, last, before: await read(before), after: await read(after) };
  const confidences: number[] = [];
  let done = 0;
  const writes: Promise<void>[] = [];
  try {
    for await (const { frame, mask, confidence, isFinal } of trackSpan(span, inputs)) {
      // Lets the reads and writes that are under way go on.
      await setImmediate();
      context.signal?.throwIfAborted();
      if (!isFinal) continue;
      confidences[frame - first] = confidence;
      if (writes.length === WRITES_UNDER_WAY) await writes.shift();
      const write = writeMask(folder, frame, mask);
      write.catch(() => undefined);
      writes.push(write);
      context.onProgress?.(++done, last - first + 1);
    }
    await Promise.all(writes);
  } finally {
    await Promise.allSettled(writes);
  }
  return confidences;
}
