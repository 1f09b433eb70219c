import type { Scene } from '../depth/scene';
import { using, type Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import { GpuRenderer } from '../stereo/gpu';
import type { Layout } from '../stereo/layout';
import { OtherFrames } from '../stereo/other-frames';
import { ViewMaker, type Views } from '../stereo/views';
import { bitmapOf } from './bitmap';

export interface SceneFootage {
  readonly size: Size;
  readonly frameCount: number;
  frameAt(frame: number): Promise<Frame>;
  sceneAt(frame: number, isHasty?: boolean): Promise<Scene>;
}

type Needs = Pick<Layout, 'needsDepth' | 'showsEyes'>;

/** A draft at a size halved so many times, or the picture as an export makes it. */
export type Quality = number | 'final';

/** Makes the pictures of the editor's preview and of the player. Its callers release the views that it gives. */
export class Renderer {
  readonly others: OtherFrames;
  private readonly maker: ViewMaker;
  private gpu = GpuRenderer.open();
  private interruptions = 0;
  private lastFrame?: number;

  constructor(private readonly frames: SceneFootage) {
    this.maker = new ViewMaker((frame) => frames.frameAt(frame));
    this.others = new OtherFrames(frames.size);
  }

  /** Makes a final picture under way give up. */
  interrupt(): void {
    this.interruptions++;
  }

  /** With its depth just as an export has it. */
  async exactAt(frame: number): Promise<Views> {
    return this.maker.viewsAt(frame, await this.frames.sceneAt(frame));
  }

  /** Undefined if it was interrupted. */
  async viewsAt(
    frame: number,
    quality: Quality,
    { needsDepth, showsEyes }: Needs,
  ): Promise<Views | undefined> {
    const isMoving = frame !== this.lastFrame;
    this.lastFrame = frame;
    if (quality !== 'final') {
      const scene = await this.frames.sceneAt(frame, true);
      return (await this.maker.viewsAt(frame, scene, needsDepth, quality > 0 && isMoving)).with({
        effort: 'draft',
      });
    }
    if (!showsEyes) return this.exactAt(frame);
    const { others, frames, interruptions } = this;
    const { framesIntoShot } = await frames.sceneAt(frame, true);
    for (const other of others.wantedBy(frame, framesIntoShot, frames.frameCount).sort((a, b) => a - b)) {
      if (others.has(other)) continue;
      using(await this.exactAt(other), (views) =>
        others.offer(other, () => views.rgbd(), views.scene.framesIntoShot),
      );
      // Lets in the page's messages.
      await new Promise((resolve) => setTimeout(resolve));
      if (interruptions !== this.interruptions) return undefined;
    }
    return (await this.exactAt(frame)).with({
      effort: 'fine',
      others: others.of(frame, framesIntoShot),
    });
  }

  /** By the GPU if it is a draft of a layout that the GPU knows, and otherwise by `compose`. */
  bitmapsOf(
    views: Views,
    compose: () => Frame[],
    layoutId: string,
    viewpoint?: number,
  ): Promise<ImageBitmap[]> {
    try {
      const drawn = views.options.effort === 'draft' && this.gpu?.render(views, layoutId, viewpoint);
      if (drawn) return Promise.resolve(drawn);
    } catch (error) {
      console.warn('Drawing goes on without the GPU.', error);
      this.gpu = undefined;
    }
    return Promise.all(compose().map(bitmapOf));
  }
}
