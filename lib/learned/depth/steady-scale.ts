// A network scales each picture's depth afresh, and its detail shimmers. Each key is held to the one before.
import type { Carried } from '../../depth/carry/carrier';
import { clamp, mix } from '../../image/geometry';
import { planeOf, type Plane } from '../../image/plane';

/** A shot's first key, but for its most extreme pixels, is stretched over this. The rest leaves room for change. */
const FAR = 0.03;
const NEAR = 0.92;
const EXTREME = 0.01;
/** In each frame, the scale moves so far towards that which would fill the range, and faster by how much it overflows. */
const DRIFT = 0.004;
const DRIFT_BY_OVERFLOW = 0.05;
/** The most that the frame before counts for, and the change in depth at which that halves. */
const MEMORY = 0.75;
const HALF_DEPTH = 0.08;
/** The trust from which a pixel counts in full as the same thing again. */
const TRUSTED = 0.05;

interface Scaling {
  readonly gain: number;
  readonly offset: number;
}

function extremesOf({ data }: Plane): [low: number, high: number] {
  const sorted = data.filter((_, at) => at % 7 === 0).sort();
  const at = (share: number): number => sorted[Math.floor(share * sorted.length)];
  return [at(EXTREME), at(1 - EXTREME)];
}

function fillingRange([low, high]: readonly [number, number]): Scaling {
  if (high - low <= 1e-6 * Math.abs(high)) return { gain: 0, offset: 0.5 };
  const gain = (NEAR - FAR) / (high - low);
  return { gain, offset: FAR - low * gain };
}

/** Matches mean and spread. A regression would flatten the depth a little at every key. */
function scalingOnto(raw: Plane, before: Plane, weightAt: (pixel: number) => number): Scaling | undefined {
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
  return Number.isFinite(gain) && gain > 0 ? { gain, offset: (sumBefore - gain * sum) / total } : undefined;
}

function agreement(difference: number): number {
  const squared = (difference / HALF_DEPTH) ** 2;
  return 1 / (1 + squared * squared);
}

/** From 0 to 1, for the first key of a shot. */
export function scaledAnew(raw: Plane): Plane {
  const { gain, offset } = fillingRange(extremesOf(raw));
  return planeOf(raw, (pixel) => clamp(gain * raw.data[pixel] + offset, 0, 1));
}

/** From 0 to 1, on the scale of the key before, which has been carried here over so many frames. */
export function scaledLike(raw: Plane, { depth, trust }: Carried, frames: number): Plane {
  const before = depth.data;
  // What was clipped says nothing of the scale.
  const sameness = (pixel: number): number =>
    before[pixel] > 0 && before[pixel] < 0.999 ? Math.min(1, trust.data[pixel] / TRUSTED) : 0;
  let matched = scalingOnto(raw, depth, sameness);
  // Again, without what has really moved in depth.
  for (let round = 0; matched && round < 2; round++) {
    const { gain, offset }: Scaling = matched;
    const miss = (pixel: number): number => gain * raw.data[pixel] + offset - before[pixel];
    matched = scalingOnto(raw, depth, (pixel) => sameness(pixel) * agreement(miss(pixel)));
  }
  if (!matched) return scaledAnew(raw);

  const [low, high] = extremesOf(raw);
  const own = fillingRange([low, high]);
  const overflow = Math.max(
    0,
    -matched.gain * low - matched.offset,
    matched.gain * high + matched.offset - 1,
  );
  const drift = 1 - (1 - DRIFT - DRIFT_BY_OVERFLOW * Math.min(1, overflow)) ** frames;
  const gain = mix(matched.gain, own.gain, drift);
  const offset = mix(matched.offset, own.offset, drift);
  const memory = MEMORY ** frames;
  return planeOf(raw, (pixel) => {
    const level = gain * raw.data[pixel] + offset;
    return clamp(
      mix(level, before[pixel], memory * sameness(pixel) * agreement(level - before[pixel])),
      0,
      1,
    );
  });
}
