// Left as it is, a soft edge in depth tears into slivers, each with a hole beside it, and the view is sprayed with specks.
import { cloneFrame, using, type Frame } from '../../image/frame';
import { tearOf, type RgbdFrame, type SoftEdge } from '../view';
import { rampFinder, type Ramp } from './ramps';

/** What is stretched falls by this share of a tear from pixel to pixel, and so never tears. */
const STRETCH = 0.8;
/** Blur lowers a thin ridge. It gets back at most this share of its height. */
const RIDGE_LIFT = 0.25;

/** The columns of a row from `start` up to `end`. */
interface Span {
  readonly y: number;
  readonly start: number;
  readonly end: number;
}

function sharpen({ start, end, cut, strength }: Ramp, row: Float32Array, out: Float32Array): void {
  for (let x = start + 1; x < end; x++) out[x] += strength * (row[x <= cut ? start : end] - row[x]);
}

/** A ridge whose top is as curved as a bell's is narrower than the blur, and was nearer than it seems. */
function liftRidge(rise: Ramp, fall: Ramp, row: Float32Array, out: Float32Array): void {
  const top = (rise.end + fall.start) >> 1;
  const height = Math.min(row[rise.end] - row[rise.start], row[fall.start] - row[fall.end]);
  const bend =
    Math.abs(row[top - 1] + row[top + 1] - 2 * row[top]) * ((fall.steepest - rise.steepest) / 2) ** 2;
  const lift = Math.min(rise.strength, fall.strength) * RIDGE_LIFT * Math.min(1, bend / height) ** 2 * height;
  for (let x = rise.cut + 1; x <= fall.cut; x++) out[x] += lift;
}

/** As far as an edge is unclear, its near side slopes away over the far one. Returns the last column of that. */
function stretch({ cut, way, clarity }: Ramp, fall: number, out: Float32Array): number {
  let x = way > 0 ? cut + 1 : cut;
  let level = out[x] - clarity * (out[x] - out[x - way]);
  while (x - way >= 0 && x - way < out.length && (level -= fall) > out[x - way]) out[(x -= way)] = level;
  return x;
}

/** Each row is treated alone, so one may stray from its neighbours. */
function evenOut(spans: readonly Span[], rough: Frame, even: Frame, nearest: number): void {
  const { width, height } = rough;
  const from = rough.floats();
  const to = even.floats();
  for (const { y, start, end } of spans) {
    const up = y > 0 ? width : 0;
    const down = y + 1 < height ? width : 0;
    for (let at = y * width + start; at < y * width + end; at++) {
      const low = Math.min(from[at - up], from[at]);
      const high = Math.max(from[at - up], from[at]);
      to[at] = Math.min(nearest, Math.max(low, Math.min(high, from[at + down])));
    }
  }
}

/**
 * Makes depth with soft edges fit to warp by `gain` pixels to its unit. An edge that the picture has too becomes a step
 * there. Elsewhere, as in loose hair, the picture will stretch. Steps that are sharp already stay exactly as they are.
 * The caller releases the depth that is returned, which never exceeds `nearest`.
 */
export function withSoftEdgesSettled({ colours, depth }: RgbdFrame, gain: number, nearest = 1): RgbdFrame {
  const { width, height } = depth;
  const spans: Span[] = [];
  const softEdges: SoftEdge[] = [];
  if (gain === 0) return { colours, depth: depth.retain() };
  return using(cloneFrame(depth), (rough) => {
    const rampsIn = rampFinder(colours, depth, gain);
    const depths = depth.floats();
    const settled = rough.floats();
    const tear = tearOf(gain);
    for (let y = 0; y < height; y++) {
      const row = depths.subarray(y * width, (y + 1) * width);
      const out = settled.subarray(y * width, (y + 1) * width);
      const ramps = rampsIn(y);
      ramps.forEach((ramp, index) => {
        const before = index > 0 ? ramps[index - 1] : undefined;
        sharpen(ramp, row, out);
        if (before && before.way > ramp.way && ramp.start - before.end <= 2)
          liftRidge(before, ramp, row, out);
      });
      for (const ramp of ramps) {
        const { start, end, cut } = ramp;
        const foot = stretch(ramp, STRETCH * tear, out);
        spans.push({ y, start: Math.min(start, foot), end: Math.max(end, foot) + 1 });
        if (Math.abs(out[cut + 1] - out[cut]) > tear)
          softEdges.push({ x: cut, y, left: out[cut], right: out[cut + 1] });
      }
    }
    if (spans.length === 0) return { colours, depth: depth.retain() };
    const even = cloneFrame(rough);
    evenOut(spans, rough, even, nearest);
    return { colours, depth: even, softEdges };
  });
}
