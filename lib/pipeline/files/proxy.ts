import type { Frame } from '../../image/frame';
import { inPixelFormat } from '../../media/node/av-frames';
import type { Footage, Timed } from '../../media/node/footage';
import { BROWSER_MP4 } from '../../media/node/containers';
import { writeMovie } from '../../media/node/movie-writer';
import { CameraPath } from '../../project/camera-path';
import { ShotFinder } from '../../segment/shot-finder';
import { withProgress, type JobContext } from '../job-context';

/** Short GOPs without reordering, so that any frame is a few quick decodes away. */
export const PROXY = { crf: 17, preset: 'veryfast', gopFrames: 8, extra: ['bframes=0'] };
/** A photo's only frame is traced closely, and costs little. */
const STILL_CRF = 8;

export interface FootageAnalysis {
  /** The frames that really decoded. */
  readonly frameCount: number;
  readonly cuts: readonly number[];
  readonly camera: CameraPath;
}

/** Writes the full-size copy that the browser scrubs, and finds the cuts and the camera's motion on the way. */
export async function writeProxy(
  footage: Footage,
  path: string,
  context: JobContext,
): Promise<FootageAnalysis> {
  const { frameRate, timeBase, companions } = footage;
  const finder = new ShotFinder(footage.size);
  async function* surveyed(): AsyncGenerator<Timed<Frame>, void> {
    for await (const image of withProgress(inPixelFormat(footage.frames()), footage.frameCount, context)) {
      finder.add(image.content);
      yield image;
    }
  }
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: surveyed(),
    encoding: { ...PROXY, ...(footage.frameCount === 1 && { crf: STILL_CRF }), frameRate, timeBase },
    companions,
  });
  const { cuts, steps } = finder.finish();
  return { frameCount: steps.length + 1, cuts, camera: CameraPath.of(steps) };
}
