import { expose, transfer } from 'comlink';
import { sceneOfCues } from '../codec/cues/frame-cues';
import type { Outline } from '../contour/outline';
import type { StereoSettings } from '../depth/scene';
import { Canvases } from '../image/canvases';
import type { Size } from '../image/geometry';
import { CueTrack } from '../media/web/cue-track';
import { indexVideo } from '../media/web/video-index';
import { layoutOf } from '../stereo/layouts';
import { Renderer, type Quality } from './renderer';
import { inTurn } from './serial';

export interface OpenedStream {
  readonly size: Size;
  readonly times: readonly number[];
  readonly hasSound: boolean;
}

export interface PlayerFrame {
  readonly bitmaps: ImageBitmap[];
  /** As the artist set it, before the viewer's changes. */
  readonly stereo: StereoSettings;
  /** Of all regions, as they were decoded. */
  readonly outlines: readonly Outline[];
  readonly warning?: string;
}

let track: CueTrack;
let renderer: Renderer;
let overrides: Partial<StereoSettings> = {};
const canvases = new Canvases();

const api = {
  interrupt: (): void => renderer.interrupt(),

  ...inTurn({
    async open(file: Blob | string, name: string): Promise<OpenedStream> {
      const index = await indexVideo(file, name);
      track = await CueTrack.open(index, name);
      renderer = new Renderer({
        size: track.size,
        frameCount: index.times.length - 1,
        pictureAt: (frame) => track.reader.pictureAt(frame),
        async sceneAt(frame) {
          const { cues } = await track.cuesAt(frame);
          return { ...sceneOfCues(cues, track.size, canvases), stereo: { ...cues.stereo, ...overrides } };
        },
      });
      return { size: track.size, times: index.times, hasSound: index.hasSound };
    },

    async render(
      frame: number,
      quality: Quality,
      layoutId: string,
      changed: Partial<StereoSettings>,
    ): Promise<PlayerFrame | undefined> {
      overrides = changed;
      const layout = layoutOf(layoutId);
      const { cues, warning } = await track.cuesAt(frame);
      const whole = await renderer.viewsAt(frame, quality, layout.needsDepth);
      if (!whole) return undefined;
      const views = whole.halved(quality === 'final' || layout.isPixelExact ? 0 : quality);
      const bitmaps = await renderer.bitmapsOf(views, () => layout.compose(views), layoutId);
      return transfer(
        { bitmaps, stereo: cues.stereo, outlines: cues.regions.flatMap(({ outlines }) => outlines), warning },
        bitmaps,
      );
    },
  }),
};

export type PlayerWorker = typeof api;
expose(api);
