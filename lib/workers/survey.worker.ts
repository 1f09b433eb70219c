import { expose, transfer } from 'comlink';
import { readsPicture, renderDepth } from '../depth/depth-map';
import { HintReader } from '../depth/monocular/hint-reader';
import type { MonocularHints } from '../depth/monocular/hints';
import { STEADY_FRAMES } from '../depth/monocular/steady-hints';
import { shrunk, type Scene } from '../depth/scene';
import { greyPicture } from '../image/picture';
import { RecentMap } from '../recent-map';
import { readDepth, type DepthReading } from '../stereo/comfort/reading';
import { ProjectFrames, type ProjectSource, type ProjectUpdate, type TrackedOn } from './project-frames';
import { inTurn } from './serial';

let frames: ProjectFrames;
const hints = new HintReader((frame) => frames.frameAt(frame));
/** They depend on the footage alone, so after an edit nothing need be decoded again. A whole film's would take gigabytes. */
const knownHints = new RecentMap<string, MonocularHints>(600);

function sceneOf(frame: number, update?: ProjectUpdate): Promise<Scene> {
  if (update) frames.update(update);
  return frames.sceneAt(frame, true);
}

/** A picture is wanted at once, so it makes do with one frame's hints. */
async function hintsFor(frame: number, scene: Scene, isExact: boolean): Promise<MonocularHints | undefined> {
  if (!readsPicture(scene)) return undefined;
  const key = `${frame} ${Math.min(scene.framesIntoShot, STEADY_FRAMES)}`;
  const known = knownHints.get(key);
  if (!known && !isExact) return hints.stillHintsAt(frame);
  return knownHints.keep(key, known ?? (await hints.hintsAt(frame, scene.framesIntoShot)));
}

const api = inTurn({
  async open(source: ProjectSource, trackedOn: TrackedOn): Promise<void> {
    frames = await ProjectFrames.open(source, trackedOn);
  },

  async read(frame: number, update?: ProjectUpdate): Promise<DepthReading> {
    const scene = await sceneOf(frame, update);
    return readDepth(frame, scene, await hintsFor(frame, scene, true));
  },

  /** Small, and white near. */
  async depthPicture(frame: number, update?: ProjectUpdate): Promise<{ bitmaps: ImageBitmap[] }> {
    const scene = await sceneOf(frame, update);
    const depth = renderDepth(shrunk(scene), await hintsFor(frame, scene, false));
    const { data, width, height } = greyPicture(depth, depth.data, 255);
    const bitmaps = [await createImageBitmap(new ImageData(data, width, height))];
    return transfer({ bitmaps }, bitmaps);
  },
});

export type SurveyWorker = typeof api;
expose(api);
