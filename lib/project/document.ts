import { createDepth } from '../depth/models';
import { initialValues } from '../depth/params';
import { stereoParams, type Depth, type StereoSettings } from '../depth/scene';
import type { Box, Point, Size } from '../image/geometry';
import type { Stroke } from '../segment/marks';

export const PROJECT_VERSION = 1;

/** A pixel that a scissors outline passes through. */
export interface Anchor extends Point {
  /** The stretch that arrives here is a straight line, not a live wire. */
  readonly isStraight: boolean;
}

/** How a keyframe's mask was made, kept so that the artist can go on editing it. */
export type Recipe =
  | { readonly tool: 'scissors'; readonly anchors: readonly Anchor[] }
  | { readonly tool: 'graphCut'; readonly box?: Box; readonly strokes: readonly Stroke[] };

export interface Keyframe {
  readonly frame: number;
  /** The id of a stored mask. Masks never change: an edit makes a new one. */
  readonly mask: string;
  readonly recipe?: Recipe;
}

export interface Region {
  readonly id: string;
  readonly name: string;
  readonly colour: string;
  readonly depth: Depth;
  /** In frame order. */
  readonly keyframes: readonly Keyframe[];
}

/** The frames from `start` up to the next shot's. */
export interface Shot {
  readonly start: number;
  readonly background: Depth;
  /** From back to front. */
  readonly regions: readonly Region[];
  readonly stereo: StereoSettings;
}

export interface FootageInfo extends Size {
  readonly frameCount: number;
  readonly framesPerSecond: number;
}

export interface Project {
  readonly version: typeof PROJECT_VERSION;
  readonly name: string;
  readonly footage: FootageInfo;
  /** In order, the first starting at frame 0. */
  readonly shots: readonly Shot[];
}

/** No reds or cyans: they vanish for one eye in anaglyph glasses. */
export const REGION_COLOURS = ['#f2d24b', '#b692f6', '#8fd460', '#f58fd0', '#7f9cff', '#e0b78a'];

export function createShot(start: number): Shot {
  return { start, background: createDepth('automatic'), regions: [], stereo: initialValues(stereoParams) };
}

export function createProject(name: string, footage: FootageInfo): Project {
  return { version: PROJECT_VERSION, name, footage, shots: [createShot(0)] };
}

export function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
}

export function shotIndexAt({ shots }: Project, frame: number): number {
  return shots.findLastIndex(({ start }) => start <= frame);
}

export function shotAt(project: Project, frame: number): Shot {
  return project.shots[shotIndexAt(project, frame)];
}

export function keyframeAt(region: Region | undefined, frame: number): Keyframe | undefined {
  return region?.keyframes.find((keyframe) => keyframe.frame === frame);
}

export function maskIdsOf({ shots }: Project): Set<string> {
  return new Set(
    shots.flatMap(({ regions }) => regions.flatMap(({ keyframes }) => keyframes.map(({ mask }) => mask))),
  );
}
