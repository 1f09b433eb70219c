import type { PixelPath } from '../../contour/pixel-path';
import type { Wire } from '../../authoring/outliner';

/** A live wire with, for each of its pixels, how far the pointer has moved since the pixel joined it. */
export interface AgedWire {
  readonly path: PixelPath;
  readonly ages: readonly number[];
}

export const NO_WIRE: AgedWire = { path: [], ages: [] };

/** In screen pixels: the travel over which a stretch must hold still, and the least length worth an anchor. */
const COOL_AFTER = 70;
const MIN_STRETCH = 60;
/** Only a stretch that mostly follows an edge may freeze, so that wandering off with the pointer fixes nothing. */
const MIN_EDGE_SHARE = 0.8;

export function ageWire(old: AgedWire, path: PixelPath, travel: number): AgedWire {
  let shared = 0;
  while (
    shared < Math.min(path.length, old.path.length) &&
    path[shared].x === old.path[shared].x &&
    path[shared].y === old.path[shared].y
  )
    shared++;
  return { path, ages: path.map((_, at) => (at < shared ? old.ages[at] + travel : 0)) };
}

/** Path cooling (Mortensen and Barrett, 1995): the pixel up to which the wire has settled, or -1. */
export function cooledUpTo({ ages }: AgedWire, { onEdge }: Wire, pixelSize: number): number {
  let cooled = -1;
  for (let at = 0, edgePixels = 0; ages[at] >= COOL_AFTER * pixelSize; at++) {
    if (!onEdge[at]) continue;
    edgePixels++;
    if (at >= MIN_STRETCH * pixelSize && edgePixels >= MIN_EDGE_SHARE * at) cooled = at;
  }
  return cooled;
}
