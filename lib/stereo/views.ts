import { readsPicture, renderDepth } from '../depth/depth-map';
import type { MonocularCues } from '../depth/monocular/cues';
import { CueWindow } from '../depth/monocular/steady-cues';
import { halveScene, type Scene } from '../depth/scene';
import { Canvases } from '../image/canvases';
import type { Size } from '../image/geometry';
import { cropPicture, halfSize, halvePicture, pastePicture, type Picture } from '../image/picture';
import { cropPlane, type Plane } from '../image/plane';
import { withFilledTinted, withWindow } from './overlays';
import { synthesize, VIEWPOINTS, type Eye, type SynthesisOptions } from './synthesis';
import { viewNamed, type RgbdFrame } from './view';

export interface ViewOptions extends Omit<SynthesisOptions, 'view'> {
  readonly cues?: MonocularCues;
  /** The scene's, if it has been rendered already. */
  readonly depth?: Plane;
  readonly canvases?: Canvases;
  /** Tints the pixels that were filled. */
  readonly showsFilled?: boolean;
}

/** All that a layout may show of one frame. Depth and eyes are made on first use. */
export class Views {
  private depthMap?: Plane;
  private readonly eyes: Partial<Record<Eye, Picture>> = {};
  private readonly canvases: Canvases;

  constructor(
    readonly picture: Picture,
    readonly scene: Scene,
    readonly options: ViewOptions = {},
  ) {
    this.canvases = options.canvases ?? new Canvases();
    this.depthMap = options.depth;
  }

  /** The same frame with other options. It draws over the same canvases. */
  with(change: ViewOptions): Views {
    const { picture, scene, options, canvases, depthMap } = this;
    return new Views(picture, scene, { ...options, canvases, depth: depthMap, ...change });
  }

  depth(): Plane {
    const { scene, options, canvases } = this;
    return (this.depthMap ??= renderDepth(
      scene,
      options.cues,
      canvases.plane(`depth ${scene.width}`, scene),
    ));
  }

  /** The same frame with its depth rendered into a plane of the caller's, where it outlasts the scene's masks. */
  withDepthIn(plane: Plane): Views {
    return this.with({ depth: renderDepth(this.scene, this.options.cues, plane) });
  }

  /** Without any bars, so that no disocclusion is filled from them. */
  rgbd(): RgbdFrame {
    const { active } = this.scene;
    const depth = this.depth();
    if (!active) return { picture: this.picture, depth };
    const name = `active ${active.width}`;
    return {
      picture: cropPicture(this.picture, active, this.canvas(name, active)),
      depth: cropPlane(depth, active, this.canvases.plane(name, active)),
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
    const { picture, scene, options, canvases } = this;
    const { active, stereo } = scene;
    const own = this.rgbd();
    const view = viewNamed(`${name} ${picture.width}`, own.picture, canvases);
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
    return this.canvases.picture(name, size);
  }

  /** The same frame with its width and height halved so many times. */
  halved(times = 1): Views {
    if (times === 0) return this;
    const { canvases } = this;
    const size = halfSize(this.picture);
    const name = `draft ${size.width}`;
    const scene = halveScene(this.scene, (index) => canvases.mask(`${name} ${index}`, size));
    const options = { ...this.options, canvases, depth: undefined, others: [] };
    return new Views(halvePicture(this.picture, this.canvas(name, size)), scene, options).halved(times - 1);
  }
}

/** Playback that is short of time reads automatic depth from one frame in so many. */
const HASTY_STEP = 4;

/** Turns the frames of one piece of footage into views. The editor, the player and exports all go through it. */
export class ViewMaker {
  private readonly window = new CueWindow();
  private readonly hastyWindow = new CueWindow(HASTY_STEP);
  private readonly canvases = new Canvases();

  /** `pictureAt` is asked for `frame` last, and before it for at most the frames of its steadying window. */
  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  /** The views, and the pictures that layouts make of them, are valid until the next call. */
  async viewsAt(frame: number, scene: Scene, needsDepth = true, isHasty = false): Promise<Views> {
    let cues: MonocularCues | undefined;
    if (needsDepth && readsPicture(scene)) {
      const firstOfShot = Math.max(0, frame - scene.framesIntoShot);
      const [window, at] = isHasty
        ? [this.hastyWindow, firstOfShot + Math.floor((frame - firstOfShot) / HASTY_STEP)]
        : [this.window, frame];
      // In haste, it does not go back for frames that it has missed.
      for (const missing of window.missingFor(at, isHasty ? at : firstOfShot))
        window.add(missing, await this.pictureAt(isHasty ? frame : missing));
      cues = window.cuesAt(at, firstOfShot);
    }
    return new Views(await this.pictureAt(frame), scene, { cues, canvases: this.canvases });
  }
}
