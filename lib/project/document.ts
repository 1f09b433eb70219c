import type { Curve } from '../contour/curve';
import type { DepthCurve } from '../depth/directing/curve';
import { createDepth } from '../depth/models';
import type { Dab } from '../depth/paint/brushes';
import { initialValues, type Value, type Values } from '../depth/params';
import type { NearEnd } from '../depth/pixels';
import type { ValueReading } from '../depth/reading';
import { stereoParams, type Depth, type StereoSettings } from '../depth/scene';
import type { FieldHandling } from '../image/combing';
import type { Box, Point, Size } from '../image/geometry';
import type { Half } from '../image/halves';
import { MAX_NAME_LENGTH } from '../limits';
import type { Transition } from '../segment/transitions/transition';
import type { Stroke } from '../segment/trimap';
import type { Sampled } from './keying';

/** The newest. A document is of version 1 unless it needs more, so that an earlier Relievo can still open it. */
export const PROJECT_VERSION = 3;

/** A pixel that a scissors outline passes through. */
export interface Anchor extends Point {
  /** The stretch that arrives here is a straight line, not a live wire. */
  readonly isStraight: boolean;
}

/** How a drawn outline is put together with the stored mask that was there before it. */
interface Combination {
  readonly base: string;
  readonly isAdded: boolean;
}

/** How a keyframe's mask was made, kept so that the artist can go on editing it. */
export type Recipe =
  /** `paths[i]` leads from anchor i to the next, as a digit for each step's direction. */
  | {
      readonly tool: 'scissors';
      readonly anchors: readonly Anchor[];
      readonly paths: readonly string[];
      readonly onto?: Combination;
    }
  | { readonly tool: 'pen'; readonly curves: readonly Curve[]; readonly onto?: Combination }
  | { readonly tool: 'graphCut'; readonly box?: Box; readonly strokes: readonly Stroke[] };

export interface Keyframe {
  readonly frame: number;
  /** The id of a stored mask. Masks never change: an edit makes a new one. */
  readonly mask: string;
  readonly recipe?: Recipe;
}

export interface ValueKey {
  readonly frame: number;
  readonly value: Value;
}

/** A stroke of a depth brush, as it was made on one frame. */
export interface PaintStroke extends Omit<Dab, 'opacity'> {
  readonly id: string;
  readonly frame: number;
  /** How flow carries it through its shot, once that has been worked out. */
  readonly track?: readonly Sampled[];
}

/** A depth model over the length of a shot. */
export interface AnimatedDepth extends Depth {
  /** By value name, in frame order. A value with keys takes no notice of its entry in `values`. */
  readonly keys: Readonly<Record<string, readonly ValueKey[]>>;
  readonly followsCamera: boolean;
  /** The frame on which the places in `values` are right. */
  readonly placedAt: number;
  /** On top of the model, in the order in which it was made. */
  readonly paint?: readonly PaintStroke[];
}

export interface Region {
  readonly id: string;
  readonly name: string;
  readonly colour: string;
  readonly depth: AnimatedDepth;
  /** In frame order. */
  readonly keyframes: readonly Keyframe[];
  /** If not, its shape is only blended between keyframes. */
  readonly isTracked: boolean;
  /** Left out of previews and exports. */
  readonly isHidden: boolean;
  readonly isLocked: boolean;
  readonly isOfInterest: boolean;
}

/** What is added to a shot's convergence on a frame. It runs straight from one to the next. */
interface ConvergenceKey {
  readonly frame: number;
  readonly offset: number;
}

/** The frames from `start` up to the next shot's. */
export interface Shot {
  readonly start: number;
  readonly background: AnimatedDepth;
  /** From back to front. */
  readonly regions: readonly Region[];
  readonly stereo: StereoSettings;
  /** Who set those. Without it they are the project's default, unless they differ from that. */
  readonly stereoBy?: 'artist' | 'fit';
  /** In frame order. A fit makes these, so that the convergence follows the subject. */
  readonly follow?: readonly ConvergenceKey[];
  /** Added to the convergence on its first and last frames, and less and less away from them. */
  readonly easeIn?: number;
  readonly easeOut?: number;
  /** What its depth maps are put through. */
  readonly curve?: DepthCurve;
  readonly status?: 'drafted' | 'approved';
}

/** Both ends are included. */
export interface FrameRange {
  readonly first: number;
  readonly last: number;
}

export const lengthOf = ({ first, last }: FrameRange): number => last - first + 1;

/** What was done to footage on its way in. The frames that outlines belong to depend on it. */
export interface FootageReading {
  readonly fields?: FieldHandling;
  /** Of RGB-D footage: the half that is depth, and so is left out. */
  readonly depthHalf?: Half;
  /** A file whose sound goes with it. In a project, its name among the frames. */
  readonly sound?: string;
}

export interface FootageInfo extends Size {
  readonly frameCount: number;
  readonly framesPerSecond: number;
  readonly reading?: FootageReading;
}

