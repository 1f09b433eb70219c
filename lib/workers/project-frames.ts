import { DissolveEnds } from '../depth/dissolve';
import { HintReader } from '../depth/monocular/hint-reader';
import type { DepthMap } from '../depth/pixels';
import type { Scene } from '../depth/scene';
import { GROUND_REACH } from '../depth/steady-ground';
import type { Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { DepthReader } from '../media/depth-reader';
import { NotDraftedError, servedMaps } from '../media/web/stored-maps';
import { indexVideo, type VideoIndex } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { Assets } from '../project/assets';
import { shotAt, type ImportedDepth, type Project } from '../project/document';
import type { MaskTexts } from '../project/mask-library';
import { maskAt, sceneAt, type SceneInputs } from '../project/scene-at';
import { trackedSpanAt, type Tracked } from '../project/tracks';
import { RecentMap } from '../recent-map';
import type { SceneFootage } from './renderer';

export interface ProjectSource {
  readonly project: Project;
  readonly projectUrl: string;
  readonly proxyUrl: string;
  readonly depthsUrl: string;
  readonly camera: string;
}

/** The project as it now is, with the masks that the worker has not had yet. */
export interface ProjectUpdate {
  readonly project: Project;
  readonly masks: MaskTexts;
  /** False if nothing has changed but settings that depth does not depend on. */
  readonly changesDepth: boolean;
}

export type TrackedOn = SceneInputs['trackedOn'];

/** A worker's copy of the open project. */
export class ProjectFrames implements SceneFootage {
  project: Project;
  readonly size: Size;
  readonly frameCount: number;
  private readonly depths: DepthReader<ImportedDepth>;
  private readonly assets: Assets;
  private readonly hints = new HintReader((frame) => this.frameAt(frame));
  /** Exact ones, and hasty ones. */
  private readonly dissolveEnds = [new DissolveEnds(), new DissolveEnds()];
  /** Those of the latest frames, which a slider and the ground's samples ask for again and again. */
  private readonly tracked = new RecentMap<string, Tracked[]>(GROUND_REACH + 1);

  private constructor(
    { project, depthsUrl, camera }: ProjectSource,
    readonly index: VideoIndex,
    readonly video: WebVideo,
    private readonly askPage: TrackedOn,
  ) {
    this.project = project;
    this.size = project.footage;
    this.frameCount = project.footage.frameCount;
    this.depths = new DepthReader((depth) => servedMaps(depthsUrl, depth), this.size, video.source.pictureAt);
    this.assets = new Assets({ camera });
  }

  static async open(source: ProjectSource, trackedOn: TrackedOn): Promise<ProjectFrames> {
    const index = await indexVideo(source.proxyUrl, 'The footage');
    return new ProjectFrames(source, index, await WebVideo.open(index, source.project.footage), trackedOn);
  }

  update({ project, masks, changesDepth }: ProjectUpdate): void {
    this.project = project;
    this.assets.masks.addTexts(masks);
    if (changesDepth) for (const cache of [this.tracked, ...this.dissolveEnds]) cache.clear();
  }

  frameAt(frame: number): Promise<Frame> {
    return this.video.source.frameAt(frame);
  }

  pictureAt(frame: number): Promise<Picture> {
    return this.video.source.pictureAt(frame);
  }

  /** A scene that `isHasty` has its depth map fitted to the picture only roughly. */
  sceneAt(frame: number, isHasty = false): Promise<Scene> {
    return sceneAt(this.project, frame, {
      assets: this.assets,
      hints: this.hints,
      dissolveEnds: this.dissolveEnds[Number(isHasty)],
      trackedOn: (spans, at) => this.trackedOn(spans, at),
      pictureAt: (at) => this.pictureAt(at),
      importedMapAt: (imported, at, wantsHasty = isHasty) => this.mapAt(imported, at, wantsHasty),
    });
  }

  /** Of all the shot's regions, hidden ones too. */
  async masksAt(frame: number): Promise<Mask[]> {
    const { regions } = shotAt(this.project, frame);
    const tracked = await this.trackedOn(
      regions.flatMap((region) => trackedSpanAt(region, frame) ?? []),
      frame,
    );
    return regions.flatMap(
      (region) =>
        maskAt(
          region,
          frame,
          this.assets.masks,
          tracked.find(({ span }) => span === trackedSpanAt(region, frame)),
        ) ?? [],
    );
  }

  /** Undefined if it has not been drafted yet. */
  mapAt(imported: ImportedDepth, frame: number, isHasty: boolean): Promise<DepthMap | undefined> {
    return this.depths.mapAt(imported, frame, isHasty).catch((error: unknown) => {
      if (error instanceof NotDraftedError) return undefined;
      throw error;
    });
  }

  private async trackedOn(spans: readonly string[], frame: number): Promise<Tracked[]> {
    const key = `${frame} ${spans.join()}`;
    const masks = this.tracked.get(key) ?? (await this.askPage(spans, frame));
    return this.tracked.keep(key, masks);
  }
}
