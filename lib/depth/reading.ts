// How the values in someone else's depth files become scene depth.
import { clamp } from '../image/geometry';
import type { NearEnd } from './pixels';

export const DEPTH_KINDS = ['disparity', 'distance'] as const;
/** Whether values step evenly in disparity, as scene depth does, or in distance. */
export type DepthKind = (typeof DEPTH_KINDS)[number];

export interface ValueRange {
  readonly least: number;
  readonly most: number;
}

/** What the user has said of depth files. The rest is worked out from the files. */
export interface DepthChoices {
  readonly channel?: string;
  readonly near?: NearEnd;
  readonly kind?: DepthKind;
  readonly range?: ValueRange;
}

export interface ValueReading {
  /** Without one, the files are plain grey. */
  readonly channel?: string;
  readonly near: NearEnd;
  readonly kind: DepthKind;
  /** For distances with no unit: how many times farther the far end of the range is than its near end. */
  readonly farOverNear?: number;
  /** The values at the two ends of scene depth. Each holds from the frame `from` on, counted from the depth's first. */
  readonly ranges: readonly (ValueRange & { readonly from: number })[];
  /** Which map each frame has, if they do not go one to one. */
  readonly timing?: Timing;
}

/** Pairs of a frame and a map's number. Between them the number changes evenly, and is rounded. */
export type Timing = readonly (readonly [frame: number, map: number])[];

export function mapIndexAt(timing: Timing | undefined, frame: number): number {
  if (!timing) return frame;
  const before = Math.max(
    0,
    timing.findLastIndex(([at]) => at <= frame),
  );
  const [start, startMap] = timing[before];
  const [end, endMap] = timing.at(before + 1) ?? [Infinity, startMap];
  return Math.round(startMap + ((endMap - startMap) * Math.max(0, frame - start)) / (end - start));
}

export function rangeAt({ ranges }: ValueReading, frame: number): ValueRange {
  return ranges.findLast(({ from }) => from <= frame) ?? ranges[0];
}

/** From a file's value to depth between 0 and 1. What is no number lies far away, and so does a distance of 0. */
export function depthOfValues(
  { near, kind, farOverNear }: ValueReading,
  { least, most }: ValueRange,
): (value: number) => number {
  if (kind === 'distance' && farOverNear === undefined) {
    // Some renderers measure along the camera's axis, which points backwards.
    const [nearest, farthest] = [least, most].map(Math.abs).sort((a, b) => a - b);
    return (value) =>
      value * most > 0 ? clamp((1 / Math.abs(value) - 1 / farthest) / (1 / nearest - 1 / farthest), 0, 1) : 0;
  }
  return (value) => {
    if (!Number.isFinite(value)) return 0;
    const share = clamp((value - least) / (most - least), 0, 1);
    const nearness = near === 'white' ? share : 1 - share;
    return farOverNear === undefined ? nearness : nearness / (1 + (1 - nearness) * (farOverNear - 1));
  };
}

export const roundedValue = (value: number): number =>
  Number(value.toPrecision(Math.abs(value) < 1000 ? 3 : 5));

function describeRanges({ ranges }: ValueReading): string {
  const least = ranges.reduce((lowest, range) => Math.min(lowest, range.least), Infinity);
  const most = ranges.reduce((highest, range) => Math.max(highest, range.most), -Infinity);
  const shots = ranges.length > 1 ? `, with a range for each of ${ranges.length} shots` : '';
  return `from ${roundedValue(least)} to ${roundedValue(most)}${shots}`;
}

export function describeReading(reading: ValueReading): string {
  const { channel, near, kind } = reading;
  return `${channel ? `channel ${channel}` : 'grey'}, ${near} is near, as ${kind} ${describeRanges(reading)}`;
}
