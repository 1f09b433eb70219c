import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../errors';
import { createMask, type Mask } from '../../image/mask';
import { statInput } from '../../media/node/folders';
import { openFootage } from '../../media/node/open-footage';
import { encodeMaskPicture } from '../../media/node/picture-files';
import {
  checkMaskFolderName,
  frameFileName,
  refuseToOverwrite,
  writeWholeFrames,
} from '../../media/node/whole-output';
import { spansBetween } from '../../project/tracks';
import { trackSpan, type Key, type TrackedFrame } from '../../segment/track/span';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import { openFrameStore, type FrameStore } from '../sources/frame-store';
import { readMaskFor } from '../sources/masks-source';
import type { JobContext } from '../job-context';

export interface TrackRequest {
  readonly input: string;
  readonly keys: readonly { readonly frame: number; readonly file: string }[];
  /** First frames of shots. Without them, a video's cuts are found. */
  readonly cuts?: readonly number[];
  readonly output: string;
}

export interface TrackReport {
  readonly frames: number;
  readonly cuts: readonly number[];
  /** For each frame, from 0 to 1. */
  readonly confidence: readonly number[];
}

/** Every frame once. A shot with no key gets empty masks. */
async function* trackShots(
  store: FrameStore,
  keys: readonly Key[],
  cuts: readonly number[],
  empty: Mask,
  context: JobContext,
): AsyncGenerator<TrackedFrame, void> {
  const starts = [0, ...cuts];
  for (const [index, first] of starts.entries()) {
    const last = (starts.at(index + 1) ?? store.frameCount) - 1;
    const own = keys.filter(({ frame }) => frame >= first && frame <= last);
    yield* own.map((key) => ({ ...key, confidence: 1, isFinal: true }));
    for (const span of spansBetween(own, { first, last }))
      yield* trackSpan(span, (frame) => store.pictureAt(frame));
    if (own.length > 0) continue;
    context.onNotice?.(`The shot from frame ${first} to ${last} has no key, so its masks are empty.`);
    for (let frame = first; frame <= last; frame++)
      yield { frame, mask: empty, confidence: 0, isFinal: true };
  }
}

/** Writes a mask for every frame, as 0 and 255. */
export async function trackFile(
  { input, keys: keyFiles, cuts: givenCuts, output }: TrackRequest,
  context: JobContext,
): Promise<TrackReport> {
  checkMaskFolderName(output);
  const footage = await openFootage(input, DEFAULT_FRAMES_PER_SECOND);
  const beyond = [...keyFiles.map(({ frame }) => frame), ...(givenCuts ?? [])].find(
    (frame) => frame >= footage.frameCount,
  );
  if (beyond !== undefined)
    throw new InputError(
      `There is no frame ${beyond}: ${footage.name} has frames 0 to ${footage.frameCount - 1}.`,
    );
  const keys: Key[] = [];
  for (const { frame, file } of keyFiles.toSorted((a, b) => a.frame - b.frame)) {
    if (frame === keys.at(-1)?.frame)
      throw new InputError(`Frame ${frame} has two keys. Give each frame one mask.`);
    await statInput(file);
    if (/^\d{5,}\.png$/.test(basename(file))) await refuseToOverwrite(output, [dirname(file)]);
    keys.push({ frame, mask: await readMaskFor(file, footage) });
  }
  await refuseToOverwrite(output, [input]);

  const store = await openFrameStore(footage, context);
  const cuts = givenCuts
    ? [...new Set(givenCuts)].filter((frame) => frame > 0).sort((a, b) => a - b)
    : store.cuts;
  const confidences: number[] = [];
  try {
    await writeWholeFrames(output, async (scratch) => {
      let done = 0;
      let writing = Promise.resolve();
      try {
        for await (const { frame, mask, confidence, isFinal } of trackShots(
          store,
          keys,
          cuts,
          createMask(footage.size),
          context,
        )) {
          context.signal?.throwIfAborted();
          if (!isFinal) continue;
          confidences[frame] = Number(confidence.toFixed(3));
          await writing;
          // The next frame is tracked while this one is written.
          writing = encodeMaskPicture(mask).then((bytes) =>
            writeFile(join(scratch, frameFileName(frame)), bytes),
          );
          writing.catch(() => undefined);
          context.onProgress?.(++done, store.frameCount);
        }
      } finally {
        await writing;
      }
    });
  } finally {
    await store.close();
  }
  return { frames: store.frameCount, cuts, confidence: confidences };
}
