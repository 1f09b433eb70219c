import { boxBetween, wholeBox, type Point } from '../../image/geometry';
import { scaleOf, tearOf, type Displacement, type OtherFrame, type RgbdFrame } from '../view';
import type { BlockTemplate } from './block-template';
import type { Disocclusion } from './disocclusions';

// Lengths are in pixels for each 640 of width.
/** Disocclusions in so many rows move as one, and are found again by what lies within this reach of their background boundaries. */
const BAND_ROWS = 8;
const TEMPLATE_REACH = 20;
/** The fastest that the picture as a whole is followed from frame to frame, and that a part of it strays from that. */
const FASTEST = 24;
const FASTEST_STRAY = 4;
/** A match is worthless once its error is this share of its template's contrast, and so many levels more. */
const CONTRAST_SHARE = 0.6;
const NOISE = 4.3;

/** Where a band's surface lies in another frame, and how much brighter and nearer it is there. */
export interface BandMatch extends Point {
  readonly confidence: number;
  readonly brightness: number;
  readonly depth: number;
}

/** Disocclusions that lie one under another, beside one surface. */
export function bandsOf(
  disocclusions: readonly Disocclusion[],
  scale: number,
  tear: number,
): Disocclusion[][] {
  const bands: Disocclusion[][] = [];
  let open: Disocclusion[][] = [];
  for (const disocclusion of disocclusions) {
    const bandOf = ({ y }: Disocclusion): number => Math.floor(y / (BAND_ROWS * scale));
    if (open.length > 0 && bandOf(open[0][0]) !== bandOf(disocclusion)) open = [];
    const band = open.find(
      ([{ inwards, boundary, depth }]) =>
        inwards === disocclusion.inwards &&
        Math.abs(boundary - disocclusion.boundary) <= TEMPLATE_REACH * scale &&
        Math.abs(depth - disocclusion.depth) <= 2 * tear,
    );
    if (band) band.push(disocclusion);
    else bands.push(open[open.push([disocclusion]) - 1]);
  }
  return bands;
}

const scaled = ({ x, y }: Point, factor: number): Point => ({ x: x * factor, y: y * factor });

/** How the farther half of the picture moves to each of the other frames. */
export function overallMoves(
  template: BlockTemplate,
  own: RgbdFrame,
  others: readonly OtherFrame[],
): Point[] {
  const { width, height } = own.depth;
  const data = own.depth.floats();
  const spacing = Math.ceil(Math.sqrt((width * height) / 200));
  const middle = Float32Array.from(
    { length: 101 },
    (_, at) => data[Math.floor((at * data.length) / 101)],
  ).sort()[60];
  template.take(wholeBox(own.depth), spacing, { farthest: -Infinity, nearest: middle, clearance: 0 });
  const speeds: Record<number, Point | undefined> = {};
  return others.map((other) => {
    const speed = speeds[Math.sign(other.offset)];
    const reach = (speed ? FASTEST_STRAY : FASTEST * Math.abs(other.offset)) * scaleOf(width);
    const expected = scaled(speed ?? { x: 0, y: 0 }, other.offset);
    const move = template.findIn(other, expected, expected, reach);
    speeds[Math.sign(other.offset)] = scaled(move, 1 / other.offset);
    return move;
  });
}

/** Follows the far side beside one band through the other frames, from the nearest in time. */
export class BandMatcher {
  /** Beyond the overall move, for each frame, as it was last found. */
  private stray?: Point;

  /** The template becomes this band's. */
  constructor(
    private readonly template: BlockTemplate,
    band: readonly Disocclusion[],
    { depth: size, still, gain }: Displacement,
  ) {
    const scale = scaleOf(size.width);
    const tear = tearOf(gain);
    const { boundary, y, depth } = band[band.length >> 1];
    const x = boundary - (depth - still) * gain;
    const across = TEMPLATE_REACH * scale;
    const down = BAND_ROWS * scale;
    const box = boxBetween({ x: x - across, y: y - down }, { x: x + across, y: y + down }, size);
    template.take(box, 2 * scale, {
      farthest: depth - 2 * tear,
      nearest: depth + 2 * tear,
      clearance: 2 * scale,
    });
  }

  /** With no match so far to go by, a frame that `isClose` in time is searched. */
  find(other: OtherFrame, overall: Point, isClose: boolean): BandMatch | undefined {
    const { template, stray } = this;
    const { offset, luma } = other;
    const predicted = stray && { x: overall.x + stray.x * offset, y: overall.y + stray.y * offset };
    const reach = !predicted && isClose ? FASTEST_STRAY * Math.abs(offset) * scaleOf(luma.width) : 0;
    const match = template.findIn(other, predicted ?? overall, overall, reach);
    const confidence = Math.min(1, 3 * (1 - match.error / (CONTRAST_SHARE * template.contrast + NOISE)));
    if (confidence <= 0) return undefined;
    const { brightness, depth } = template.changeIn(other);
    this.stray = { x: (match.x - overall.x) / offset, y: (match.y - overall.y) / offset };
    return { x: match.x, y: match.y, brightness, depth, confidence: confidence * other.weight };
  }
}
