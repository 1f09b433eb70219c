import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { BROWSER_MP4 } from '@/lib/media/node/containers';
import { writeMovie } from '@/lib/media/node/movie-writer';
import { pictureFootage } from '@/lib/media/node/picture-footage';
import { BLUE, disc, grainyPicture, ORANGE, rectangle } from '../support/pictures';

export const WIDTH = 480;
export const HEIGHT = 270;
export const FRAMES = 60;
export const ballAt = (frame) => disc(110 + frame, 150, 50);
export const crate = rectangle(320, 110, 100, 110);

/** Each frame shows its own number, in binary, as white and black squares. */
export const NUMBER_SQUARES = [0, 1, 2, 3, 4, 5].map((bit) => [20 + 24 * bit, 20]);
export const numberIn = (colours) =>
  colours.reduce((number, [red], bit) => number + (red > 128 ? 2 ** bit : 0), 0);

export function clipPicture(frame) {
  const squares = NUMBER_SQUARES.map(([x, y], bit) => [
    rectangle(x - 12, y - 12, 24, 24),
    Array(3).fill(frame & (1 << bit) ? 245 : 10),
  ]);
  return grainyPicture(WIDTH, HEIGHT, [[ballAt(frame), ORANGE], [crate, BLUE], ...squares]);
}

/** A tone, as 16-bit mono WAV at 8 kHz. */
export function writeTone(path, seconds) {
  const samples = Int16Array.from({ length: 8000 * seconds }, (_, at) => 8000 * Math.sin(at / 3));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const format = words(16, 0x10001, 8000, 16000, 0x100002);
  writeFileSync(
    path,
    Buffer.concat([
      Buffer.from('RIFF'),
      words(36 + samples.byteLength),
      Buffer.from('WAVEfmt '),
      format,
      Buffer.from('data'),
      words(samples.byteLength),
      Buffer.from(samples.buffer),
    ]),
  );
  return path;
}

/** Five seconds with sound: a ball that rolls, and a crate that does not. */
export async function writeClip(path) {
  const footage = pictureFootage(
    { name: 'clip', size: { width: WIDTH, height: HEIGHT }, frameCount: FRAMES, framesPerSecond: 12 },
    clipPicture,
  );
  const encoding = {
    crf: 14,
    preset: 'fast',
    gopFrames: 24,
    frameRate: footage.frameRate,
    timeBase: footage.timeBase,
  };
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: footage.frames(),
    encoding,
    companions: { path: writeTone(resolve(path, '../tone.wav'), 5), startSeconds: 0 },
  });
  return path;
}
