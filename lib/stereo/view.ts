import { Frame, type Held } from '../image/frame';
import type { Size } from '../image/geometry';

/** How a picture moves to another viewpoint: each pixel goes right by (depth − still) × gain. Larger depths are nearer. */
export interface Displacement {
  readonly depth: Frame;
  readonly still: number;
  readonly gain: number;
}

/** A picture from another viewpoint. */
export class View implements Held {
  /** Of what each pixel shows, or `UNSEEN` until it is filled. */
  readonly depth: Frame;
  /** A byte a pixel: 0 where this frame's camera saw it, or else `FROM_OTHER_FRAME` or `INVENTED`. */
  readonly filled: Frame;

  private constructor(readonly colours: Frame) {
    this.depth = Frame.allocate('grayf32le', colours);
    this.filled = Frame.allocate('gray', colours);
  }

  static allocate(size: Size): View {
    return new View(Frame.allocate('xv30le', size));
  }

  /** It is drawn into `colours`. */
  static over(colours: Frame): View {
    return new View(colours.retain());
  }

  retain(): this {
    for (const frame of [this.colours, this.depth, this.filled]) frame.retain();
    return this;
  }

  release(): void {
    for (const frame of [this.colours, this.depth, this.filled]) frame.release();
  }
}

/** Where blurred edges in depth have been made steps, row by row. Each has four floats: the pixel left of it, its row, and the depths on its left and right. */
export type SoftEdges = Float32Array;

/** A frame as its camera saw it, in `xv30le` and `grayf32le`. Neither is a window. */
export interface RgbdFrame {
  readonly colours: Frame;
  readonly depth: Frame;
  readonly softEdges?: SoftEdges;
}

export interface OtherFrame extends RgbdFrame {
  /** In 8 bits, to be searched. */
  readonly luma: Frame;
  /** How many frames later it is. */
  readonly offset: number;
  /** From 0 to 1. It fades out before a frame stops being used, which would otherwise show. */
  readonly weight: number;
}

/** A draft keeps up with playback. `fine` resamples sharply, draws on other frames and inpaints, and `best` carries texture and lines on too. */
export const EFFORTS = ['draft', 'fine', 'best'] as const;
export type Effort = (typeof EFFORTS)[number];
export type FullEffort = Exclude<Effort, 'draft'>;

export const INVENTED = 1;
export const FROM_OTHER_FRAME = 2;
export const UNSEEN = -1e9;
/** Neighbours whose shifts differ by more than this many pixels lie on different surfaces. */
const TEAR = 0.75;

/** The least step in depth that parts two surfaces. */
export const tearOf = (gain: number): number => TEAR / Math.abs(gain);

/** Soft edges and slips of an outline grow with the picture: this many pixels stand for one at 640 wide. */
export const scaleOf = (width: number): number => Math.max(1, Math.round(width / 640));
