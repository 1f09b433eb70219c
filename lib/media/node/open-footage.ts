import { basename, join } from 'node:path';
import { AV_NOPTS_VALUE } from 'node-av/constants';
import { InputError } from '../../errors';
import type { FieldHandling } from '../../image/combing';
import { using } from '../../image/frame';
import { describeSize, isSameSize } from '../../image/geometry';
import type { Half } from '../../image/halves';
import type { FootageInfo, FootageReading } from '../../project/document';
import { isAnimatedPng, openAnimatedWebp } from './animations';
import { Demuxer } from './demuxer';
import { EXR_SIGNATURE, openExr } from './exr';
import { noticesOfPlate } from './exr/picture';
import { findFieldHandling, withFieldsHandled } from './fields';
import { storableName } from './file-names';
import { listFrameRun, statInput } from './folders';
import type { Footage } from './footage';
import { overlappingRuns } from './frame-patterns';
import { firstBytes, isPhoto, readFrame } from './picture-files';
import { pictureFootage } from './picture-footage';
import { findDepthHalf, withoutDepthHalf } from './rgbd';
import { openVideo } from './video-footage';

async function openPictures(
  name: string,
  files: readonly string[],
  framesPerSecond: number,
): Promise<Footage> {
  const { size, bits } = using(await readFrame(files[0]), ({ width, height, pixelFormat }) => ({
    size: { width, height },
    bits: pixelFormat.bits === 8 ? (8 as const) : (10 as const),
  }));
  const footage = pictureFootage(
    { name, size, bits, frameCount: files.length, framesPerSecond },
    async (frame) => {
      const content = await readFrame(files[frame]);
      if (isSameSize(content, size)) return content;
      content.release();
      throw new InputError(
        `${basename(files[frame])} is ${describeSize(content)}, but ${basename(files[0])} is ${describeSize(size)}. All frames must be one size.`,
      );
    },
  );
  const isExr = (await firstBytes(files[0])).startsWith(EXR_SIGNATURE);
  const runs = overlappingRuns(files);
  const notices = [
    ...(isExr ? noticesOfPlate(await openExr(files[0]), name) : []),
    ...(runs.length > 0
      ? [
          `${name} holds ${runs.length} runs of frames, which are shown one after another. To take one, give only its files, such as ${runs[0]}.`,
        ]
      : []),
  ];
  return { ...footage, files, notices };
}

/** How to read footage. What is `auto` is found from the pictures. */
export interface FootageChoices extends Pick<FootageReading, 'sound'> {
  readonly fields?: FieldHandling | 'auto';
  readonly depthHalf?: Half | 'auto';
  /** Of a picture that moves, only the first frame is wanted. */
  readonly isStill?: boolean;
}

function noticeOf(name: string, found: FieldHandling, frameCount: number): string[] {
  const way = 'To take its frames as they are stored, read its fields as progressive (--fields).';
  if (found === 'telecine')
    return [`${name} is telecined. Its pulldown was undone, which leaves ${frameCount} frames. ${way}`];
  return found === 'flagged'
    ? []
    : [`${name} is combed, although it is not flagged as interlaced. It was deinterlaced. ${way}`];
}

async function openMoving(path: string, chosen: FootageChoices['fields'] = 'flagged'): Promise<Footage> {
  const video = await openVideo(path);
  const fields = chosen === 'auto' ? await findFieldHandling(path, video) : chosen;
  const footage = withFieldsHandled(video, fields);
  const found = chosen === 'auto' ? noticeOf(video.name, fields, footage.frameCount) : [];
  return {
    ...footage,
    hdr: video.hdr && {
      ...video.hdr,
      open: async () => withFieldsHandled(await openVideo(path, true), fields),
    },
    notices: [...video.notices, ...found],
    reading: fields === 'flagged' ? undefined : { fields },
  };
}

async function openWhole(
  path: string,
  framesPerSecond: number,
  { fields, isStill }: FootageChoices,
): Promise<Footage> {
  const name = basename(path);
  const files = await listFrameRun(path);
  if (files) return openPictures(name, files, framesPerSecond);
  if ((await statInput(path)).size === 0)
    throw new InputError(`${name} is empty. Choose a video, a photo or a folder of frames.`);
  if (!(await isPhoto(path))) return openMoving(path, fields);
  if (!isStill && (await isAnimatedPng(path))) return openMoving(path);
  return (isStill ? undefined : await openAnimatedWebp(path)) ?? openPictures(name, [path], framesPerSecond);
}

/** Its sound starts with the first frame, and ends with the last. */
async function withSound(footage: Footage, path: string): Promise<Footage> {
  await statInput(path);
  const demuxer = await Demuxer.open(path).catch(() => undefined);
  const [track] = demuxer?.sounds() ?? [];
  const startSeconds =
    track && track.startTime !== AV_NOPTS_VALUE ? Number(track.startTime) * track.timeBase.toDouble() : 0;
  await demuxer?.close();
  if (!track)
    throw new InputError(
      `${basename(path)} has no sound that Relievo can read. Use a file such as WAV, FLAC, M4A or MP3.`,
    );
  return {
    ...footage,
    companions: { path, startSeconds, seconds: Infinity },
    reading: { ...footage.reading, sound: path },
  };
}

/** A video, a photo, or a folder or a pattern of frames to be shown at `framesPerSecond`. Its `reading` opens it again alike. */
export async function openFootage(
  path: string,
  framesPerSecond: number,
  choices: FootageChoices = {},
): Promise<Footage> {
  const whole = await openWhole(path, framesPerSecond, choices);
  const depthHalf = choices.depthHalf === 'auto' ? await findDepthHalf(whole) : choices.depthHalf;
  const footage = depthHalf
    ? { ...withoutDepthHalf(whole, depthHalf), hdr: undefined, reading: { ...whole.reading, depthHalf } }
    : whole;
  return choices.sound === undefined ? footage : withSound(footage, choices.sound);
}

/** A project's footage, read as it was when the project was made. */
export function openProjectFootage(
  path: string,
  { framesPerSecond, frameCount, reading }: FootageInfo,
): Promise<Footage> {
  const sound = reading?.sound && join(path, storableName(reading.sound));
  return openFootage(path, framesPerSecond, { ...reading, sound, isStill: frameCount === 1 });
}
