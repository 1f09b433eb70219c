// Drafting depth in the page, for its GPU. Otherwise it is the server's job.
import type * as Ort from 'onnxruntime-web';
import { wholeBox, type Box, type Size } from '../image/geometry';
import { createPicture, type Picture } from '../image/picture';
import { insideBars } from '../learned/depth/inside-bars';
import { draftedRuns } from '../learned/depth/key-frames';
import { openDepthNetwork } from '../learned/depth/network';
import { paceNamed, settingsAt } from '../learned/depth/paces';
import { checkedSettings, type GivenSettings } from '../learned/depth/self-check';
import type { DepthSettings } from '../learned/depth/settings';
import { graphAmong, openWebSession, type ModelSession } from '../learned/session';
import { sampleWindow, windowOn } from '../learned/window';
import { lengthOf, type FrameRange } from '../project/document';

export interface BrowserDraft {
  /** The graph, and any weights. */
  readonly files: readonly File[];
  readonly settings: GivenSettings;
  readonly active?: Box;
  readonly pace: string;
  readonly shots: readonly FrameRange[];
}

export interface BrowserDrafted {
  readonly maps: readonly Blob[];
  readonly provider: string;
  readonly notices: readonly string[];
}

async function hasWebGpu(): Promise<boolean> {
  const { gpu } = navigator as { gpu?: { requestAdapter(): Promise<unknown> } };
  return Boolean(await gpu?.requestAdapter().catch(() => undefined));
}

/** Some operators fail only when they first run, which the check finds out. */
async function checkedOn(
  engine: 'webgpu' | 'wasm',
  { files, settings }: BrowserDraft,
  folder: string,
): Promise<{ model: ModelSession; settings: DepthSettings; notices: string[] }> {
  const runtime = (await import(
    /* webpackIgnore: true */ `${folder}ort.${engine}.bundle.min.mjs`
  )) as typeof Ort;
  const named = (name: string): File | undefined => files.find((file) => file.name === name);
  const graph = named(graphAmong(files.map(({ name }) => name))) as File;
  const model = await openWebSession(runtime, engine, graph, (name) => Promise.resolve(named(name)));
  const notices: string[] = [];
  return {
    model,
    settings: await checkedSettings(model, settings, (notice) => notices.push(notice)),
    notices,
  };
}

function resized(picture: Picture, size: Size): Picture {
  const samples = sampleWindow(picture, windowOn(wholeBox(picture)), size);
  const small = createPicture(size);
  for (let at = 0; at < small.data.length; at++)
    small.data[at] = at % 4 === 3 ? 255 : 255 * samples[at - (at >> 2)];
  return small;
}

/** `folder` is the address of the runtime's files. */
export async function draftInBrowser(
  draft: BrowserDraft,
  folder: string,
  footage: Size,
  pictureAt: (frame: number) => Picture | Promise<Picture>,
  onProgress: (share: number) => void,
): Promise<BrowserDrafted> {
  const { encode } = await import('fast-png');
  const onGpu = (await hasWebGpu())
    ? await checkedOn('webgpu', draft, folder).catch(() => undefined)
    : undefined;
  const { model, settings, notices } = onGpu ?? (await checkedOn('wasm', draft, folder));
  const pace = paceNamed(draft.pace);
  const network = insideBars(openDepthNetwork(model, settingsAt(pace, settings)), footage, draft.active);
  async function* picturesOf({ first, last }: FrameRange): AsyncGenerator<Picture, void> {
    for (let frame = first; frame <= last; frame++)
      yield resized(await pictureAt(frame), network.inputSize(footage));
  }
  const total = draft.shots.reduce((sum, shot) => sum + lengthOf(shot), 0);
  const maps: Blob[] = [];
  for (const shot of draft.shots) {
    for await (const run of draftedRuns(network, picturesOf(shot), pace)) {
      for (const map of run)
        maps.push(new Blob([encode({ ...map, channels: 1, depth: 16 }) as Uint8Array<ArrayBuffer>]));
      onProgress(maps.length / total);
    }
  }
  return { maps, provider: onGpu ? 'WebGPU' : 'WebAssembly', notices };
}
