import { basename } from 'node:path';
import { InputError } from '../../errors';
import { using } from '../../image/frame';
import { describeSize, isSameSize } from '../../image/geometry';
import type { FootageInfo } from '../../project/document';
import { listFrameRun, statInput } from './folders';
import type { Footage } from './footage';
import { isPhoto, readFrame } from './picture-files';
import { pictureFootage } from './picture-footage';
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
  return { ...footage, files };
}

/** A project's footage, read as it was when the project was made. */
export function openProjectFootage(path: string, { framesPerSecond }: FootageInfo): Promise<Footage> {
  return openFootage(path, framesPerSecond);
}

/** A video, a photo, or a folder of frames to be shown at `framesPerSecond`. */
export async function openFootage(path: string, framesPerSecond: number): Promise<Footage> {
  const files = await listFrameRun(path);
  if (files) return openPictures(basename(path), files, framesPerSecond);
  if ((await statInput(path)).size === 0)
    throw new InputError(`${basename(path)} is empty. Choose a video, a photo or a folder of frames.`);
  return (await isPhoto(path)) ? openPictures(basename(path), [path], framesPerSecond) : openVideo(path);
}
