import { NEAREST, type NearEnd } from '../../depth/pixels';
import { Frame, lend } from '../../image/frame';
import { clamp } from '../../image/geometry';
import type { StreamSupply } from '../../media/frame-source';
import type { DepthFootage, DepthFrame } from '../../media/node/depth-footage';

const SAMPLED_FRAMES = 12;
/** Renderers put the sky at some huge distance. */
const INFINITELY_FAR = 1e9;

/** The least and greatest values in a spread of the frames, leaving out holes at 0 and the sky. */
async function rangeOf(depth: DepthFootage): Promise<{ least: number; most: number }> {
  let least = Infinity;
  let most = 0;
  const count = Math.min(SAMPLED_FRAMES, depth.frameCount);
  for (let sample = 0; sample < count; sample++) {
    for await (const { data } of depth.frames(
      Math.round((sample * (depth.frameCount - 1)) / Math.max(count - 1, 1)),
    )) {
      for (let pixel = 0; pixel < data.length; pixel++) {
        if (!(data[pixel] > 0 && data[pixel] < INFINITELY_FAR)) continue;
        least = Math.min(least, data[pixel]);
        most = Math.max(most, data[pixel]);
      }
      break;
    }
  }
  return { least, most };
}

/**
 * How a file's values become scene depth, in 8 bits if it has no more. A picture from black to white is taken as it is. Measured values are those of
 * floats beyond 1, and of 16 bits that stay under a quarter of their range, as millimetres do. They are
 * stretched over the whole sequence, and distances are inverted, as depth is linear in disparity.
 */
export async function levelsOf(depth: DepthFootage, near?: NearEnd): Promise<(frame: DepthFrame) => Frame> {
  const { bits, isDistance } = depth.first;
  const white = bits === 32 ? 1 : (1 << bits) - 1;
  const isNearBlack = near ? near === 'black' : isDistance === true;
  const { least, most } = bits === 8 ? { least: 0, most: white } : await rangeOf(depth);
  const isMeasured = most > least && (bits === 32 ? most > 1 : most < white / 4);
  const depthOf = (value: number): number => {
    if (!isMeasured) return isNearBlack ? 1 - value / white : value / white;
    if (!isNearBlack) return (value - least) / (most - least);
    return value > 0 ? (1 / value - 1 / most) / (1 / least - 1 / most) : 0;
  };
  return (frame) => {
    const { data } = frame;
    const map = Frame.allocate(bits === 8 ? 'gray' : 'gray16le', frame);
    const [levels, nearest] = bits === 8 ? [map.bytes(), 255] : [map.shorts(), NEAREST];
    if (bits !== 32 && !isMeasured && !isNearBlack) levels.set(data);
    else
      for (let pixel = 0; pixel < levels.length; pixel++)
        levels[pixel] = clamp(depthOf(data[pixel]), 0, 1) * nearest + 0.5;
    return map;
  };
}

/** Depth files as scene depth, at their own size. */
export async function depthSupply(depth: DepthFootage, near?: NearEnd): Promise<StreamSupply> {
  const toMap = await levelsOf(depth, near);
  return {
    name: depth.name,
    frameCount: depth.frameCount,
    async *frames(from) {
      for await (const frame of depth.frames(from)) yield* lend({ content: toMap(frame) });
    },
  };
}
