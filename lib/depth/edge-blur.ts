// How blurred the edges of a depth map are. Renders and sensors give steps, and networks give ramps.
import { clamp } from '../image/geometry';
import type { Mask } from '../image/mask';
import { NEAREST, type DepthMap } from './pixels';

/** A step this large is an edge. */
const LEAST_EDGE = NEAREST / 48;
/** Up to this much blur a map is sharp, and from the second on it is soft. Shrunken renders have under 0.02, and networks over 0.05. */
const BLUR = { sharp: 0.03, soft: 0.045 };
/** It is measured on no more rows than this. */
const MOST_ROWS = 120;
/** The edges of a narrower map come out too wide for synthesis to sharpen. */
const LEAST_SOFT_WIDTH = 256;

/**
 * Of its upright edges: the lesser slope beside the steepest, as a share of that. Shrinking spreads an edge one way only.
 * Edges between `labels` are left out. Undefined if there are no others.
 */
function blurOf({ width, height, data }: DepthMap, labels?: Mask): number | undefined {
  let steepest = 0;
  let beside = 0;
  for (let y = 1; y < height - 1; y += Math.ceil(height / MOST_ROWS)) {
    for (let at = y * width + 1; at < (y + 1) * width - 2; at++) {
      const step = Math.abs(data[at + 1] - data[at]);
      if (step < LEAST_EDGE || labels?.data[at] !== labels?.data[at + 1]) continue;
      const way = Math.sign(data[at + 1] - data[at]);
      const before = way * (data[at] - data[at - 1]);
      const after = way * (data[at + 2] - data[at + 1]);
      const down = Math.max(
        Math.abs(data[at + width] - data[at - width]),
        Math.abs(data[at + 1 + width] - data[at + 1 - width]),
      );
      if (Math.max(before, after, down) > step) continue;
      steepest += step;
      beside += Math.max(0, Math.min(before, after));
    }
  }
  return steepest > 0 ? beside / steepest : undefined;
}

/** From 0 for a map whose edges are steps, to 1 for one that has them as a network does. */
export function softnessOf(map: DepthMap): number {
  if (map.width < LEAST_SOFT_WIDTH) return 0;
  return clamp(((blurOf(map) ?? 0) - BLUR.sharp) / (BLUR.soft - BLUR.sharp), 0, 1);
}

/** Whether it has edges other than those between its `labels`, and they are steps. */
export function hasSharpEdges(map: DepthMap, labels: Mask): boolean {
  return (blurOf(map, labels) ?? Infinity) <= BLUR.sharp;
}
