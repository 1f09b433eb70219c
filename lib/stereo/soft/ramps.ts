// A network blurs each edge in depth into a ramp some pixels wide. The warp runs along rows, so ramps are found row by row.
import type { Frame } from '../../image/frame';
import { colourDistance } from '../colours';
import { scaleOf } from '../view';

/** In pixels of shift from one pixel to the next. Gentler slopes render well as they are. */
const LEAST_SLOPE = 0.15;
/** A ramp ends where its slope falls to this share of its steepest and to so many pixels of shift, or so many pixels from there for each 640 of width. */
const TAIL = 0.12;
const TAIL_SHIFT = 0.5;
const REACH = 8;
/** A slope that still has this share of its steepest beyond an end is a surface, such as a wall seen from the side. */
const LASTING = 0.9;
/** A step is sharp already if the slopes on both sides of it, or on either, are under this share of it. Blur spreads both ways, and a rounded rim only one. */
const SHARP = { both: 0.25, either: 0.04 };
/** The difference in colour that grain gives, and that at which an edge is surely there. */
const GRAIN = 10;
const CLEAR_CONTRAST = 12;
/** Across a true edge, the colour changes for good by at least this share of all its ups and downs. Across hair it does not. */
const CLEAR_CHANGE = 0.15;

/** Columns of one row. The depth runs one way from `start` to `end`, and `steepest` and `cut` each name the gap to their right. */
export interface Ramp {
  readonly start: number;
  readonly end: number;
  readonly steepest: number;
  /** 1 if its right side is the nearer, or else −1. */
  readonly way: number;
  /** From 0 to 1: how far it counts as a blurred edge and not as a slope. It fades, so that nothing jumps from frame to frame. */
  readonly strength: number;
  /** Where the picture has the edge. */
  readonly cut: number;
  /** From 0 to 1: how surely there is one. */
  readonly clarity: number;
}

type Extent = Omit<Ramp, 'cut' | 'clarity'>;

/** The ramp that includes the gap right of `x`. It starts no earlier than `limit`. */
function extentAt(
  row: Float32Array,
  x: number,
  limit: number,
  gain: number,
  isBelowRamp: (x: number) => boolean,
): Extent {
  const way = Math.sign(row[x + 1] - row[x]);
  const slopeAt = (at: number): number =>
    at >= 0 && at + 1 < row.length ? way * (row[at + 1] - row[at]) : 0;
  let steepest = x;
  while (slopeAt(steepest + 1) > slopeAt(steepest)) steepest++;
  const peak = slopeAt(steepest);
  const reach = REACH * scaleOf(row.length);
  // A slope that grows again belongs to the next edge.
  const goesOn = (at: number, inner: number): boolean =>
    Math.abs(at - steepest) <= reach &&
    slopeAt(at) > Math.min(TAIL * peak, TAIL_SHIFT / gain) &&
    slopeAt(at) < 1.2 * slopeAt(inner) + 0.1 * peak;
  let start = steepest;
  let end = steepest + 1;
  const beside = [slopeAt(steepest - 1), slopeAt(steepest + 1)];
  if (
    isBelowRamp(steepest) ||
    (Math.max(beside[0], beside[1]) >= SHARP.both * peak &&
      Math.min(beside[0], beside[1]) >= SHARP.either * peak)
  ) {
    while (start > limit && goesOn(start - 1, start)) start--;
    while (goesOn(end, end - 1)) end++;
  }
  const lasting = Math.max(slopeAt(start - 1), slopeAt(end));
  const strength = Math.min(
    1,
    2 * ((peak * gain) / LEAST_SLOPE - 1),
    (LASTING - lasting / peak) / (LASTING / 3),
  );
  return { start, end, steepest, way, strength };
}

/** The edge is a mean over the ramp, so that it glides and does not jump as the picture changes. */
function placed(
  extent: Extent,
  row: Float32Array,
  y: number,
  { width, height }: Frame,
  words: Int32Array,
): Ramp {
  const { start, end, steepest, way, strength } = extent;
  const own = y * width;
  const above = Math.max(0, y - 1) * width;
  const below = Math.min(height - 1, y + 1) * width;
  const contrastOf = (left: number, right: number): number =>
    (2 * colourDistance(words[own + left], words[own + right]) +
      colourDistance(words[above + left], words[above + right]) +
      colourDistance(words[below + left], words[below + right])) /
    4;
  const peak = row[steepest + 1] - row[steepest];
  let total = 0;
  let place = 0;
  let variation = 0;
  for (let x = start; x < end; x++) {
    const contrast = contrastOf(x, x + 1);
    const steepness = (row[x + 1] - row[x]) / peak;
    const weight = steepness * steepness * steepness * (contrast + GRAIN) * Math.sqrt(contrast + GRAIN);
    total += weight;
    place += weight * x;
    variation += contrast;
  }
  const change = contrastOf(start, end);
  const clarity = Math.min(1, variation / CLEAR_CONTRAST, change / (CLEAR_CHANGE * variation + 1e-6));
  return { start, end, steepest, way, strength, cut: Math.round(place / total), clarity };
}

/** From left to right, for rows that are asked for in order. `gain` is pixels of shift to a unit of depth. It allocates no frame. */
export function rampFinder(colours: Frame, depth: Frame, gain: number): (y: number) => Ramp[] {
  const { width, address, pool } = depth;
  const depths = depth.floats();
  const words = colours.words();
  // A narrow blur looks like a sharp step on some rows, so an edge that was soft on the row above stays so.
  let above: readonly Ramp[] = [];
  let next = 0;
  function isBelowRamp(x: number): boolean {
    while (next < above.length && above[next].end + 1 < x) next++;
    return next < above.length && above[next].start - 2 <= x;
  }
  return (y) => {
    const row = depths.subarray(y * width, (y + 1) * width);
    const rowAt = address + 4 * y * width;
    const ramps: Ramp[] = [];
    next = 0;
    for (let limit = 0; ;) {
      const x = pool.kernels.nextApart(rowAt, rowAt + 4, limit, width - 1, LEAST_SLOPE / gain);
      if (x >= width - 1) return (above = ramps);
      const extent = extentAt(row, x, limit, gain, isBelowRamp);
      if (extent.end - extent.start > 1 && extent.strength > 0)
        ramps.push(placed(extent, row, y, colours, words));
      limit = extent.end;
    }
  };
}
