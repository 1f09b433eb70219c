import { expose } from 'comlink';
import { readsPicture } from '../depth/depth-map';
import type { MonocularHints } from '../depth/monocular/hints';
import { STEADY_FRAMES } from '../depth/monocular/steady-hints';
import { readDepth, type DepthReading } from '../stereo/comfort/reading';
import { ViewMaker } from '../stereo/views';
import { ProjectFrames, type ProjectSource, type ProjectUpdate } from './project-frames';
import { inTurn } from './serial';

let frames: ProjectFrames;
const maker = new ViewMaker((frame) => frames.pictureAt(frame));
/** They depend on the footage alone, so after an edit nothing need be decoded again. */
const knownCues = new Map<string, MonocularHints | undefined>();

const api = inTurn({
  async open(source: ProjectSource): Promise<void> {
    frames = await ProjectFrames.open(source);
  },

  async read(frame: number, update?: ProjectUpdate): Promise<DepthReading> {
    if (update) frames.update(update);
    const scene = await frames.sceneAt(frame);
    const key = `${frame} ${Math.min(scene.framesIntoShot, STEADY_FRAMES)}`;
    if (readsPicture(scene) && !knownCues.has(key))
      knownCues.set(key, (await maker.viewsAt(frame, scene)).options.hints);
    return readDepth(frame, scene, knownCues.get(key));
  },
});

export type SurveyWorker = typeof api;
expose(api);
