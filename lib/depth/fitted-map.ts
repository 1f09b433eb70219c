// From a depth map as it is stored, in `gray` or `gray16le` at any size, to one that a scene can read.
import type { BufferPool } from '../image/buffer-pool';
import type { Frame } from '../image/frame';
import { isSameSize, type Size } from '../image/geometry';
import type { Picture } from '../image/picture';
import { withScratch } from '../image/scratch';
import { drawEnlarged } from './bilinear';
import { debandIn } from './deband';
import { softnessOf } from './edge-blur';
import { createDepthMap, NEAREST, type DepthMap } from './pixels';
import { pickSamples, upsampleAlongEdges } from './upsample';

const LEVEL = NEAREST / 255;
/** A smoothly enlarged map is not drawn until its levels are read. This has what it is drawn from. */
const smallMaps = new WeakMap<DepthMap, DepthMap>();

/** At its own size. The terraces of 8 bits become slopes again. */
export function levelsIn(stored: Frame): DepthMap {
  const { width, height } = stored;
  if (stored.format === 'gray16le') return { width, height, data: stored.shorts().slice() };
  const count = width * height;
  return withScratch((scratch) => {
    const given = scratch.reserve(4 * count);
    scratch.floats(given, count).set(stored.bytes());
    const smooth = debandIn(scratch, given, stored, 1);
    scratch.kernels.levelsOfFloats(smooth, smooth, count, LEVEL);
    return { width, height, data: scratch.shorts(smooth, count).slice() };
  });
}

function isSmallerThan(map: Size, size: Size): boolean {
  return map.width < size.width || map.height < size.height;
}

/** For a map that is no smaller. */
function reducedTo(map: DepthMap, size: Size): DepthMap {
  return isSameSize(map, size) ? map : pickSamples(map, size);
}

/** For drafts, at a tenth of the cost: terraces stay, and a small map is enlarged without regard to the picture's edges. */
export function hastilyFitted(stored: Frame, size: Size): DepthMap {
  const { width, height } = stored;
  const own = stored.format === 'gray' ? new Uint16Array(stored.bytes()) : stored.shorts().slice();
  if (stored.format === 'gray') for (let pixel = 0; pixel < own.length; pixel++) own[pixel] *= LEVEL;
  return (isSmallerThan(stored, size) ? interpolated : reducedTo)({ width, height, data: own }, size);
}

function interpolated(map: DepthMap, size: Size): DepthMap {
  // It may be larger one way.
  const small = reducedTo(map, {
    width: Math.min(map.width, size.width),
    height: Math.min(map.height, size.height),
  });
  let data: Uint16Array | undefined;
  const enlarged = {
    width: size.width,
    height: size.height,
    enlargedFrom: map.width,
    get data(): Uint16Array {
      return (data ??= drawEnlarged(small, createDepthMap(size)).data);
    },
  };
  smallMaps.set(enlarged, small);
  return enlarged;
}

/** The same levels, for a moment's use. Those of a smoothly enlarged map are drawn over `room`, which spares fresh memory for every frame. */
export function borrowed(map: DepthMap, room: BufferPool): DepthMap {
  const small = smallMaps.get(map);
  return small ? drawEnlarged(small, room.map(map)) : map;
}

/** What `fittedTo` gives, if that does not depend on the picture. */
export function fittedUnseen(map: DepthMap, size: Size): DepthMap | undefined {
  if (!isSmallerThan(map, size)) return reducedTo(map, size);
  return softnessOf(map) === 1 ? interpolated(map, size) : undefined;
}

/**
 * A map of any size at the footage's. A small sharp one is enlarged along the picture's edges. That would break a soft
 * one's edges into stairs, so it stays soft, for synthesis to settle.
 */
export function fittedTo(map: DepthMap, picture: Picture): DepthMap {
  const unseen = fittedUnseen(map, picture);
  if (unseen) return unseen;
  const softness = softnessOf(map);
  const fitted = upsampleAlongEdges(map, picture);
  const smooth = softness > 0 ? interpolated(map, picture).data : [];
  // In between they are mixed, so that a sequence does not flicker from one to the other.
  for (let pixel = 0; pixel < smooth.length; pixel++)
    fitted.data[pixel] += Math.round(softness * (smooth[pixel] - fitted.data[pixel]));
  return { ...fitted, enlargedFrom: map.width };
}
