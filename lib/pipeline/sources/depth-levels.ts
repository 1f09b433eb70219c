import { deband } from '../../depth/deband';
import { createDepthMap, NEAREST, type DepthMap, type NearEnd } from '../../depth/pixels';
import { clamp } from '../../image/geometry';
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
 * How stored values become scene depth. A picture from black to white is taken as it is, but for the terraces of 8 bits. Measured values are those of
 * floats beyond 1, and of 16 bits that stay under a quarter of their range, as millimetres do. They are
 * stretched over the whole sequence, and distances are inverted, as depth is linear in disparity.
 */
export async function levelsOf(
  depth: DepthFootage,
  near?: NearEnd,
): Promise<(frame: DepthFrame) => DepthMap> {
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
    const map = createDepthMap(frame);
    const { data } = bits === 8 ? deband({ ...frame, data: new Float32Array(frame.data) }, 1) : frame;
    for (let pixel = 0; pixel < map.data.length; pixel++)
      map.data[pixel] = clamp(depthOf(data[pixel]), 0, 1) * NEAREST + 0.5;
    return map;
  };
}
