import { NEAREST } from '../../depth/pixels';
import { frameOfPicture } from '../../image/convert';
import { lend, type Frame } from '../../image/frame';
import { greyPicture } from '../../image/picture';
import { inPixelFormat } from '../../media/node/av-frames';
import type { Footage, Timed } from '../../media/node/footage';
import { BROWSER_MP4 } from '../../media/node/containers';
import { writeMovie } from '../../media/node/movie-writer';
import { CameraPath } from '../../project/camera-path';
import { ShotFinder } from '../../segment/shot-finder';
import { fittedMaps, type PlacedDepth } from '../sources/imported-depth';
import { withProgress, type JobContext } from '../job-context';

/** Short GOPs without reordering, so that any frame is a few quick decodes away. */
const PROXY = { crf: 17, preset: 'veryfast', gopFrames: 8, extra: ['bframes=0'] };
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

/** Ringing at an edge shows as torn stereo, so depth is coded more finely than pictures are. */
const DEPTH_CRF = 10;

/** Writes imported depth as a grey video at the footage's size, for the browser to preview. */
export async function writeDepthProxy(
  placed: PlacedDepth,
  footage: Footage,
  path: string,
  context: JobContext,
): Promise<void> {
  async function* pictures(): AsyncGenerator<Timed<Frame>, void> {
    let pts = 0;
    for await (const map of withProgress(fittedMaps(placed, footage), placed.depth.frameCount, context))
      yield* lend({
        content: frameOfPicture(greyPicture(map, map.data, 255 / NEAREST)),
        pts: pts++,
        duration: 1,
      });
  }
  const timing = { frameRate: { num: 25, den: 1 }, timeBase: { num: 1, den: 25 } };
  await writeMovie(path, {
    container: BROWSER_MP4,
    images: pictures(),
    encoding: { ...PROXY, crf: DEPTH_CRF, ...timing },
  });
}
