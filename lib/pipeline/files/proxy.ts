import type { Affine } from '../../image/camera-motion';
import type { Footage } from '../../media/node/footage';
import { BROWSER_MP4 } from '../../media/node/containers';
import { writeMovie } from '../../media/node/movie-writer';
import { CameraPath } from '../../project/camera-path';
import { withProgress, type JobContext } from '../job-context';
import { ShotSearch, type Shots } from '../sources/shots';

/** Short GOPs without reordering, so that any frame is a few quick decodes away. */
export const PROXY = { crf: 17, preset: 'veryfast', gopFrames: 8, extra: ['bframes=0'] };
/** A photo's only frame is traced closely, and costs little. */
const STILL_CRF = 8;

export interface FootageAnalysis extends Shots {
  readonly camera: CameraPath;
}

/** Writes the full-size copy that the browser scrubs, and finds the shots and the camera's motion on the way. */
export async function writeProxy(
  footage: Footage,
  path: string,
  context: JobContext,
): Promise<FootageAnalysis> {
  const { frameRate, timeBase, companions } = footage;
  const search = new ShotSearch(footage);
  const steps: Affine[] = [];
  const frames = search.over(footage.frames(), (finder, frame) => {
    if (frame > 0) steps.push(finder.stepTo(frame));
  });
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: withProgress(frames, footage.frameCount, context),
    encoding: { ...PROXY, ...(footage.frameCount === 1 && { crf: STILL_CRF }), frameRate, timeBase },
    companions: companions?.seconds
      ? { ...companions, seconds: footage.secondsAt(footage.frameCount) }
      : companions,
  });
  return { ...search.found(), camera: CameraPath.of(steps) };
}
