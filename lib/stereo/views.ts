import { readsPicture, renderDepth } from '../depth/depth-map';
import type { MonocularCues } from '../depth/monocular/cues';
import { CueWindow } from '../depth/monocular/steady-cues';
import { halveScene, type Scene } from '../depth/scene';
import { Canvases } from '../image/canvases';
import type { Size } from '../image/geometry';
import { halfSize, halvePicture, type Picture } from '../image/picture';
import type { Plane } from '../image/plane';
import { synthesizeEye, type Eye } from './synthesis';

/** All that a layout may show of one frame. Depth and eyes are made on first use. */
export class Views {
  private depthMap?: Plane;
  private readonly eyes: Partial<Record<Eye, Picture>> = {};

  constructor(
    readonly picture: Picture,
    readonly scene: Scene,
    private readonly cues?: MonocularCues,
    private readonly canvases = new Canvases(),
  ) {}

  depth(): Plane {
    return (this.depthMap ??= renderDepth(this.scene, this.cues, this.canvases.plane('depth', this.scene)));
  }

  eye(eye: Eye): Picture {
    return (this.eyes[eye] ??= synthesizeEye(
      this.picture,
      this.depth(),
      this.scene.stereo,
      eye,
      this.canvas(eye),
    ));
  }

  /** A picture for a layout to draw over. */
  canvas(name: string, size: Size = this.picture): Picture {
    return this.canvases.picture(name, size);
  }

  /** The same frame at half the width and height, for playback that would otherwise fall behind. */
  halved(): Views {
    const size = halfSize(this.picture);
    const name = `draft ${size.width}`;
    const scene = halveScene(this.scene, (index) => this.canvases.mask(`${name} ${index}`, size));
    return new Views(halvePicture(this.picture, this.canvas(name, size)), scene, this.cues, this.canvases);
  }
}

/** Turns the frames of one piece of footage into views. The editor, the player and exports all go through it. */
export class ViewMaker {
  private readonly window = new CueWindow();
  private readonly canvases = new Canvases();

  /** `pictureAt` is asked for `frame` last, and before it for at most the frames of its steadying window. */
  constructor(private readonly pictureAt: (frame: number) => Picture | Promise<Picture>) {}

  /** The views, and the pictures that layouts make of them, are valid until the next call. */
  async viewsAt(frame: number, scene: Scene, needsDepth = true): Promise<Views> {
    let cues: MonocularCues | undefined;
    if (needsDepth && readsPicture(scene)) {
      const firstOfShot = Math.max(0, frame - scene.framesIntoShot);
      for (const missing of this.window.missingFor(frame, firstOfShot))
        this.window.add(missing, await this.pictureAt(missing));
      cues = this.window.cuesAt(frame, firstOfShot);
    }
    return new Views(await this.pictureAt(frame), scene, cues, this.canvases);
  }
}
