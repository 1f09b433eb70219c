import { basename, dirname, join } from 'node:path';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import { createMask } from '../../image/mask';
import { statInput } from '../../media/node/folders';
import { numberedAs, type Footage } from '../../media/node/footage';
import { openFootage, type FootageChoices } from '../../media/node/open-footage';
import {
  checkMaskFolderName,
  frameFileName,
  refuseToOverwrite,
  writeWholeFrames,
} from '../../media/node/whole-output';
import { spansBetween } from '../../project/tracks';
import type { Click } from '../../segment/model/mask-model';
import { onsetInSpan } from '../../segment/track/error-onset';
import type { TrackingInputs } from '../../segment/track/pass';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import type { JobContext } from '../job-context';
import { withMaskModel } from '../models/mask-files';
import { readMaskFor } from '../sources/masks-source';
import { findShots } from '../sources/shots';
import type { PipelineTasks } from '../threads/pipeline-thread';
import { coreCount, threadsThatFit, ThreadPool } from '../threads/thread-pool';
import { checkPrompt, clickedMask } from './clicked-mask';
import {
  KEPT_BYTES,
  trackingSourceOf,
  trackSpanToFiles,
  writeMask,
  writeSpan,
  type KeyFile,
  type SpanTask,
} from './track-task';

export interface FrameClick extends Click {
  readonly frame: number;
}

export interface TrackRequest {
  readonly input: string;
  readonly reading?: FootageChoices;
  readonly keys: readonly KeyFile[];
  /** In order. Those of a frame make its key, or correct the one that it has. */
  readonly clicks?: readonly FrameClick[];
  /** The folder of a mask model. */
  readonly model?: string;
  /** First frames of shots. Without them, a video's cuts are found. */
  readonly cuts?: readonly number[];
  readonly output: string;
}

