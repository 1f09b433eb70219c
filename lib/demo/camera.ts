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

export function cameraX(frame: number): number {
  return CAMERA_TRAVEL * (progressAt(frame) - 0.5);
}

export function groundDistance(row: number): number {
  return (FOCAL_PIXELS * CAMERA_HEIGHT) / (row - HORIZON_ROW);
}

/** Depth is linear in disparity, so it goes as one over distance. */
export function depthOfDistance(distance: number): number {
  return (NEAREST_DEPTH * groundDistance(DEMO_FOOTAGE.height)) / distance;
}
