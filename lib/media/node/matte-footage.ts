// Mattes from another tool: one picture, a run of them with or without gaps, or a video.
import { basename } from 'node:path';
import { InputError } from '../../errors';
import { Frame, lend } from '../../image/frame';
import { describeSize, isSameSize, type Size } from '../../image/geometry';
import {
  labelsOf,
  matteKindOf,
  matteReadingOf,
  type MatteKind,
  type MattePicture,
  type MatteReading,
} from '../../image/matte-classes';
import { MAX_REGIONS } from '../../limits';
import type { FrameSupply } from '../frame-source';
import { isAnimatedPng, openAnimatedWebp } from './animations';
import { listPictures, statInput } from './folders';
import { taking } from './footage';
import { readMatte, readPlainMask } from './mask-files';
import { isPhoto } from './picture-files';
import { openVideo } from './video-footage';

const SAMPLES = 5;

export interface MatteFootage {
  readonly name: string;
  readonly frameCount: number;
  /** What it is read from: a file for each matte, or one video. */
  readonly files: readonly string[];
  /** Only a video has these. */
  readonly secondsAt?: (index: number) => number;
  readonly pictures: (from: number) => AsyncIterable<MattePicture>;
}

async function openMatteVideo(path: string): Promise<MatteFootage> {
  const { name, size, frameCount, secondsAt, convertedFrames } = await openVideo(path);
  const filters = [
    `scale=${size.width}:${size.height}:flags=bilinear+accurate_rnd+full_chroma_int`,
    'format=rgba',
  ];
  async function* pictures(from: number): AsyncGenerator<MattePicture, void> {
    for await (const { content } of convertedFrames(from, filters, (frame) => frame.toBuffer()))
      yield { ...size, data: content, isLossy: true };
  }
  return { name, frameCount, files: [path], secondsAt, pictures };
}

/** `channel` is of EXR files. */
export async function openMattes(path: string, channel?: string): Promise<MatteFootage> {
  const name = basename(path);
  const run = await listPictures(path);
  if (!run) {
    await statInput(path);
    if (!(await isPhoto(path)) || (await isAnimatedPng(path))) return openMatteVideo(path);
    if (await openAnimatedWebp(path))
      throw new InputError(`${name} is an animated WebP, which cannot serve as mattes. Save it as frames.`);
  }
  const files = run ?? [path];
  async function* pictures(from: number): AsyncGenerator<MattePicture, void> {
    for (let index = from; index < files.length; index++) yield await readMatte(files[index], channel);
  }
  return { name, frameCount: files.length, files, pictures };
}

/** A few mattes tell how all are read, unless they are empty or have classes: an object may be on any frame. It is undefined if all are empty. */
export async function findMatteReading(
  mattes: MatteFootage,
  { onMatte, onNotice }: { onMatte?: (count: number) => void; onNotice?: (message: string) => void },
): Promise<MatteReading | undefined> {
  const { name, frameCount } = mattes;
  const count = Math.min(SAMPLES, frameCount);
  let kinds: MatteKind[] = [];
  for (let sample = 0; sample < count; sample++)
    for await (const picture of taking(1, mattes.pictures(Math.floor(((sample + 0.5) * frameCount) / count))))
      kinds.push(matteKindOf(picture));
  const isEmpty = (): boolean => kinds.every(({ by }) => by === 'empty');
  if (count < frameCount && (isEmpty() || matteReadingOf(kinds).by === 'classes')) {
    kinds = [];
    for await (const picture of mattes.pictures(0)) onMatte?.(kinds.push(matteKindOf(picture)));
  }
  const reading = matteReadingOf(kinds);
  if (reading.by === 'classes' && reading.colours.length > MAX_REGIONS)
    throw new InputError(
      `${name} has over ${MAX_REGIONS} colours, each of which would be a region. Give each object the same flat colour on every frame.`,
    );
  if (reading.by === 'brightness' && reading.isInColour)
    onNotice?.(
      'These masks are in colour, with neither alpha nor flat classes, so only their bright parts are inside. Save them with alpha.',
    );
  return isEmpty() ? undefined : reading;
}

export function checkMaskSize(file: string, mask: Size, footage: { name: string; size: Size }): void {
  if (isSameSize(mask, footage.size)) return;
  throw new InputError(
    `The mask ${basename(file)} is ${describeSize(mask)}, but ${footage.name} is ${describeSize(footage.size)}. Masks must be the footage's size.`,
  );
}

/** Each matte as a grey frame of labels, in which 0 is the background and the objects count from 1. */
export function labelSupply(
  mattes: MatteFootage,
  reading: MatteReading,
  footage: { name: string; size: Size },
): FrameSupply {
  const { name, frameCount, files } = mattes;
  function frameOf(index: number, matte: Size, labels: () => Uint8Array): Frame {
    checkMaskSize(files.at(index) ?? name, matte, footage);
    return Frame.copyOf('gray', matte, labels());
  }
  async function* frames(from: number): AsyncGenerator<{ content: Frame }, void> {
    for await (const picture of mattes.pictures(from))
      yield* lend({ content: frameOf(from++, picture, () => labelsOf(picture, reading)) });
  }
  async function frameAt(index: number): Promise<Frame> {
    const plain = reading.by === 'classes' ? undefined : await readPlainMask(files[index]);
    if (plain) return frameOf(index, plain, () => plain.data);
    for await (const { content } of frames(index)) return content.retain();
    throw new InputError(`${name} has no matte ${index}.`);
  }
  return mattes.secondsAt ? { name, frameCount, frames } : { name, frameCount, frameAt };
}
