import { basename } from 'node:path';
import { InputError } from '../../errors';
import { describeSize, isSameSize } from '../../image/geometry';
import { listFrames, statInput } from './folders';
import type { Footage } from './footage';
import { isPhoto, readPicture } from './picture-files';
import { pictureFootage } from './picture-footage';
import { openVideo } from './video-footage';

async function openPictures(
  name: string,
  files: readonly string[],
  framesPerSecond: number,
): Promise<Footage> {
  const first = await readPicture(files[0]);
  const size = { width: first.width, height: first.height };
  const footage = pictureFootage({ name, size, frameCount: files.length, framesPerSecond }, async (frame) => {
    const picture = frame === 0 ? first : await readPicture(files[frame]);
    if (isSameSize(picture, size)) return picture;
    throw new InputError(
      `${basename(files[frame])} is ${describeSize(picture)}, but ${basename(files[0])} is ${describeSize(size)}. All frames must be one size.`,
    );
  });
  return { ...footage, files };
}

/** A video, a photo, or a folder of frames to be shown at `framesPerSecond`. */
export async function openFootage(path: string, framesPerSecond: number): Promise<Footage> {
  const stats = await statInput(path);
  if (stats.isDirectory()) return openPictures(basename(path), await listFrames(path), framesPerSecond);
  if (stats.size === 0)
    throw new InputError(`${basename(path)} is empty. Choose a video, a photo or a folder of frames.`);
  return (await isPhoto(path)) ? openPictures(basename(path), [path], framesPerSecond) : openVideo(path);
}
