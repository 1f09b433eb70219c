import { BufferPool } from '../image/buffer-pool';
import type { Size } from '../image/geometry';
import type { Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import type { Plane } from '../image/plane';

/** How a picture moves to another viewpoint: each pixel goes right by (depth − still) × gain. Larger depths are nearer. */
export interface Displacement {
  readonly depth: Plane;
  readonly still: number;
  readonly gain: number;
}

/** A picture from another viewpoint. */
export interface View {
  readonly picture: Picture;
  /** Of what each pixel shows, or `UNSEEN` until it is filled. */
  readonly depth: Plane;
  /** 0 where this frame's camera saw it, or else `FROM_OTHER_FRAME` from another frame or `INVENTED`. */
  readonly filled: Mask;
}

/** A frame as its camera saw it. */
export interface RgbdFrame {
  readonly picture: Picture;
  readonly depth: Plane;
}

export interface OtherFrame extends RgbdFrame {
  /** How many frames later it is. */
  readonly offset: number;
  /** From 0 to 1. It fades out before a frame stops being used, which would otherwise show. */
  readonly weight: number;
}

/** A draft keeps up with playback. `fine` resamples sharply, draws on other frames and inpaints, and `best` carries texture and lines on too. */
export const EFFORTS = ['draft', 'fine', 'best'] as const;
export type Effort = (typeof EFFORTS)[number];

export const INVENTED = 1;
export const FROM_OTHER_FRAME = 2;
export const UNSEEN = -1e9;
/** Neighbours whose shifts differ by more than this many pixels lie on different surfaces. */
const TEAR = 0.75;

/** The least step in depth that parts two surfaces. */
export const tearOf = (gain: number): number => TEAR / Math.abs(gain);

/** Soft edges and slips of an outline grow with the picture: this many pixels stand for one at 640 wide. */
export const scaleOf = (width: number): number => Math.max(1, Math.round(width / 640));

export function viewNamed(name: string, size: Size, buffers = new BufferPool()): View {
  return {
    picture: buffers.picture(name, size),
    depth: buffers.plane(name, size),
    filled: buffers.mask(name, size),
  };
}
