import { expose } from 'comlink';
import { readsPicture } from '../depth/depth-map';
import { HintReader } from '../depth/monocular/hint-reader';
import type { MonocularHints } from '../depth/monocular/hints';
import { STEADY_FRAMES } from '../depth/monocular/steady-hints';
import { readDepth, type DepthReading } from '../stereo/comfort/reading';
import { ProjectFrames, type ProjectSource, type ProjectUpdate, type TrackedOn } from './project-frames';
import { inTurn } from './serial';

let frames: ProjectFrames;
const hints = new HintReader((frame) => frames.frameAt(frame));
/** They depend on the footage alone, so after an edit nothing need be decoded again. */
const knownHints = new Map<string, MonocularHints>();

const api = inTurn({
  async open(source: ProjectSource, trackedOn: TrackedOn): Promise<void> {
    frames = await ProjectFrames.open(source, trackedOn);
  },

  async read(frame: number, update?: ProjectUpdate): Promise<DepthReading> {
    if (update) frames.update(update);
    const scene = await frames.sceneAt(frame, true);
    const key = `${frame} ${Math.min(scene.framesIntoShot, STEADY_FRAMES)}`;
    if (readsPicture(scene) && !knownHints.has(key))
      knownHints.set(key, await hints.hintsAt(frame, scene.framesIntoShot));
    return readDepth(frame, scene, knownHints.get(key));
  },
});

export type SurveyWorker = typeof api;
expose(api);
