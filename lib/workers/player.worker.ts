import { expose } from 'comlink';
import { sceneOfCues } from '../codec/cues/frame-cues';
import type { Outline } from '../contour/outline';
import type { StereoSettings } from '../depth/scene';
import { Canvases } from '../image/canvases';
import type { Size } from '../image/geometry';
import { CueTrack } from '../media/web/cue-track';
import { indexVideo } from '../media/web/video-index';
import { layoutOf } from '../stereo/layouts';
import { ViewMaker } from '../stereo/views';
import { draftOf, withBitmaps } from './bitmaps';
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
const canvases = new Canvases();
const maker = new ViewMaker((frame) => track.reader.pictureAt(frame));

const api = inTurn({
  async open(file: Blob | string, name: string): Promise<OpenedStream> {
    const index = await indexVideo(file, name);
    track = await CueTrack.open(index, name);
    return { size: track.size, times: index.times, hasSound: index.hasSound };
  },

  async render(
    frame: number,
    layoutId: string,
    overrides: Partial<StereoSettings>,
    halvings: number,
  ): Promise<PlayerFrame> {
    const layout = layoutOf(layoutId);
    const { cues, warning } = await track.cuesAt(frame);
    const scene = { ...sceneOfCues(cues, track.size, canvases), stereo: { ...cues.stereo, ...overrides } };
    const views = await maker.viewsAt(frame, scene, layout.needsDepth);
    return withBitmaps(layout.compose(draftOf(views, layout.isPixelExact ? 0 : halvings)), {
      stereo: cues.stereo,
      outlines: cues.regions.flatMap(({ outlines }) => outlines),
      warning,
    });
  },
});

export type PlayerWorker = typeof api;
expose(api);
