import { HintReader } from '../depth/monocular/hint-reader';
import type { DepthMap } from '../depth/pixels';
import type { Scene } from '../depth/scene';
import type { Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import type { Picture } from '../image/picture';
import { DepthReader } from '../media/depth-reader';
import { NotDraftedError, servedMaps } from '../media/web/stored-maps';
import { indexVideo, type VideoIndex } from '../media/web/video-index';
import { WebVideo } from '../media/web/web-video';
import { Assets } from '../project/assets';
import type { ImportedDepth, Project } from '../project/document';
import type { MaskTexts } from '../project/mask-library';
import { sceneAt, type SceneInputs } from '../project/scene-at';
import type { Tracked } from '../project/tracks';
import type { SceneFootage } from './renderer';

export interface ProjectSource {
  readonly project: Project;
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
  /** The latest frame's, which a slider asks for again and again. */
  private tracked?: { key: string; masks: Tracked[] };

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
    if (changesDepth) this.tracked = undefined;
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
      trackedOn: (spans, at) => this.trackedOn(spans, at),
      pictureAt: (at) => this.pictureAt(at),
      importedMapAt: (imported, at, wantsHasty = isHasty) => this.mapAt(imported, at, wantsHasty),
    });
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
    if (this.tracked?.key !== key) this.tracked = { key, masks: await this.askPage(spans, frame) };
    return this.tracked.masks;
  }
}
