import { mix } from '../image/geometry';

/** Some measured numbers on one frame. Lists of them are in frame order. */
export interface Sampled {
  readonly frame: number;
  readonly numbers: readonly number[];
}

/** A straight line is fitted around each frame, over so many `frames` for each number. Unlike a mean, it does not lag at the ends. */
export function smoothed(samples: readonly Sampled[], frames: readonly number[]): Sampled[] {
  const reach = 3 * Math.max(...frames);
  return samples.map(({ frame }, index) => {
    const near = samples.slice(Math.max(0, index - reach), index + reach + 1);
    const numbers = frames.map((spread, at) => {
      let total = 0;
      let sumT = 0;
      let sumTT = 1e-6;
      let sum = 0;
      let sumTimesT = 0;
      for (const other of near) {
        const time = other.frame - frame;
        const weight = Math.exp(-((time / spread) ** 2) / 2);
        total += weight;
        sumT += weight * time;
        sumTT += weight * time * time;
        sum += weight * other.numbers[at];
        sumTimesT += weight * time * other.numbers[at];
      }
      return (sum * sumTT - sumTimesT * sumT) / (total * sumTT - sumT * sumT);
    });
    return { frame, numbers };
  });
}

/** Straight between samples, and held beyond them. */
export function numbersAt(samples: readonly Sampled[], frame: number): number[] {
  const before = samples.findLast((sample) => sample.frame <= frame) ?? samples[0];
  const after = samples.find((sample) => sample.frame >= frame) ?? before;
  const share = (frame - before.frame) / (after.frame - before.frame || Infinity);
  return before.numbers.map((number, at) => mix(number, after.numbers[at], share));
}

/** Few of the samples, such that straight lines between them miss no number by more than its tolerance (Douglas and Peucker). */
export function thinned(samples: readonly Sampled[], tolerances: readonly number[]): Sampled[] {
  if (samples.length <= 2) return [...samples];
  const ends = [samples[0], samples[samples.length - 1]];
  const misses = samples.map(({ frame, numbers }) =>
    Math.max(...numbersAt(ends, frame).map((number, at) => Math.abs(number - numbers[at]) / tolerances[at])),
  );
  const worst = misses.reduce((best, miss, at) => (miss > misses[best] ? at : best), 0);
  if (misses[worst] <= 1) return ends;
  return [
    ...thinned(samples.slice(0, worst + 1), tolerances),
    ...thinned(samples.slice(worst), tolerances).slice(1),
  ];
}
