// Picture files that move.
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import sharp from 'sharp';
import { frameOfPicture } from '../../image/convert';
import { lend, type Frame } from '../../image/frame';
import { checkFrameCount, type Footage, type Timed } from './footage';
import { firstBytes, pictureIn, withPictureFile } from './picture-files';
import { frameRateFraction } from './picture-footage';

/** Browsers show a frame that asks for no more than `NO_DELAY` for `USUAL_DELAY`. Both are in milliseconds. */
const NO_DELAY = 10;
const USUAL_DELAY = 100;
/** A frame is drawn over those before it, so several are decoded at once: up to this many pixels. */
const BATCH_PIXELS = 32e6;
const MOST_LEADING_CHUNKS = 1000;

/** Its animation control chunk comes before its pixels, and starts with the number of frames. */
export async function isAnimatedPng(path: string): Promise<boolean> {
  if (!(await firstBytes(path)).startsWith('\x89PNG')) return false;
  const file = await open(path);
  try {
    for (let at = 8, count = 0; count < MOST_LEADING_CHUNKS; count++) {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(12), 0, 12, at);
      const type = buffer.toString('latin1', 4, 8);
      if (type === 'acTL') return buffer.readUInt32BE(8) > 1;
      if (type === 'IDAT' || bytesRead < 12) break;
      at += 12 + buffer.readUInt32BE();
    }
    return false;
  } finally {
    await file.close();
  }
}

/** Undefined for any other file. */
export async function openAnimatedWebp(path: string): Promise<Footage | undefined> {
  if (!/^RIFF....WEBP/s.test(await firstBytes(path))) return undefined;
  const name = basename(path);
  const {
    width,
    height,
    pages: frameCount = 1,
    delay = [],
  } = await withPictureFile(path, (_, metadata) => Promise.resolve(metadata));
  if (frameCount === 1) return undefined;
  checkFrameCount(name, frameCount);
  const times = [0];
  for (let frame = 0; frame < frameCount; frame++)
    times.push(times[frame] + (delay[frame] > NO_DELAY ? delay[frame] : USUAL_DELAY));
  const batch = Math.max(1, Math.floor(BATCH_PIXELS / (width * height)));

  async function* frames(from = 0): AsyncGenerator<Timed<Frame>, void> {
    for (let page = from; page < frameCount; page += batch) {
      const pages = Math.min(batch, frameCount - page);
      const { data } = await withPictureFile(path, () =>
        pictureIn(sharp(path, { page, pages, limitInputPixels: false })),
      );
      const bytes = 4 * width * height;
      for (let at = 0, frame = page; at < pages; at++, frame++) {
        const content = frameOfPicture({ width, height, data: data.subarray(at * bytes, (at + 1) * bytes) });
        yield* lend({ content, pts: times[frame], duration: times[frame + 1] - times[frame] });
      }
    }
  }

  return {
    name,
    size: { width, height },
    bits: 8,
    frameCount,
    frameRate: frameRateFraction((1000 * frameCount) / times[frameCount]),
    timeBase: { num: 1, den: 1000 },
    notices: [],
    secondsAt: (frame) => times[frame] / 1000,
    frames,
  };
}
