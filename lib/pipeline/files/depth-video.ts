import { NEAREST } from '../../depth/pixels';
import { frameOfPicture } from '../../image/convert';
import { lend, type Frame } from '../../image/frame';
import { greyPicture } from '../../image/picture';
import { DepthReader } from '../../media/depth-reader';
import { FrameSource } from '../../media/frame-source';
import { BROWSER_MP4 } from '../../media/node/containers';
import { numberedAs, type Timed } from '../../media/node/footage';
import { writeMovie } from '../../media/node/movie-writer';
import { openProjectFootage } from '../../media/node/open-footage';
import { writeWholeFile } from '../../media/node/whole-output';
import type { ImportedDepth, Project } from '../../project/document';
import type { JobContext } from '../job-context';
import { DepthStore } from '../sources/depth-store';
import { PROXY } from './proxy';

/** Ringing at an edge shows as torn stereo, so depth is coded more finely than pictures are. */
const ENCODING = { ...PROXY, crf: 10, frameRate: { num: 25, den: 1 }, timeBase: { num: 1, den: 25 } };

interface DepthVideoTask {
  readonly project: Project;
  readonly footagePath: string;
  readonly depth: ImportedDepth;
  /** The depth's folder. */
  readonly home: string;
  readonly path: string;
}

/** Writes one of a project's depths as a grey video at the footage's size. */
export async function writeDepthVideo(
  { project, footagePath, depth, home, path }: DepthVideoTask,
  { signal }: JobContext,
): Promise<void> {
  const footage = numberedAs(
    project.footage.frameCount,
    await openProjectFootage(footagePath, project.footage),
  );
  const pictures = new FrameSource(footage);
  const maps = new DepthReader(() => new DepthStore(home, depth), footage.size, pictures.pictureAt);
  async function* images(): AsyncGenerator<Timed<Frame>, void> {
    for (let frame = depth.first; frame <= depth.last; frame++) {
      signal?.throwIfAborted();
      const map = await maps.mapAt(depth, frame);
      const content = frameOfPicture(greyPicture(map, map.data, 255 / NEAREST));
      yield* lend({ content, pts: frame - depth.first, duration: 1 });
    }
  }
  try {
    await writeWholeFile(path, (scratch) =>
      writeMovie(scratch, { container: BROWSER_MP4, images: images(), encoding: ENCODING }),
    );
  } finally {
    await Promise.all([maps.close(), pictures.close()]);
  }
}
