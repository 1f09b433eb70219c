import { createDepthMap, NEAREST, type DepthMap } from '../../depth/pixels';
import { PATCH_SIDE, PATCH_STRIDE, patchFlowBetween } from '../../image/flow';
import { clamp, mix, wholeBox } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { createPlane, planeOf, samplePlane, type Plane } from '../../image/plane';
import { halvePlane } from '../../image/pyramid';
import { sampleWindow, windowOn } from '../window';
import { sharpened } from './sharpen';

/** A frame's own range, but for its most extreme pixels, is stretched over this. The rest leaves room for change. */
const FAR = 0.03;
const NEAR = 0.92;
const EXTREME = 0.01;
/** Each frame moves so far towards its own range, which keeps a long shot from drifting out of it. */
const LEAK = 0.03;
/** The most that the frame before counts for, and the changes in brightness and depth at which that halves. */
const MEMORY = 0.75;
const HALF_BRIGHTNESS = 0.04;
const HALF_DEPTH = 0.08;
/** If under this share of the picture was in the frame before, there has been a cut. */
const LEAST_KEPT = 0.45;

/** Gain and offset. */
type Scaling = readonly [number, number];

function ownScaling({ data }: Plane): Scaling {
  const sorted = data.filter((_, at) => at % 7 === 0).sort();
  const [low, high] = [EXTREME, 1 - EXTREME].map((share) => sorted[Math.floor(share * sorted.length)]);
  return high - low > 1e-6 * Math.abs(high)
    ? [(NEAR - FAR) / (high - low), FAR - (low * (NEAR - FAR)) / (high - low)]
    : [0, 0.5];
}

/** Matches mean and spread. A regression would flatten the depth a little on every frame. */
function scalingOnto(raw: Plane, before: Plane, weightAt: (pixel: number) => number): Scaling {
  let total = 1e-9;
  let sum = 0;
  let squares = 0;
  let sumBefore = 0;
  let squaresBefore = 0;
  for (let pixel = 0; pixel < raw.data.length; pixel += 3) {
    const weight = weightAt(pixel);
    total += weight;
    sum += weight * raw.data[pixel];
    squares += weight * raw.data[pixel] ** 2;
    sumBefore += weight * before.data[pixel];
    squaresBefore += weight * before.data[pixel] ** 2;
  }
  const gain = Math.sqrt((squaresBefore - sumBefore ** 2 / total) / (squares - sum ** 2 / total));
  return Number.isFinite(gain) && gain > 0 ? [gain, (sumBefore - gain * sum) / total] : ownScaling(raw);
}

const agreement = (difference: number, half: number): number => 1 / (1 + (difference / half) ** 4);

/** A network scales each frame's depth afresh, and its detail shimmers. This holds both still along the flow, and sharpens the edges. */
export class TemporalStabilizer {
  private last?: { luma: Plane; depth: Plane };

  next(raw: Plane, picture: Picture): DepthMap {
    const colours = sampleWindow(picture, windowOn(wholeBox(picture)), raw);
    const luma = planeOf(
      raw,
      (at) => 0.3 * colours[3 * at] + 0.59 * colours[3 * at + 1] + 0.11 * colours[3 * at + 2],
    );
    const carried = this.carriedTo(luma);
    let [gain, offset] = ownScaling(raw);
    if (carried) {
      const { depth, trust } = carried;
      const first = scalingOnto(raw, depth, (pixel) => trust.data[pixel]);
      // Again, without what has really moved in depth.
      const second = scalingOnto(
        raw,
        depth,
        (pixel) =>
          trust.data[pixel] *
          agreement(first[0] * raw.data[pixel] + first[1] - depth.data[pixel], HALF_DEPTH),
      );
      [gain, offset] = [mix(second[0], gain, LEAK), mix(second[1], offset, LEAK)];
    }
    const depth = planeOf(raw, (pixel) => {
      const own = gain * raw.data[pixel] + offset;
      if (!carried) return own;
      const before = carried.depth.data[pixel];
      return mix(own, before, MEMORY * carried.trust.data[pixel] * agreement(own - before, HALF_DEPTH));
    });
    this.last = { luma, depth };
    const map = createDepthMap(raw);
    sharpened(depth, colours).data.forEach(
      (value, pixel) => (map.data[pixel] = clamp(value, 0, 1) * NEAREST + 0.5),
    );
    return map;
  }

  private carriedTo(luma: Plane): { depth: Plane; trust: Plane } | undefined {
    const { last } = this;
    if (!last) return undefined;
    const flow = patchFlowBetween(halvePlane(luma), halvePlane(last.luma));
    const depth = createPlane(luma);
    const trust = createPlane(luma);
    const onGrid = (place: number): number => ((place + 0.5) / 2 - PATCH_SIDE / 2) / PATCH_STRIDE;
    let kept = 0;
    for (let y = 0, pixel = 0; y < luma.height; y++) {
      for (let x = 0; x < luma.width; x++, pixel++) {
        const fromX = x + 2 * samplePlane(flow.dx, onGrid(x), onGrid(y));
        const fromY = y + 2 * samplePlane(flow.dy, onGrid(x), onGrid(y));
        depth.data[pixel] = samplePlane(last.depth, fromX, fromY);
        const isInside = fromX > -1 && fromY > -1 && fromX < luma.width && fromY < luma.height;
        kept += trust.data[pixel] = isInside
          ? agreement(luma.data[pixel] - samplePlane(last.luma, fromX, fromY), HALF_BRIGHTNESS)
          : 0;
      }
    }
    return kept >= LEAST_KEPT * luma.data.length ? { depth, trust } : undefined;
  }
}
