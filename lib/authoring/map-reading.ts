import { levelsWithin } from '../depth/directing';
import { planeOfMap, type DepthMap } from '../depth/pixels';
import { createMask, type Mask } from '../image/mask';
import { histogramOf } from '../stereo/comfort/reading';

/** A frame's map before its shot's curve. */
export interface MapReading {
  /** Shares of the picture in even steps, from far to near. */
  readonly histogram: readonly number[];
  /** The levels that the subject lies between. */
  readonly subject: readonly number[];
}

/** Without a mask, the subject is taken to be the nearer part of the picture's middle. */
export function readMap(map: DepthMap, mask?: Mask): MapReading {
  const histogram = histogramOf(planeOfMap(map));
  if (mask) return { histogram, subject: levelsWithin(map, mask, [0.05, 0.95]) };
  const { width, height } = map;
  const middle = createMask(map);
  for (let y = height >> 2; y < height - (height >> 2); y++)
    middle.data.fill(1, y * width + (width >> 2), (y + 1) * width - (width >> 2));
  return { histogram, subject: levelsWithin(map, middle, [0.7, 0.98]) };
}
