import { expose } from 'comlink';
import { readsPixels } from '../depth/depth-map';
import type { Scene } from '../depth/scene';
import { shapesOf, withControlPoints, type RegionShape } from '../editor/shapes';
import { viewModeOf } from '../editor/view-modes';
import type { Point, Size } from '../image/geometry';
import { lumaOfPicture } from '../image/luma';
import { DepthProxies } from '../media/web/depth-proxies';
import { FrameReader } from '../media/web/frame-reader';
import { indexVideo } from '../media/web/video-index';
import { importedDepthAt, shotAt, type Project } from '../project/document';
import { Assets } from '../project/assets';
import type { MaskTexts } from '../project/mask-library';
import type { Tracked } from '../project/tracks';
import { sceneAt } from '../project/scene-at';
import { ViewMaker, type Views } from '../stereo/views';
import { draftOf, withBitmaps } from './bitmaps';
import { inTurn } from './serial';

export interface Preview {
  readonly bitmaps: ImageBitmap[];
  readonly shapes: RegionShape[];
}

let reader: FrameReader;
let depths: DepthProxies;
let project: Project;
let assets: Assets;
const maker = new ViewMaker((frame) => reader.pictureAt(frame));
/** The last frame rendered, with its depth once the pointer has asked for that. */
let latest: { frame: number; scene: Scene; withDepth?: Views } | undefined;

const api = inTurn({
  async open(
    proxyUrl: string,
    depthsUrl: string,
    size: Size,
    camera: string,
  ): Promise<{ times: readonly number[]; hasSound: boolean }> {
    depths = new DepthProxies(depthsUrl, size);
    assets = new Assets({ camera });
    const index = await indexVideo(proxyUrl, 'The footage');
    reader = await FrameReader.open(index, size);
    return { times: index.times, hasSound: index.hasSound };
  },

  update(changed: Project, newMasks: MaskTexts, newTracked: readonly Tracked[]): void {
    project = changed;
    assets.masks.addTexts(newMasks);
    for (const tracked of newTracked) assets.tracks.add(tracked);
  },

  /** With a `pointTolerance`, the shapes come with their control points. */
  async render(frame: number, modeId: string, halvings: number, pointTolerance?: number): Promise<Preview> {
    const mode = viewModeOf(modeId);
    const shot = shotAt(project, frame);
    const [modelled, imported] = [sceneAt(project, frame, assets), importedDepthAt(project, frame)];
    const scene =
      imported && readsPixels(modelled)
        ? { ...modelled, pixels: await depths.mapAt(imported, frame) }
        : modelled;
    const views = await maker.viewsAt(frame, scene, mode.needsDepth);
    latest = { frame, scene, withDepth: mode.needsDepth ? views : undefined };
    const plain = shapesOf(scene, shot);
    const shapes =
      pointTolerance === undefined
        ? plain
        : withControlPoints(plain, lumaOfPicture(views.picture), pointTolerance);
    return withBitmaps(mode.compose(draftOf(views, halvings), shot), { shapes });
  },

  async depthAt({ x, y }: Point): Promise<number | undefined> {
    if (!latest) return undefined;
    latest.withDepth ??= await maker.viewsAt(latest.frame, latest.scene);
    return latest.withDepth.depth().data[y * latest.scene.width + x];
  },
});

export type PreviewWorker = typeof api;
expose(api);
