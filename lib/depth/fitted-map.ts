// From a depth map as it is stored, in `gray` or `gray16le` at any size, to one that a scene can read.
import type { Frame } from '../image/frame';
import { clamp, isSameSize, type Size } from '../image/geometry';
import type { Picture } from '../image/picture';
import { deband } from './deband';
import { enlarged } from './enlarge';
import { createDepthMap, NEAREST, type DepthMap } from './pixels';
import { pickSamples, upsampleAlongEdges } from './upsample';

const LEVEL = NEAREST / 255;
/** A step this large is an edge. */
const LEAST_EDGE = NEAREST / 48;
/** Up to this much blur a map is sharp, and from the second on it is soft. Shrunken renders have under 0.02, and networks over 0.05. */
const BLUR = { sharp: 0.03, soft: 0.045 };
/** The edges of a narrower map come out too wide for synthesis to sharpen. */
const LEAST_SOFT_WIDTH = 256;

/** At its own size. The terraces of 8 bits become slopes again. */
export function levelsIn(stored: Frame): DepthMap {
  const { width, height } = stored;
  if (stored.format === 'gray16le') return { width, height, data: stored.shorts().slice() };
  const { data } = deband({ width, height, data: new Float32Array(stored.bytes()) }, 1);
  const map = createDepthMap(stored);
  for (let pixel = 0; pixel < data.length; pixel++)
    map.data[pixel] = Math.min(NEAREST, Math.max(0, data[pixel] * LEVEL + 0.5));
  return map;
}

export function isSmallerThan(map: Size, size: Size): boolean {
  return map.width < size.width || map.height < size.height;
}

/** For a map that is no smaller. */
export function reducedTo(map: DepthMap, size: Size): DepthMap {
  return isSameSize(map, size) ? map : pickSamples(map, size);
}

/** For drafts, at a tenth of the cost: terraces stay, and a small map is enlarged without regard to the picture's edges. */
export function hastilyFitted(stored: Frame, size: Size): DepthMap {
  const { width, height } = stored;
  const own = stored.format === 'gray' ? new Uint16Array(stored.bytes()) : stored.shorts().slice();
  if (stored.format === 'gray') for (let pixel = 0; pixel < own.length; pixel++) own[pixel] *= LEVEL;
  return (isSmallerThan(stored, size) ? interpolated : reducedTo)({ width, height, data: own }, size);
}

function interpolated({ width, height, data }: DepthMap, size: Size): DepthMap {
  const surface = enlarged({ width, height, data: new Float32Array(data) }, size);
  const map = createDepthMap(size);
  const row = new Float32Array(size.width);
  for (let y = 0; y < size.height; y++) {
    surface(row, y, 0, size.width);
    for (let x = 0, at = y * size.width; x < row.length; x++) map.data[at++] = (row[x] + 0.5) | 0;
  }
  return map;
}

/** Of its upright edges: the lesser slope beside the steepest, as a share of that. Shrinking spreads an edge one way only. */
function blurOf({ width, height, data }: DepthMap): number {
  let steepest = 1;
  let beside = 0;
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1; at < (y + 1) * width - 2; at++) {
      const step = Math.abs(data[at + 1] - data[at]);
      if (step < LEAST_EDGE) continue;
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
  return beside / steepest;
}

/**
 * A map of any size at the footage's. A small sharp one is enlarged along the picture's edges. That would break a soft
 * one's edges into stairs, so it stays soft, for synthesis to settle.
 */
export function fittedTo(map: DepthMap, picture: Picture): DepthMap {
  if (!isSmallerThan(map, picture)) return reducedTo(map, picture);
  const softness =
    map.width < LEAST_SOFT_WIDTH ? 0 : clamp((blurOf(map) - BLUR.sharp) / (BLUR.soft - BLUR.sharp), 0, 1);
  if (softness === 1) return interpolated(map, picture);
  const fitted = upsampleAlongEdges(map, picture);
  const smooth = softness > 0 ? interpolated(map, picture).data : [];
  // In between they are mixed, so that a sequence does not flicker from one to the other.
  for (let pixel = 0; pixel < smooth.length; pixel++)
    fitted.data[pixel] += Math.round(softness * (smooth[pixel] - fitted.data[pixel]));
  return fitted;
}
