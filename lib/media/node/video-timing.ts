import type { Stream } from 'node-av/lib';
import type { Fraction } from './footage';

export function frameRateOf({ avgFrameRate, rFrameRate }: Stream): Fraction {
  const { num, den } = [avgFrameRate, rFrameRate].find((rate) => rate.num > 0 && rate.den > 0) ?? {
    num: 25,
    den: 1,
  };
  return { num, den };
}

/** It need not be whole. */
export function ticksPerFrame(stream: Stream): number {
  const rate = frameRateOf(stream);
  return Math.max(1, (rate.den * stream.timeBase.den) / (rate.num * stream.timeBase.num));
}
