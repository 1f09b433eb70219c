import { expose } from 'comlink';
import { fitsFor, type Fit } from '../authoring/fitting';
import { StrokeFollower } from '../authoring/stroke-follower';
import { findSubjects, type FoundSubject } from '../authoring/subjects';
import { InputError } from '../errors';
import type { LearnedFiles } from '../learned/files';
import { placeOnPerson, type Search } from '../learned/people';
import { openNetworks } from '../learned/people/networks';
import { servedMaskModel } from '../media/web/served-mask-model';
import {
  importedDepthAt,
  shotAt,
  shotRange,
  type AnimatedDepth,
  type FrameRange,
  type PaintStroke,
} from '../project/document';
import type { Sampled } from '../project/keying';
import { ViewMaker } from '../stereo/views';
import { draftInBrowser, type BrowserDraft, type BrowserDrafted } from './browser-draft';
import { ProjectFrames, type ProjectSource, type ProjectUpdate, type TrackedOn } from './project-frames';
import { inTurn } from './serial';

type OnProgress = (share: number) => void;

let frames: ProjectFrames;
let files: LearnedFiles;
let projectUrl: string;
const pictureAt: Search['pictureAt'] = (frame) => frames.pictureAt(frame);
const follower = new StrokeFollower(pictureAt);

async function searchOf(frame: number, onProgress: OnProgress): Promise<Search> {
  const { size, project } = frames;
  return {
    networks: await openNetworks(files),
    pictureAt,
    size,
    frame,
    onProgress,
    shot: shotRange(project, frame),
  };
}

const api = inTurn({
  async open(
    source: ProjectSource,
    trackedOn: TrackedOn,
    learnedFolder: string,
    update?: ProjectUpdate,
  ): Promise<void> {
    frames = await ProjectFrames.open(source, trackedOn);
    ({ projectUrl } = source);
    if (update) frames.update(update);
    files = {
      folder: learnedFolder,
      async read(name) {
        const response = await fetch(learnedFolder + name);
        if (!response.ok)
          throw new InputError(`The model file ${name} is missing. Run \`npm run build\` again.`);
        return response.arrayBuffer();
      },
    };
  },

  update: (update?: ProjectUpdate): void => update && frames.update(update),

  trackOf: (stroke: PaintStroke, shot: FrameRange): Promise<Sampled[]> => follower.trackOf(stroke, shot),

  async findSubjects(shot: FrameRange, usesModel: boolean, onProgress: OnProgress): Promise<FoundSubject[]> {
    const { project, size } = frames;
    return findSubjects({
      shot,
      size,
      pictureAt,
      onProgress,
      networks: await openNetworks(files),
      model: usesModel ? servedMaskModel(projectUrl) : undefined,
      knownAt: (frame) => frames.masksAt(frame),
      async mapAt(frame) {
        const isOnMap = shotAt(project, frame).background.model === 'pixels';
        const imported = isOnMap ? importedDepthAt(project, frame) : undefined;
        return imported && frames.mapAt(imported, frame, true);
      },
    });
  },

  async placeOnPerson(
    frame: number,
    label: number,
    model: string,
    onProgress: OnProgress,
  ): Promise<AnimatedDepth | undefined> {
    const region = (await frames.sceneAt(frame)).regions.find((each) => each.label === label);
    return region && placeOnPerson(await searchOf(frame, onProgress), region.mask, model);
  },

  /** A 16-bit PNG for each frame of `shots`. */
  draftDepth: (draft: BrowserDraft, onProgress: OnProgress): Promise<BrowserDrafted> =>
    draftInBrowser(draft, files.folder, frames.size, pictureAt, onProgress),

  fitsFor(frame: number, label: number): Promise<Fit[]> {
    const maker = new ViewMaker((at) => frames.frameAt(at));
    return fitsFor(
      async (at) => maker.viewsAt(at, await frames.sceneAt(at)),
      label,
      shotRange(frames.project, frame),
      frame,
    );
  },
});

export type AssistantWorker = typeof api;
expose(api);
