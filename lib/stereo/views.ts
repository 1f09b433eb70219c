import { readsPicture, renderDepth } from '../depth/depth-map';
import { HintReader } from '../depth/monocular/hint-reader';
import type { MonocularHints } from '../depth/monocular/hints';
import { halveScene, type Scene } from '../depth/scene';
import { BufferPool } from '../image/buffer-pool';
import type { Size } from '../image/geometry';
import { cropPicture, halfSize, halvePicture, pastePicture, type Picture } from '../image/picture';
import { cropPlane, type Plane } from '../image/plane';
import { withFilledTinted, withWindow } from './overlays';
import { synthesize, VIEWPOINTS, type Eye, type SynthesisOptions } from './synthesis';
import { viewNamed, type RgbdFrame } from './view';

export interface ViewOptions extends Omit<SynthesisOptions, 'view'> {
  readonly hints?: MonocularHints;
  /** The scene's, if it has been rendered already. */
  readonly depth?: Plane;
  readonly buffers?: BufferPool;
  /** Tints the pixels that were filled. */
  readonly showsFilled?: boolean;
}

/** All that a layout may show of one frame. Depth and eyes are made on first use. */
export class Views {
  private depthMap?: Plane;
  private readonly eyes: Partial<Record<Eye, Picture>> = {};
  private readonly buffers: BufferPool;

  constructor(
    readonly picture: Picture,
    readonly scene: Scene,
    readonly options: ViewOptions = {},
  ) {
    this.buffers = options.buffers ?? new BufferPool();
    this.depthMap = options.depth;
  }

  /** The same frame with other options. It draws over the same canvases. */
  with(change: ViewOptions): Views {
    const { picture, scene, options, buffers, depthMap } = this;
    return new Views(picture, scene, { ...options, buffers, depth: depthMap, ...change });
  }

  depth(): Plane {
    const { scene, options, buffers } = this;
    return (this.depthMap ??= renderDepth(
      scene,
      options.hints,
      buffers.plane(`depth ${scene.width}`, scene),
    ));
  }

  /** The same frame with its depth rendered into a plane of the caller's, where it outlasts the scene's masks. */
  withDepthIn(plane: Plane): Views {
    return this.with({ depth: renderDepth(this.scene, this.options.hints, plane) });
  }

  /** Without any bars, so that no disocclusion is filled from them. */
  rgbd(): RgbdFrame {
    const { active } = this.scene;
    const depth = this.depth();
    if (!active) return { picture: this.picture, depth };
    const name = `active ${active.width}`;
    return {
      picture: cropPicture(this.picture, active, this.canvas(name, active)),
      depth: cropPlane(depth, active, this.buffers.plane(name, active)),
    };
  }

  eye(eye: Eye): Picture {
    return (this.eyes[eye] ??= withWindow(
      this.viewFrom(VIEWPOINTS[eye], eye),
      eye,
      this.scene.stereo,
      this.scene.active,
    ));
  }

  /** It is valid until the next view of the same `name`. */
  viewFrom(viewpoint: number, name = 'any view'): Picture {
    const { picture, scene, options, buffers } = this;
    const { active, stereo } = scene;
    const own = this.rgbd();
    const view = viewNamed(`${name} ${picture.width}`, own.picture, buffers);
    // Parallax is a share of the whole frame's width.
    const parallax = active ? (stereo.parallax * picture.width) / active.width : stereo.parallax;
    synthesize(own, { ...stereo, parallax }, viewpoint, { ...options, view });
    if (options.showsFilled) withFilledTinted(view);
    if (!active) return view.picture;
    const framed = this.canvas(`framed ${name} ${picture.width}`);
    framed.data.set(picture.data);
    pastePicture(framed, view.picture, active.left, active.top);
    return framed;
  }

  /** A picture for a layout to draw over. */
  canvas(name: string, size: Size = this.picture): Picture {
    return this.buffers.picture(name, size);
  }

  /** The same frame with its width and height halved so many times. */
  halved(times = 1): Views {
    if (times === 0) return this;
    const { buffers } = this;
    const size = halfSize(this.picture);
    const name = `draft ${size.width}`;
    const scene = halveScene(this.scene, (index) => buffers.mask(`${name} ${index}`, size));
    const options = { ...this.options, buffers, depth: undefined, others: [] };
    return new Views(halvePicture(this.picture, this.canvas(name, size)), scene, options).halved(times - 1);
  }
}

/** Turns the frames of one piece of footage into views. The editor, the player and exports all go through it. */
export class ViewMaker {
  private readonly hints: HintReader;
  private readonly buffers = new BufferPool();

  /** `pictureAt` is asked for `frame` last, and before it for at most the frames of its steadying window. */
  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {
    this.hints = new HintReader(pictureAt);
  }

  /** The views, and the pictures that layouts make of them, are valid until the next call. */
  async viewsAt(frame: number, scene: Scene, needsDepth = true, isHasty = false): Promise<Views> {
    const hints =
      needsDepth && readsPicture(scene)
        ? await this.hints.hintsAt(frame, scene.framesIntoShot, isHasty)
        : undefined;
    return new Views(await this.pictureAt(frame), scene, { hints, buffers: this.buffers });
  }
}
