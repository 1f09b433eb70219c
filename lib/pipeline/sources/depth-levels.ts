import { NEAREST, type NearEnd } from '../../depth/pixels';
import { depthOfValues, mapIndexAt, rangeAt, type ValueReading } from '../../depth/reading';
import { Frame, lend } from '../../image/frame';
import type { StreamSupply } from '../../media/frame-source';
import { mapsAt, type DepthFootage, type DepthFrame } from '../../media/node/depth-footage';

const SAMPLED_FRAMES = 12;
/** Renderers put the sky at some huge distance. */
export const INFINITELY_FAR = 1e9;

export const whiteOf = ({ bits }: DepthFrame): number => (bits === 32 ? 1 : (1 << bits) - 1);

/** Evenly, with both ends. */
export function spreadOver(first: number, last: number, most = SAMPLED_FRAMES): number[] {
  const count = Math.min(most, last - first + 1);
  return Array.from(
    { length: count },
    (_, at) => first + Math.round((at * (last - first)) / Math.max(count - 1, 1)),
  );
}

/**
 * How a project's depth is read if it has no reading of its own, which must therefore never change. Floats beyond 1, and
 * 16 bits that stay under a quarter of their range, are stretched over the whole run. All else is taken as it is.
 */
export async function plainReading(depth: DepthFootage, chosen?: NearEnd): Promise<ValueReading> {
  const { bits, channel, declared } = depth.first;
  const white = whiteOf(depth.first);
  const near = chosen ?? (declared?.kind === 'distance' ? declared.near : 'white');
  let least = Infinity;
  let most = 0;
  for await (const { data } of mapsAt(depth, bits === 8 ? [] : spreadOver(0, depth.frameCount - 1))) {
    for (let pixel = 0; pixel < data.length; pixel++) {
      if (!(data[pixel] > 0 && data[pixel] < INFINITELY_FAR)) continue;
      least = Math.min(least, data[pixel]);
      most = Math.max(most, data[pixel]);
    }
  }
  return most > least && (bits === 32 ? most > 1 : most < white / 4)
    ? { channel, near, kind: near === 'black' ? 'distance' : 'disparity', ranges: [{ from: 0, least, most }] }
    : { channel, near, kind: 'disparity', ranges: [{ from: 0, least: 0, most: white }] };
}

/** A map as scene depth, in 8 bits if it has no more to give. */
export function sceneDepthOf(map: DepthFrame, reading: ValueReading, frame = 0): Frame {
  const { data, bits } = map;
  const range = rangeAt(reading, frame);
  const isLinear = reading.kind === 'disparity' && range.least === 0 && range.most === whiteOf(map);
  const isShallow = bits === 8 && isLinear;
  const depth = Frame.allocate(isShallow ? 'gray' : 'gray16le', map);
  const levels = isShallow ? depth.bytes() : depth.shorts();
  const nearest = isShallow ? 255 : NEAREST;
  const depthOf = depthOfValues(reading, range);
  if (bits !== 32 && isLinear && reading.near === 'white') levels.set(data);
  else
    for (let pixel = 0; pixel < levels.length; pixel++) levels[pixel] = depthOf(data[pixel]) * nearest + 0.5;
  return depth;
}

/** For maps with no footage to go with them. */
export async function levelsOf(depth: DepthFootage): Promise<(map: DepthFrame) => Frame> {
  const reading = await plainReading(depth);
  return (map) => sceneDepthOf(map, reading);
}

/** Depth files as scene depth, at their own size, with a map for each of `frameCount` frames. */
export function depthSupply(depth: DepthFootage, reading: ValueReading, frameCount: number): StreamSupply {
  return {
    name: depth.name,
    frameCount,
    async *frames(from) {
      let frame = from;
      let index = mapIndexAt(reading.timing, from);
      for await (const map of depth.frames(index)) {
        for (; frame < frameCount && mapIndexAt(reading.timing, frame) === index; frame++)
          yield* lend({ content: sceneDepthOf(map, reading, frame) });
        if (frame === frameCount) return;
        index++;
      }
    },
  };
}
