import { expose } from 'comlink';
import type * as Ort from 'onnxruntime-web';
import { fitsFor, type Fit } from '../authoring/fitting';
import { StrokeFollower } from '../authoring/stroke-follower';
import { InputError } from '../errors';
import { openDepthNetwork, type DepthNetwork } from '../learned/depth/network';
import type { DepthSettings } from '../learned/depth/settings';
import { TemporalStabilizer } from '../learned/depth/temporal-stabilizer';
import type { LearnedFiles } from '../learned/files';
import { placeOnPerson, proposePeople, type Proposal, type Search } from '../learned/people';
import { openNetworks } from '../learned/people/networks';
import { shotRange, type AnimatedDepth, type FrameRange, type PaintStroke } from '../project/document';
import type { Sampled } from '../project/keying';
import { ViewMaker } from '../stereo/views';
import { ProjectFrames, type ProjectSource, type ProjectUpdate, type TrackedOn } from './project-frames';
import { inTurn } from './serial';

type OnProgress = (share: number) => void;

let frames: ProjectFrames;
let files: LearnedFiles;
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

async function networkOn(
  provider: 'webgpu' | 'wasm',
  file: File,
  settings: DepthSettings,
  frame: number,
): Promise<DepthNetwork> {
  const runtime = (await import(
    /* webpackIgnore: true */ `${files.folder}ort.${provider}.bundle.min.mjs`
  )) as typeof Ort;
  const network = await openDepthNetwork(runtime, file, settings, provider);
  // Some operators fail only when they first run.
  if (provider === 'webgpu') await network.disparityOf(await pictureAt(frame));
  return network;
}

async function hasWebGpu(): Promise<boolean> {
  const { gpu } = navigator as { gpu?: { requestAdapter(): Promise<unknown> } };
  return Boolean(await gpu?.requestAdapter().catch(() => undefined));
}

const api = inTurn({
  async open(
    source: ProjectSource,
    trackedOn: TrackedOn,
    learnedFolder: string,
    update?: ProjectUpdate,
  ): Promise<void> {
    frames = await ProjectFrames.open(source, trackedOn);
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

  trackOf: (stroke: PaintStroke, shot: FrameRange): Promise<Sampled[]> => follower.trackOf(stroke, shot),

  proposePeople: async (frame: number, onProgress: OnProgress): Promise<Proposal[]> =>
    proposePeople(await searchOf(frame, onProgress)),

  async placeOnPerson(
    frame: number,
    label: number,
    model: string,
    onProgress: OnProgress,
  ): Promise<AnimatedDepth | undefined> {
    const region = (await frames.sceneAt(frame)).regions.find((each) => each.label === label);
    return region && placeOnPerson(await searchOf(frame, onProgress), region.mask, model);
  },

  /** A 16-bit PNG for each frame of the shot. */
  async estimateDepth(
    frame: number,
    file: File,
    settings: DepthSettings,
    onProgress: OnProgress,
  ): Promise<{ maps: Blob[]; provider: string }> {
    const { encode } = await import('fast-png');
    const { first, last } = shotRange(frames.project, frame);
    const onGpu = (await hasWebGpu())
      ? await networkOn('webgpu', file, settings, first).catch(() => undefined)
      : undefined;
    const network = onGpu ?? (await networkOn('wasm', file, settings, first));
    const stabilizer = new TemporalStabilizer();
    const maps = [] as Blob[];
    for (let at = first; at <= last; at++) {
      const picture = await pictureAt(at);
      const map = stabilizer.next(await network.disparityOf(picture), picture);
      maps.push(new Blob([encode({ ...map, channels: 1, depth: 16 }) as Uint8Array<ArrayBuffer>]));
      onProgress(maps.length / (last - first + 1));
    }
    return { maps, provider: onGpu ? 'WebGPU' : 'WebAssembly' };
  },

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
