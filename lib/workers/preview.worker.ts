import { expose, transfer } from 'comlink';
import { readMap, type MapReading } from '../authoring/map-reading';
import { shapesOf, withControlPoints, type RegionShape } from '../authoring/shapes';
import { viewModeOf } from '../authoring/view-modes';
import { readsPixels } from '../depth/depth-map';
import { withPicture } from '../image/convert';
import type { Point } from '../image/geometry';
import { lumaOfPicture } from '../image/luma';
import { importedDepthAt, shotAt } from '../project/document';
import { histogramOf } from '../stereo/comfort/reading';
import { screenOf } from '../stereo/comfort/screens';
import type { Views } from '../stereo/views';
import { ProjectFrames, type ProjectSource, type ProjectUpdate, type TrackedOn } from './project-frames';
import { Renderer, type Quality } from './renderer';
import { inTurn } from './serial';

/** How the artist has asked to see a frame. */
export interface Look {
  readonly viewMode: string;
  /** In a mode that follows the pointer. */
  readonly viewpoint?: number;
  readonly showsFilled: boolean;
  /** With it, the shapes come with their control points. */
  readonly pointTolerance?: number;
}

export interface PreviewFrame {
  readonly bitmaps: ImageBitmap[];
  readonly shapes: RegionShape[];
  /** Of its depth, if the mode needed that. */
  readonly histogram?: readonly number[];
  /** The final picture would be better. */
  readonly isDraft: boolean;
  readonly isDecodedByServer: boolean;
  /** Its map has not been drafted yet. */
  readonly awaitsMap: boolean;
}

let frames: ProjectFrames;
let renderer: Renderer;
/** The last frame rendered. Views that were made without depth lack the hints for it. */
let latest: { frame: number; views?: Views; hasDepth?: boolean } | undefined;

const api = {
  interrupt: (): void => renderer.interrupt(),

  ...inTurn({
    async open(
      source: ProjectSource,
      trackedOn: TrackedOn,
    ): Promise<{ times: readonly number[]; hasSound: boolean }> {
      frames = await ProjectFrames.open(source, trackedOn);
      renderer = new Renderer(frames);
      return { times: frames.index.times, hasSound: frames.index.hasSound };
    },

    async render(
      frame: number,
      quality: Quality,
      look: Look,
      update?: ProjectUpdate,
    ): Promise<PreviewFrame | undefined> {
      const { viewMode, viewpoint, showsFilled, pointTolerance } = look;
      if (update) frames.update(update);
      if (update?.changesDepth) renderer.others.forget();
      const mode = viewModeOf(viewMode);
      latest?.views?.release();
      latest = { frame };
      const whole = (await renderer.viewsAt(frame, quality, { ...mode, showsEyes: mode.isStereo }))?.with({
        showsFilled,
      });
      if (!whole) return undefined;
      latest = { frame, views: whole, hasDepth: mode.needsDepth };
      const shot = shotAt(frames.project, frame);
      const plain = shapesOf(whole.scene, shot);
      const shapes =
        pointTolerance === undefined
          ? plain
          : withControlPoints(plain, withPicture(whole.source, lumaOfPicture), pointTolerance);
      const views = whole.halved(quality === 'final' ? 0 : quality);
      const setting = { shot, viewpoint, screen: screenOf(frames.project.screen) };
      const bitmaps = await renderer.bitmapsOf(views, () => mode.compose(views, setting), mode.id, viewpoint);
      return transfer(
        {
          bitmaps,
          shapes,
          histogram: mode.needsDepth ? histogramOf(views.depth()) : undefined,
          isDraft:
            quality !== 'final' && (mode.isStereo || (mode.needsDepth && whole.scene.pixels !== undefined)),
          isDecodedByServer: frames.video.isDecodedByServer,
          awaitsMap:
            readsPixels(whole.scene) &&
            !whole.scene.pixels &&
            importedDepthAt(frames.project, frame) !== undefined,
        },
        bitmaps,
      );
    },

    /** `label` is that of the region which is the subject. */
    async readMap(frame: number, label: number): Promise<MapReading | undefined> {
      const imported = importedDepthAt(frames.project, frame);
      const map = imported && (await frames.mapAt(imported, frame, true));
      const regions = map && label > 0 ? (await frames.sceneAt(frame, true)).regions : [];
      return map && readMap(map, regions.find((region) => region.label === label)?.mask);
    },

    async depthAt({ x, y }: Point): Promise<number | undefined> {
      if (!latest) return undefined;
      if (!latest.hasDepth) {
        const views = await renderer.exactAt(latest.frame);
        latest.views?.release();
        latest = { frame: latest.frame, views, hasDepth: true };
      }
      return latest.views?.depth().data[y * frames.size.width + x];
    },
  }),
};

export type PreviewWorker = typeof api;
expose(api);
