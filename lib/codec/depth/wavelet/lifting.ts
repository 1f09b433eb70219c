/** The CDF 9/7 wavelet's four lifting steps, and the gain that makes it nearly orthonormal. */
const LIFTS = [-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971];
const GAIN = 1.149604398860241;

/** A row or a column: its first sample, the step between samples, and their number, which is even. */
export interface LiftingLine {
  readonly first: number;
  readonly step: number;
  readonly length: number;
}

function forEachSegment(
  mask: Uint8Array,
  { first, step, length }: LiftingLine,
  visit: (start: number, end: number) => void,
): void {
  for (let at = 0; at < length; at++) {
    if (!mask[first + at * step]) continue;
    const start = at;
    while (at < length && mask[first + at * step]) at++;
    visit(start, at);
  }
}

/** A segment is mirrored at its ends. */
function lift(
  values: Float64Array,
  { first, step }: LiftingLine,
  start: number,
  end: number,
  parity: number,
  weight: number,
): void {
  for (let at = start + ((start ^ parity) & 1); at < end; at += 2) {
    const sample = first + at * step;
    values[sample] +=
      weight *
      (values[at > start ? sample - step : sample + step] +
        values[at + 1 < end ? sample + step : sample - step]);
  }
}

/** Where a line's coefficients lie: where its samples did, but a lone sample goes to the even place of its pair. */
export function moveLoneSamples(mask: Uint8Array, line: LiftingLine, moved: Uint8Array): void {
  forEachSegment(mask, line, (start, end) => {
    if (end - start > 1) return;
    moved[line.first + start * line.step] = 0;
    moved[line.first + (start & ~1) * line.step] = 1;
  });
}

/** The shape-adaptive transform of a line (Li and Li, 2000), in place: low-pass at even places, and high-pass at odd. */
export function analyse(values: Float64Array, mask: Uint8Array, line: LiftingLine): void {
  const { first, step } = line;
  forEachSegment(mask, line, (start, end) => {
    if (end - start === 1)
      return void (values[first + (start & ~1) * step] = values[first + start * step] * Math.SQRT2);
    for (let stage = 0; stage < LIFTS.length; stage++)
      lift(values, line, start, end, (stage + 1) & 1, LIFTS[stage]);
    for (let at = start; at < end; at++) values[first + at * step] *= at & 1 ? 1 / GAIN : GAIN;
  });
}

export function synthesize(values: Float64Array, mask: Uint8Array, line: LiftingLine): void {
  const { first, step } = line;
  forEachSegment(mask, line, (start, end) => {
    if (end - start === 1)
      return void (values[first + start * step] = values[first + (start & ~1) * step] / Math.SQRT2);
    for (let at = start; at < end; at++) values[first + at * step] *= at & 1 ? GAIN : 1 / GAIN;
    for (let stage = LIFTS.length - 1; stage >= 0; stage--)
      lift(values, line, start, end, (stage + 1) & 1, -LIFTS[stage]);
  });
}
