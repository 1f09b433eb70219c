import { readsPicture, renderDepth } from '../depth/depth-map';
import { HintReader } from '../depth/monocular/hint-reader';
import type { MonocularHints } from '../depth/monocular/hints';
import { halveScene, type Scene } from '../depth/scene';
import { converted, halved } from '../image/convert';
import { cloneFrame, copyPixels, Frame, holding, planeIn, using, type Held } from '../image/frame';
import type { Box, Size } from '../image/geometry';
import { halfSize } from '../image/picture';
import type { FormatName } from '../image/pixel-formats';
import type { Plane } from '../image/plane';
import { drawCaption, parallaxOver, type Caption } from './captions';
import { drawSideBars, drawWindow, tintFilled } from './overlays';
import { withSoftEdgesSettled } from './soft';
import { displacementOf, synthesize, VIEWPOINTS, type Eye, type SynthesisOptions } from './synthesis';
import { View, type RgbdFrame } from './view';

/** The part of each view that is shown, in the middle of it. What lies beside it is made up. */
export type Crop = Box;

export interface ViewOptions extends SynthesisOptions {
  readonly hints?: MonocularHints;
  readonly caption?: Caption;
  readonly crop?: Crop;
}

/** What all the `Views` of one frame at one size share. */
interface Parts {
  readonly source: Frame;
  colours?: Frame;
  rgb?: Frame;
  depth?: Frame;
  rgbd?: RgbdFrame;
}

/** The frames that are released together. */
interface Holdings {
  holders: number;
  readonly frames: Frame[];
}

/**
 * All that a layout may show of one frame. Its colours and depth are made on first use. Every frame that it gives is its own,
 * and lasts until it is released. The views made from it, by `with` and `halved`, are released with it.
 */
export class Views implements Held {
  private constructor(
    readonly scene: Scene,
    readonly options: ViewOptions,
    private readonly parts: Parts,
    private readonly holdings: Holdings,
  ) {}

  /** It retains `source`, which is in any colour format, and `depth`, if the scene's has been rendered already. */
  static of(source: Frame, scene: Scene, options: ViewOptions = {}, depth?: Frame): Views {
    const frames = (depth ? [source, depth] : [source]).map((frame) => frame.retain());
    return new Views(scene, options, { source, depth }, { holders: 1, frames });
  }

  /** The picture as it came. */
  get source(): Frame {
    return this.parts.source;
  }

  /** Of each view, as it is shown. */
  get size(): Size {
    const { width, height } = this.options.crop ?? this.source;
    return { width, height };
  }

  retain(): this {
    this.holdings.holders++;
    return this;
  }

  release(): void {
    if (--this.holdings.holders === 0) for (const frame of this.holdings.frames) frame.release();
  }

  with(change: ViewOptions): Views {
    return new Views(this.scene, { ...this.options, ...change }, this.parts, this.holdings);
  }

  /** The picture in the format of synthesis. */
  colours(): Frame {
    return (this.parts.colours ??= this.unbroken('xv30le'));
  }

  rgb(): Frame {
    return (this.parts.rgb ??= this.unbroken('rgba'));
  }

  /** Once this is made, the scene's masks and map are no longer needed for the eyes. */
  depthFrame(): Frame {
    if (!this.parts.depth) {
      const depth = this.canvas(this.scene, 'grayf32le');
      renderDepth(this.scene, this.options.hints, planeIn(depth));
      this.parts.depth = depth;
    }
    return this.parts.depth;
  }

  depth(): Plane {
    return planeIn(this.depthFrame());
  }

  /** Ready to be warped to an eye, and without any bars, so that no disocclusion is filled from them. */
  rgbd(): RgbdFrame {
    return (this.parts.rgbd ??= this.settledFor(VIEWPOINTS.right, (frame) => this.hold(frame)));
  }

  /** The depth that is warped by, over the whole frame. */
  settledDepth(): Frame {
    const { active, pixels } = this.scene;
    if (!pixels) return this.depthFrame();
    if (!active) return this.rgbd().depth;
    const whole = this.hold(cloneFrame(this.depthFrame()));
    copyPixels(this.rgbd().depth, whole.window(active));
    return whole;
  }

  eye(eye: Eye): Frame {
    return drawWindow(this.viewFrom(VIEWPOINTS[eye]), eye, this.scene.stereo, this.shownArea());
  }

  /** Both together take less time than one after the other. */
  eyes(): [left: Frame, right: Frame] {
    const { stereo } = this.scene;
    const active = this.shownArea();
    const left = this.canvas();
    const right = this.canvas();
    this.draw(VIEWPOINTS.left, [left, right]);
    return [drawWindow(left, 'left', stereo, active), drawWindow(right, 'right', stereo, active)];
  }

