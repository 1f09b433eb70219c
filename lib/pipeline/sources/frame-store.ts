import { mkdtemp, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Picture } from '../../image/picture';
import { remove } from '../../media/node/file-system';
import type { Footage } from '../../media/node/footage';
import { encodePicture, readPicture } from '../../media/node/picture-files';
import { ShotFinder } from '../../segment/shot-finder';
import { withProgress, type JobContext } from '../job-context';

/** Footage whose frames can be had in any order, as tracking backwards needs. */
export interface FrameStore {
  /** Those found on the way. Frames that are files already are taken to be one shot. */
  readonly cuts: readonly number[];
  readonly frameCount: number;
  pictureAt(frame: number): Promise<Picture>;
  close(): Promise<void>;
}

/** Enough for a short span to be read once for both directions. */
const KEPT_BYTES = 128 * 1024 * 1024;

/** Keeps the last pictures, and reads the next in the direction of travel while the caller works. */
function withReadAhead(
  read: (frame: number) => Picture | Promise<Picture>,
  { size }: Footage,
  frameCount: number,
): FrameStore['pictureAt'] {
  const kept = new Map<number, Promise<Picture>>();
  const capacity = Math.max(3, KEPT_BYTES / (size.width * size.height * 4));
  let previous = -1;
  function get(frame: number): Promise<Picture> {
    const picture = kept.get(frame) ?? Promise.resolve(read(frame));
    kept.delete(frame);
    kept.set(frame, picture);
    for (const oldest of kept.keys()) if (kept.size > capacity) kept.delete(oldest);
    return picture;
  }
  return (frame) => {
    const picture = get(frame);
    const next = frame + (frame >= previous ? 1 : -1);
    previous = frame;
    // A failure is reported when that frame is really asked for.
    if (next >= 0 && next < frameCount) get(next).catch(() => undefined);
    return picture;
  };
}

/** A video is decoded once, into a temporary folder. */
export async function openFrameStore(footage: Footage, context: JobContext): Promise<FrameStore> {
  if (footage.pictureAt) {
    return {
      cuts: [],
      frameCount: footage.frameCount,
      pictureAt: withReadAhead(footage.pictureAt, footage, footage.frameCount),
      close: () => Promise.resolve(),
    };
  }
  const folder = await mkdtemp(join(tmpdir(), 'relievo-'));
  const close = (): Promise<void> => remove(folder);
  const fileOf = (frame: number): string => join(folder, `${frame}.jpg`);
  const finder = new ShotFinder(footage.size);
  let frameCount = 0;
  try {
    for await (const { content } of withProgress(footage.pictures(), footage.frameCount, context)) {
      const encoded = encodePicture(content, 'jpeg');
      // Green stands in for brightness.
      finder.add(content.data.subarray(1), content.width, 4);
      await writeFile(fileOf(frameCount++), await encoded);
    }
  } catch (error) {
    await close();
    throw error;
  }
  return {
    cuts: finder.finish().cuts,
    frameCount,
    pictureAt: withReadAhead((frame) => readPicture(fileOf(frame)), footage, frameCount),
    close,
  };
}
