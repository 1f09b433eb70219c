import { basename, dirname } from 'node:path';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import { createMask } from '../../image/mask';
import { statInput } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { openFootage } from '../../media/node/open-footage';
import { checkMaskFolderName, refuseToOverwrite, writeWholeFrames } from '../../media/node/whole-output';
import { spansBetween } from '../../project/tracks';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import type { JobContext } from '../job-context';
import { readMaskFor } from '../sources/masks-source';
import { findShots } from '../sources/shots';
import type { PipelineTasks } from '../threads/pipeline-thread';
import { coreCount, threadsThatFit, ThreadPool } from '../threads/thread-pool';
import { KEPT_BYTES, trackSpanToFiles, writeMask, type KeyFile, type SpanTask } from './track-task';

export interface TrackRequest {
  readonly input: string;
  readonly keys: readonly KeyFile[];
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

/** About what the decoder and the tracker hold beside the cache. */
const BYTES_A_PIXEL = 100;

function checkFrames(frames: readonly number[], { name, frameCount }: Footage): void {
  const beyond = frames.find((frame) => frame >= frameCount);
  if (beyond !== undefined)
    throw new InputError(`There is no frame ${beyond}: ${name} has frames 0 to ${frameCount - 1}.`);
}

/** The keys in the order of their frames. */
async function checkedKeys(
  { input, keys, cuts = [], output }: TrackRequest,
  footage: Footage,
): Promise<KeyFile[]> {
  checkFrames([...keys.map(({ frame }) => frame), ...cuts], footage);
  const sorted = keys.toSorted((a, b) => a.frame - b.frame);
  for (const [index, { frame, file }] of sorted.entries()) {
    if (frame === sorted[index - 1]?.frame)
      throw new InputError(`Frame ${frame} has two keys. Give each frame one mask.`);
    await statInput(file);
    if (/^\d{5,}\.png$/.test(basename(file))) await refuseToOverwrite(output, [dirname(file)]);
  }
  await refuseToOverwrite(output, [input]);
  return sorted;
}

/** Each span's confidences. Spans owe nothing to each other, so this thread and one for each other core share them out. */
async function trackSpans(
  spans: readonly SpanTask[],
  { width, height }: Size,
  context: JobContext,
): Promise<number[][]> {
  const threadCount = Math.min(coreCount(), threadsThatFit(KEPT_BYTES + BYTES_A_PIXEL * width * height));
  const pool = new ThreadPool<PipelineTasks>('pipeline-thread', threadCount - 1);
  try {
    return await pool.runAll('trackSpanToFiles', spans, context, trackSpanToFiles);
  } finally {
    await pool.close();
  }
}

/** Writes every frame's mask into `folder`. A shot with no key gets empty masks. */
async function trackInto(
  folder: string,
  { input, keys, cuts: givenCuts }: TrackRequest,
  footage: Footage,
  context: JobContext,
): Promise<TrackReport> {
  // Keys come first, so that a bad one is found before any long work.
  for (const { frame, file } of keys) await writeMask(folder, frame, await readMaskFor(file, footage));
  const { frameCount, cuts: foundCuts } = await findShots(footage, context);
  // A damaged video has fewer frames than it says.
  checkFrames([...keys.map(({ frame }) => frame), ...(givenCuts ?? [])], { ...footage, frameCount });
  const cuts = givenCuts
    ? [...new Set(givenCuts)].filter((frame) => frame > 0).sort((a, b) => a - b)
    : foundCuts;

  const spans: SpanTask[] = [];
  let written = keys.length;
  for (const [index, first] of [0, ...cuts].entries()) {
    const last = (cuts.at(index) ?? frameCount) - 1;
    const own = keys.filter(({ frame }) => frame >= first && frame <= last);
    spans.push(...spansBetween(own, { first, last }).map((span) => ({ ...span, input, frameCount, folder })));
    if (own.length > 0) continue;
    context.onNotice?.(`The shot from frame ${first} to ${last} has no key, so its masks are empty.`);
    const empty = createMask(footage.size);
    for (let frame = first; frame <= last; frame++) {
      context.signal?.throwIfAborted();
      await writeMask(folder, frame, empty);
      context.onProgress?.(++written, frameCount);
    }
  }

  // The longest go first, so that none is left to finish alone.
  spans.sort((a, b) => b.last - b.first - (a.last - a.first));
  const onProgress = (done: number): void => context.onProgress?.(written + done, frameCount);
  const results = await trackSpans(spans, footage.size, { ...context, onProgress });
  const confidence = new Array<number>(frameCount).fill(0);
  for (const { frame } of keys) confidence[frame] = 1;
  for (const [index, { first }] of spans.entries())
    results[index].forEach((value, at) => (confidence[first + at] = Number(value.toFixed(3))));
  return { frames: frameCount, cuts, confidence };
}

/** Writes a mask for every frame, as 0 and 255. */
export async function trackFile(request: TrackRequest, context: JobContext): Promise<TrackReport> {
  checkMaskFolderName(request.output);
  const footage = await openFootage(request.input, DEFAULT_FRAMES_PER_SECOND);
  const keys = await checkedKeys(request, footage);
  let report!: TrackReport;
  await writeWholeFrames(request.output, async (folder) => {
    report = await trackInto(folder, { ...request, keys }, footage, context);
  });
  return report;
}
