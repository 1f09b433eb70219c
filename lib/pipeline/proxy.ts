import type { Footage } from '../media/node/footage';
import { BROWSER_MP4, writeMovie } from '../media/node/movie-writer';
import { watched, type Watch } from './source';

/** Short GOPs without reordering, so that any frame is a few quick decodes away. */
const PROXY = { crf: 17, preset: 'veryfast', gopFrames: 8, extra: ['bframes=0'] };
/** A photo's only frame is traced closely, and costs little. */
const STILL_CRF = 8;

/** Writes the full-size copy that the browser scrubs. Returns the number of frames that really decoded. */
export async function writeProxy(footage: Footage, path: string, watch: Watch): Promise<number> {
  const { frameRate, timeBase, sound } = footage;
  let frames = 0;
  const onProgress = (done: number, total: number): void => {
    frames = done;
    watch.onProgress?.(done, total);
  };
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: watched(footage.yuvImages(), footage.frameCount, { ...watch, onProgress }),
    encoding: { ...PROXY, ...(footage.frameCount === 1 && { crf: STILL_CRF }), frameRate, timeBase },
    sound,
  });
  return frames;
}
