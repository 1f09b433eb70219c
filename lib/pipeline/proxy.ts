import type { Footage, Timed, YuvImage } from '../media/node/footage';
import { BROWSER_MP4, writeMovie } from '../media/node/movie-writer';
import { CameraPath } from '../project/camera-path';
import { ShotFinder } from '../segment/shot-finder';
import { watched, type Watch } from './source';

/** Short GOPs without reordering, so that any frame is a few quick decodes away. */
const PROXY = { crf: 17, preset: 'veryfast', gopFrames: 8, extra: ['bframes=0'] };
/** A photo's only frame is traced closely, and costs little. */
const STILL_CRF = 8;

export interface Survey {
  /** The frames that really decoded. */
  readonly frameCount: number;
  readonly cuts: readonly number[];
  readonly camera: CameraPath;
}

/** Writes the full-size copy that the browser scrubs, and finds the cuts and the camera's motion on the way. */
export async function writeProxy(footage: Footage, path: string, watch: Watch): Promise<Survey> {
  const { frameRate, timeBase, sound } = footage;
  const finder = new ShotFinder(footage.size);
  async function* surveyed(): AsyncGenerator<Timed<YuvImage>, void> {
    for await (const image of watched(footage.yuvImages(), footage.frameCount, watch)) {
      finder.add(image.content.bytes, image.content.width);
      yield image;
    }
  }
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: surveyed(),
    encoding: { ...PROXY, ...(footage.frameCount === 1 && { crf: STILL_CRF }), frameRate, timeBase },
    sound,
  });
  const { cuts, steps } = finder.finish();
  return { frameCount: steps.length + 1, cuts, camera: CameraPath.of(steps) };
}
