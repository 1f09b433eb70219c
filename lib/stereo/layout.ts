import type { Frame } from '../image/frame';
import type { Size } from '../image/geometry';
import type { Views } from './views';

export type GreyStorage = 'grey' | 'palette' | 'alpha';

/** How two eyes share a frame, for the tags that tell players. The left eye comes first, but in `crossed`. */
export type Packing = 'beside' | 'crossed' | 'above' | 'rows' | 'anaglyph';

/** Half a sphere for each eye; or flat eyes that an encoder parts again, into the layers of Apple's spatial video. */
export type Projection = 'half sphere' | 'layers';

/** The same layout for the GPU's drafts. lib/stereo/gpu/shaders.ts has the functions that it may call. */
export interface LayoutShader {
  /** Its colour at `p`, in GLSL, for each of its pictures. */
  readonly phases: readonly string[];
  /** Given an eye's. Without it, the same. */
  readonly sizeFor?: (size: Size) => Size;
}

/** A way to put a frame's views into one picture. */
export interface Layout {
  /** Its name on the command line. */
  readonly id: string;
  readonly label: string;
  readonly summary: string;
  /** Made for watching, and so offered by the player, as against data for other tools. */
  readonly isForViewing: boolean;
  /** False if it shows no depth, which saves working it out. */
  readonly needsDepth: boolean;
  /** It is made of the eyes alone, and reads nothing of the scene but its stereo settings. */
  readonly showsEyes?: boolean;
  readonly packing?: Packing;
  /** How many views of the footage's size it measures, across and down. Without it, one. */
  readonly tilesFor?: (size: Size) => Size;
  readonly projection?: Projection;
  /** Its two eyes share a frame of the footage's own size. */
  readonly isSqueezed?: boolean;
  /** What players look for at the end of a file's name, given the footage's size. */
  nameTag?(size: Size): string;
  /** It must reach the screen pixel for pixel, so it is never scaled. */
  readonly isPixelExact?: boolean;
  /** For a grey layout, how a picture file holds it: as grey, as indices into a palette, or as the alpha of white. */
  readonly storedAs?: GreyStorage;
  /** Values that must stay exact: lossless files only. */
  readonly isExact?: boolean;
  /** Pictures that are shown in turn; nearly always just one. They are the views' own, in any colour format. */
  compose(views: Views): Frame[];
  /** Without one, the CPU draws its drafts too. */
  readonly shader?: LayoutShader;
}

/** How long each of a layout's pictures stays up. */
export const PHASE_SECONDS = 0.125;

export function phaseAt(seconds: number, phases: number): number {
  return Math.floor(Math.max(seconds, 0) / PHASE_SECONDS) % phases;
}