export interface TrackReport {
  readonly frames: number;
  readonly cuts: readonly number[];
  /** For each frame, from 0 to 1. */
  readonly confidence: readonly number[];
  /** The frame where tracking most clearly begins to go wrong, if any was tracked. */
  readonly needsKey?: number;
  /** How often the mask model's encoder ran. */
  readonly encoderRuns: number;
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
  { input, keys, clicks = [], cuts = [], output }: TrackRequest,
  footage: Footage,
): Promise<KeyFile[]> {
  checkFrames([...[...keys, ...clicks].map(({ frame }) => frame), ...cuts], footage);
  checkPrompt({ clicks }, footage.name, footage.size);
  const hasStart = (frame: number): boolean =>
    keys.some((key) => key.frame === frame) ||
    clicks.some((click) => click.frame === frame && click.isObject);
  const idle = clicks.find(({ frame }) => !hasStart(frame));
  if (idle)
    throw new InputError(
      `Frame ${idle.frame} has a pixel to avoid, but no subject. Give it a --click or a --key too.`,
    );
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

/** With a model, the spans go in turn: its runtime takes every core, and they share its embeddings. */
async function trackSpansInTurn(
  spans: readonly SpanTask[],
  footage: Footage,
  inputs: TrackingInputs,
  context: JobContext,
): Promise<number[][]> {
  const results: number[][] = [];
  for (const span of spans) {
    const before = results.reduce((sum, { length }) => sum + length, 0);
    const onProgress = (done: number): void => context.onProgress?.(before + done, Infinity);
    results.push(await writeSpan(span, footage, inputs, { ...context, onProgress }));
  }
  return results;
}

/** Writes the masks of the frames that have clicks, and gives all keys in frame order. */
async function withClickedKeys(
  folder: string,
  { keys, clicks = [] }: TrackRequest,
  footage: Footage,
  { pictureAt, model }: TrackingInputs,
): Promise<KeyFile[]> {
  const all = new Map(keys.map((key) => [key.frame, key]));
  for (const frame of new Set(clicks.map((click) => click.frame))) {
    const key = all.get(frame);
    const start = key && (await readMaskFor(key.file, footage));
    const prompt = { clicks: clicks.filter((click) => click.frame === frame) };
    await writeMask(
      folder,
      frame,
      await clickedMask(await pictureAt(frame), prompt, { model, frame, start }),
    );
    all.set(frame, { frame, file: join(folder, frameFileName(frame)) });
  }
  return [...all.values()].sort((a, b) => a.frame - b.frame);
}

/** Writes every frame's mask into `folder`. A shot with no key gets empty masks. */
async function trackInto(
  folder: string,
  request: TrackRequest,
  whole: Footage,
  context: JobContext,
): Promise<TrackReport> {
  const { keys, clicks = [], cuts: givenCuts } = request;
  // Keys come first, so that a bad one is found before any long work.
  for (const { frame, file } of keys) await writeMask(folder, frame, await readMaskFor(file, whole));
  const { frameCount, cuts: foundCuts } = await findShots(whole, context);
  // A damaged video has fewer frames than it says.
  const footage = { ...numberedAs(frameCount, whole), frameCount };
  checkFrames([...[...keys, ...clicks].map(({ frame }) => frame), ...(givenCuts ?? [])], footage);
  const cuts = givenCuts
    ? [...new Set(givenCuts)].filter((frame) => frame > 0).sort((a, b) => a - b)
    : foundCuts;
  const source = trackingSourceOf(footage);
  const { pictureAt } = source;
  return withMaskModel(request.model, pictureAt, async (model) => {
    const inputs = { pictureAt, model };
    const all = await withClickedKeys(folder, request, footage, inputs);
    const tracked = await trackShots(
      folder,
      { input: request.input, keys: all, cuts },
      footage,
      inputs,
      context,
    );
    return { frames: frameCount, cuts, ...tracked, encoderRuns: model?.embeddingCount ?? 0 };
  }).finally(() => source.close());
}

async function trackShots(
  folder: string,
  { input, keys, cuts }: Required<Pick<TrackRequest, 'input' | 'keys' | 'cuts'>>,
  footage: Footage,
  inputs: TrackingInputs,
  context: JobContext,
): Promise<Pick<TrackReport, 'confidence' | 'needsKey'>> {
  const { frameCount } = footage;
  const spans: SpanTask[] = [];
  let written = keys.length;
  for (const [index, first] of [0, ...cuts].entries()) {
    const last = (cuts.at(index) ?? frameCount) - 1;
    const own = keys.filter(({ frame }) => frame >= first && frame <= last);
    spans.push(
      ...spansBetween(own, { first, last }).map((span) => ({
        ...span,
        input,
        reading: footage.reading,
        frameCount,
        folder,
      })),
    );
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
  const counting = { ...context, onProgress };
  const results = await (inputs.model
    ? trackSpansInTurn(spans, footage, inputs, counting)
    : trackSpans(spans, footage.size, counting));
  const confidence = new Array<number>(frameCount).fill(0);
  for (const { frame } of keys) confidence[frame] = 1;
  for (const [index, { first }] of spans.entries())
    results[index].forEach((value, at) => (confidence[first + at] = Number(value.toFixed(3))));
  const onsets = spans.flatMap((span, index) => onsetInSpan(span, results[index]) ?? []);
  return { confidence, needsKey: onsets.sort((a, b) => b.loss - a.loss).at(0)?.frame };
}

/** Writes a mask for every frame, as 0 and 255. */
export async function trackFile(request: TrackRequest, context: JobContext): Promise<TrackReport> {
  checkMaskFolderName(request.output);
  const footage = await openFootage(request.input, DEFAULT_FRAMES_PER_SECOND, request.reading);
  const keys = await checkedKeys(request, footage);
  // It changes the frames' numbers.
  if (footage.reading?.fields === 'telecine' && request.reading?.fields === 'auto')
    context.onNotice?.(footage.notices[footage.notices.length - 1]);
  let report!: TrackReport;
  await writeWholeFrames(request.output, async (folder) => {
    report = await trackInto(folder, { ...request, keys }, footage, context);
  });
  return report;
}
