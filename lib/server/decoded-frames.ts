import { stat } from 'node:fs/promises';
import { DamagedError } from '../errors';
import type { Frame } from '../image/frame';
import { inPixelFormat } from '../media/node/av-frames';
import type { Timed } from '../media/node/footage';
import { openVideo, type VideoFootage } from '../media/node/video-footage';
import { NotFoundError } from './errors';

/** Each of a page's workers reads on its own. A decoder of large pictures holds a lot of memory, so few are kept, and briefly. */
const MOST_CURSORS = 4;
const IDLE_MS = 5000;

interface Cursor {
  /** The path and the time of writing, as each sample replaces the last. */
  readonly file: string;
  readonly video: VideoFootage;
  readonly images: AsyncIterator<Timed<Frame>>;
  readonly nextFrame: number;
  readonly timer: NodeJS.Timeout;
}

/** Decodes stored videos for browsers that cannot. A decoder waits a moment after each frame, in case the next is asked for. */
export class DecodedFrames {
  private readonly cursors = new Set<Cursor>();

  /** Three planes of limited-range BT.709 4:2:0, at the video's coded size. */
  async planesAt(path: string, frame: number): Promise<Uint8Array> {
    const { mtimeMs } = await stat(path).catch(() => {
      throw new NotFoundError('This file is no longer there. Its project may have been deleted.');
    });
    const file = `${path} ${mtimeMs}`;
    const ofFile = [...this.cursors].filter((cursor) => cursor.file === file);
    const waiting = ofFile.find(({ nextFrame }) => nextFrame === frame);
    if (waiting) this.take(waiting);
    const video = ofFile.at(0)?.video ?? (await openVideo(path));
    if (frame >= video.frameCount) throw new NotFoundError(`This video has no frame ${frame}.`);
    const images = waiting?.images ?? inPixelFormat(video.frames(frame));
    const next = await images.next();
    if (next.done) throw new DamagedError(`Frame ${frame} of this video cannot be decoded.`);
    const planes = next.value.content.bytes().slice();

    const timer = setTimeout(() => void this.close(cursor), IDLE_MS).unref();
    const cursor: Cursor = { file, video, images, nextFrame: frame + 1, timer };
    this.cursors.add(cursor);
    if (this.cursors.size > MOST_CURSORS) await this.close([...this.cursors][0]);
    return planes;
  }

  async closeAll(): Promise<void> {
    for (const cursor of this.cursors) await this.close(cursor);
  }

  private take(cursor: Cursor): void {
    clearTimeout(cursor.timer);
    this.cursors.delete(cursor);
  }

  private async close(cursor: Cursor): Promise<void> {
    this.take(cursor);
    await cursor.images.return?.().catch(() => undefined);
  }
}