/** Depth maps that were imported or drafted for some frames. Their files are stored with the project, under this id. */
export interface ImportedDepth extends FrameRange {
  readonly id: string;
  readonly name: string;
  /** Without it, the files' own kind decides. */
  readonly near?: NearEnd;
  /** It takes the place of `near`. Without it, there is a map for each frame, and one range for all. */
  readonly reading?: ValueReading;
}

export interface Project {
  readonly version: 1 | 2 | typeof PROJECT_VERSION;
  readonly name: string;
  readonly footage: FootageInfo;
  /** In order, the first starting at frame 0. */
  readonly shots: readonly Shot[];
  /** In order. Each dissolve has a frame on both sides of it. */
  readonly transitions?: readonly Transition[];
  /** The default, which shots that have no settings of their own hold a copy of. */
  readonly stereo?: StereoSettings;
  /** The id of the screen that comfort is judged for. Without it, a TV. */
  readonly screen?: string;
  /** The picture inside the footage's black bars, if it has any, and whether the artist wants them kept flat. */
  readonly bars?: { readonly active: Box; readonly areKept: boolean };
  /** The in and out points. */
  readonly range?: FrameRange;
  /** Where they overlap, the later one counts. */
  readonly depths?: readonly ImportedDepth[];
}

/** No reds or cyans: they vanish for one eye in anaglyph glasses. */
export const REGION_COLOURS = ['#f2d24b', '#b692f6', '#8fd460', '#f58fd0', '#7f9cff', '#e0b78a'];

export function animate(depth: Depth, placedAt: number): AnimatedDepth {
  return { ...depth, keys: {}, followsCamera: true, placedAt };
}

/** With the values that `samples` give keyed on their frames, or simply set if there is just one. They follow the subject, and so not the camera. */
export function animateThrough(
  depth: Depth,
  samples: readonly { frame: number; values: Values }[],
): AnimatedDepth {
  const [first] = samples;
  const keys = Object.keys(samples.length > 1 ? first.values : {}).map(
    (name) => [name, samples.map(({ frame, values }) => ({ frame, value: values[name] }))] as const,
  );
  return {
    model: depth.model,
    values: { ...depth.values, ...first.values },
    keys: Object.fromEntries(keys),
    followsCamera: false,
    placedAt: first.frame,
  };
}

export function createRegion(id: string, name: string, colour: string, frame: number): Region {
  const depth = animate(createDepth('planar'), frame);
  return {
    id,
    name,
    colour,
    depth,
    keyframes: [],
    isTracked: true,
    isHidden: false,
    isLocked: false,
    isOfInterest: true,
  };
}

export function createShot(start: number): Shot {
  // A guessed horizon says little, and would drift out of the picture in a long tilt.
  const background = { ...animate(createDepth('automatic'), start), followsCamera: false };
  return { start, background, regions: [], stereo: initialValues(stereoParams) };
}

/** `cuts` are the first frames of all shots but the first. */
export function createProject(name: string, footage: FootageInfo, cuts: readonly number[] = []): Project {
  return { version: 1, name, footage, shots: [0, ...cuts].map(createShot) };
}

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

interface InShots {
  readonly shots: readonly Pick<Shot, 'start'>[];
  readonly footage: Pick<FootageInfo, 'frameCount'>;
}

/** By bisection, as a film has many shots and this is asked for every frame. */
export function shotIndexAt({ shots }: InShots, frame: number): number {
  let low = 0;
  let high = shots.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shots[middle].start <= frame) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export function shotAt(project: Project, frame: number): Shot {
  return project.shots[shotIndexAt(project, frame)];
}

export function keyframeAt(region: Region | undefined, frame: number): Keyframe | undefined {
  return region?.keyframes.find((keyframe) => keyframe.frame === frame);
}

export function shotRange(project: InShots, frame: number): FrameRange {
  const index = shotIndexAt(project, frame);
  return {
    first: project.shots[index].start,
    last: (project.shots.at(index + 1)?.start ?? project.footage.frameCount) - 1,
  };
}

export function shotsOf({ shots, footage }: InShots): FrameRange[] {
  return shots.map(({ start }, at) => ({
    first: start,
    last: (shots.at(at + 1)?.start ?? footage.frameCount) - 1,
  }));
}

/** The picture inside the black bars, if there are any and they are kept flat. */
export function keptActiveArea({ bars }: Project): Box | undefined {
  return bars?.areKept ? bars.active : undefined;
}

export function importedDepthAt({ depths = [] }: Project, frame: number): ImportedDepth | undefined {
  return depths.findLast(({ first, last }) => first <= frame && frame <= last);
}

export function maskIdsOf({ shots }: Project): Set<string> {
  const keyframes = shots.flatMap(({ regions }) => regions.flatMap((region) => region.keyframes));
  return new Set(
    keyframes.flatMap(({ mask, recipe }) =>
      recipe && 'onto' in recipe && recipe.onto ? [mask, recipe.onto.base] : mask,
    ),
  );
}

/** A blank name is no name, so the old one stays. */
export function cleanName(typed: string, old: string): string {
  return typed.trim().slice(0, MAX_NAME_LENGTH) || old;
}