  /** It is drawn over `target`. */
  viewFrom(viewpoint: number, target = this.canvas()): Frame {
    this.draw(viewpoint, [target]);
    return target;
  }

  /** A frame for a layout to draw over. */
  canvas(size = this.size, format: FormatName = 'xv30le'): Frame {
    return this.hold(Frame.allocate(format, size));
  }

  /** The same frame with its width and height halved so many times. */
  halved(times = 1): Views {
    if (times === 0) return this;
    const parts = { source: this.hold(halved(this.source)) };
    const { crop } = this.options;
    const half = crop && { left: crop.left >> 1, top: crop.top >> 1, ...halfSize(crop) };
    return new Views(
      halveScene(this.scene),
      { ...this.options, others: [], crop: half },
      parts,
      this.holdings,
    ).halved(times - 1);
  }

  /** What a view shows between any bars at its sides. A pillarbox is not cropped, so it grows over the strips. */
  private shownArea(): Box | undefined {
    const { active } = this.scene;
    const { crop } = this.options;
    return active && crop ? { ...active, width: Math.max(0, active.width - 2 * crop.left) } : active;
  }

  private draw(viewpoint: number, targets: readonly Frame[]): void {
    const { caption, crop } = this.options;
    if (crop) {
      holding((hold) => {
        const wholes = targets.map(() => hold(Frame.allocate('xv30le', this.source)));
        this.drawWhole(viewpoint, wholes);
        wholes.forEach((whole, index) =>
          drawSideBars(copyPixels(whole.window(crop), targets[index]), this.shownArea()),
        );
      });
    } else this.drawWhole(viewpoint, targets);
    if (!caption) return;
    const parallax = parallaxOver(caption, this.depth(), this.scene.stereo, crop);
    targets.forEach((target, index) =>
      drawCaption(target, caption, parallax, index === 0 ? viewpoint : -viewpoint),
    );
  }

  private drawWhole(viewpoint: number, targets: readonly Frame[]): void {
    const { active, pixels, stereo, width } = this.scene;
    const isAsItCame = this.options.effort === 'draft' && !active && !pixels;
    // Parallax is a share of the whole frame's width.
    const parallax = active ? (stereo.parallax * width) / active.width : stereo.parallax;
    holding((hold) => {
      const own = isAsItCame
        ? { colours: this.source, depth: this.depthFrame() }
        : pixels && Math.abs(viewpoint) > VIEWPOINTS.right
          ? this.settledFor(viewpoint, hold)
          : this.rgbd();
      const views = targets.map((target) => hold(active ? View.allocate(active) : View.over(target)));
      synthesize(own, { ...stereo, parallax }, viewpoint, views, this.options);
      views.forEach((view, index) => {
        if (this.options.showsFilled) tintFilled(view);
        if (active) copyPixels(view.colours, copyPixels(this.colours(), targets[index]).window(active));
      });
    });
  }

  /** Only a map can have soft edges. */
  private settledFor(viewpoint: number, hold: (frame: Frame) => Frame): RgbdFrame {
    const { active, pixels, stereo } = this.scene;
    const inside = (frame: Frame): Frame => (active ? hold(cloneFrame(frame.window(active))) : frame);
    const own = { colours: inside(this.colours()), depth: inside(this.depthFrame()) };
    if (!pixels) return own;
    const settled = withSoftEdgesSettled(
      own,
      Math.abs(displacementOf(this.depthFrame(), stereo, viewpoint).gain),
    );
    hold(settled.depth);
    return settled;
  }

  private unbroken(format: FormatName): Frame {
    const frame = this.hold(converted(this.source, format));
    return frame.planes[0].stride === 4 * frame.width ? frame : this.hold(cloneFrame(frame));
  }

  private hold(frame: Frame): Frame {
    if (this.holdings.holders === 0) throw new Error('These views have been released.');
    this.holdings.frames.push(frame);
    return frame;
  }
}

/** Turns the frames of one piece of footage into views. The editor, the player and exports all go through it. */
export class ViewMaker {
  private readonly hints: HintReader;

  /** `frameAt` is asked for `frame` last, and before it for at most the frames of its steadying window. */
  constructor(private readonly frameAt: (frame: number) => Frame | Promise<Frame>) {
    this.hints = new HintReader(frameAt);
  }

  async viewsAt(frame: number, scene: Scene, needsDepth = true, isHasty = false): Promise<Views> {
    const hints =
      needsDepth && readsPicture(scene)
        ? await this.hints.hintsAt(frame, scene.framesIntoShot, isHasty)
        : undefined;
    return using(await this.frameAt(frame), (source) => Views.of(source, scene, { hints }));
  }
}
