import { expose, proxy, transfer, wrap } from 'comlink';
import { sceneOfCues } from '../codec/cues/frame-cues';
import type { Outline } from '../contour/outline';
import { halveScene, stereoParams, type Scene, type StereoSettings } from '../depth/scene';
import { BufferPool } from '../image/buffer-pool';
import { halved } from '../image/convert';
import { using } from '../image/frame';
import { clamp, type Size } from '../image/geometry';
import type { CueDecoder } from '../media/web/cue-decoder';
import { CueTrack } from '../media/web/cue-track';
import { FLAT_NOTES, flatLayoutFor } from '../media/web/flat-playback';
import { indexVideo } from '../media/web/video-index';
import { layoutOf } from '../stereo/layouts';
import { ViewMaker, type Views } from '../stereo/views';
import { Renderer, type Quality } from './renderer';
import { inTurn } from './serial';

export interface OpenedStream {
  readonly size: Size;
  readonly times: readonly number[];
  readonly hasSound: boolean;
}

/** The viewer's changes. They are relative, so that each shot keeps its own share of the depth, and fades stay flat. */
export interface Adjustment {
  /** What the parallax is multiplied by. */
  readonly depth: number;
  /** What is added to the convergence. */
  readonly distance: number;
}

export interface PlayerFrame {
  readonly bitmaps: ImageBitmap[];
  /** With the viewer's changes. */
  readonly stereo: StereoSettings;
  /** Of all regions, as they were decoded. */
  readonly outlines: readonly Outline[];
  /** Why it is flat, if it is. */
  readonly warning?: string;
}

// Outlines take as long to decode as a frame takes to draw, so they get a core of their own.
const RemoteDecoder = wrap<typeof CueDecoder>(
  new Worker(new URL('./cues.worker.ts', import.meta.url), { type: 'module' }),
);
let track: CueTrack;
let renderer: Renderer;
let adjustment: Adjustment;
let lastFrame = Infinity;
const buffers = new BufferPool();

const halfMaker = new ViewMaker(async (frame) => using(await track.video.source.frameAt(frame), halved));

function adjusted({ parallax, convergence, leftWindow, rightWindow }: StereoSettings): StereoSettings {
  const { depth, distance } = adjustment;
  return {
    parallax: Math.min(depth * parallax, stereoParams.parallax.max),
    convergence: clamp(convergence + distance, 0, 1),
    leftWindow: depth * leftWindow,
    rightWindow: depth * rightWindow,
  };
}

async function sceneAt(frame: number): Promise<Scene> {
  const { cues } = await track.cuesAt(frame);
  return { ...sceneOfCues(cues, track.size, buffers), stereo: adjusted(cues.stereo) };
}

/** For playback that is short of time. The whole picture is never made. */
async function halfViewsAt(frame: number, needsDepth: boolean): Promise<Views> {
  const scene = halveScene(await sceneAt(frame));
  return (await halfMaker.viewsAt(frame, scene, needsDepth, true)).with({ effort: 'draft' });
}

const api = {
  interrupt: (): void => renderer.interrupt(),

  ...inTurn({
    /** `isServed` if the address is on Relievo's own server, which decodes what the browser cannot. */
    async open(file: Blob | string, name: string, isServed: boolean): Promise<OpenedStream> {
      const found = await indexVideo(file, name);
      const index = isServed ? found : { ...found, url: undefined };
      track = await CueTrack.open(index, name, (size, lumaAt) => new RemoteDecoder(size, proxy(lumaAt)));
      renderer = new Renderer({
        size: track.size,
        frameCount: index.times.length - 1,
        frameAt: track.video.source.frameAt,
        sceneAt,
      });
      return { size: track.size, times: index.times, hasSound: index.hasSound };
    },

    async render(
      frame: number,
      quality: Quality,
      layoutId: string,
      changed: Adjustment,
    ): Promise<PlayerFrame | undefined> {
      adjustment = changed;
      const { cues, cause } = await track.cuesAt(frame);
      const warning = cause && FLAT_NOTES[cause];
      const layout = cause ? flatLayoutFor(layoutOf(layoutId)) : layoutOf(layoutId);
      // A frame that will not decode is reported when it is asked for.
      if (frame > lastFrame && quality !== 'final') await track.prepareNext().catch(() => undefined);
      lastFrame = frame;
      const views =
        quality === 'final' || quality === 0 || layout.isPixelExact
          ? await renderer.viewsAt(frame, quality, layout)
          : (await halfViewsAt(frame, layout.needsDepth)).halved(quality - 1);
      if (!views) return undefined;
      const bitmaps = await using(views, () =>
        renderer.bitmapsOf(views, () => layout.compose(views), layout.id),
      );
      return transfer(
        {
          bitmaps,
          stereo: adjusted(cues.stereo),
          outlines: cues.regions.flatMap(({ outlines }) => outlines),
          warning,
        },
        bitmaps,
      );
    },
  }),
};

export type PlayerWorker = typeof api;
expose(api);
