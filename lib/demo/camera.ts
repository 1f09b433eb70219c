import type { FootageInfo } from '../project/document';

// A level camera slides sideways over flat ground. Lengths in the world are in metres.
export const DEMO_FOOTAGE: FootageInfo = { width: 960, height: 540, frameCount: 96, framesPerSecond: 24 };
export const HORIZON_ROW = 270;
export const FOCAL_PIXELS = 800;
export const CAMERA_HEIGHT = 1.35;
export const CAMERA_TRAVEL = 0.9;
/** The depth of the ground in the picture's last row. */
export const NEAREST_DEPTH = 0.9;

/** From 0 at the first frame to 1 at the last. */
export function progressAt(frame: number): number {
  return frame / (DEMO_FOOTAGE.frameCount - 1);
}

/** A second camera: so many metres to the right, with its picture moved so many pixels to the right. */
export interface Aside {
  readonly metres: number;
  readonly pixels: number;
}

export const ON_THE_RAIL: Aside = { metres: 0, pixels: 0 };

export function cameraX(frame: number, aside = ON_THE_RAIL): number {
  return CAMERA_TRAVEL * (progressAt(frame) - 0.5) + aside.metres;
}

export function groundDistance(row: number): number {
  return (FOCAL_PIXELS * CAMERA_HEIGHT) / (row - HORIZON_ROW);
}

/** Depth is linear in disparity, so it goes as one over distance. */
export function depthOfDistance(distance: number): number {
  return (NEAREST_DEPTH * groundDistance(DEMO_FOOTAGE.height)) / distance;
}

/** The camera that would really see each point moved right by (depth − still) × gain pixels. */
export function asideFor({ still, gain }: { still: number; gain: number }): Aside {
  return { metres: (-gain * depthOfDistance(1)) / FOCAL_PIXELS, pixels: -still * gain };
}
