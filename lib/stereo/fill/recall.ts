import { boxBetween, clamp, wholeBox, type Point } from '../../image/geometry';
import { mixWords, wordsOf } from '../../image/picture';
import type { Plane } from '../../image/plane';
import { INNER, OUTER } from '../mattes';
import { scaleOf, tearOf, type Displacement, type OtherFrame, type Sighting, type View } from '../view';
import { Blend } from './blend';
import type { Gap } from './gaps';
import { Greens } from './greens';
import { Landmark } from './landmark';

// Lengths are in pixels for each 640 of width.
/** Gaps in so many rows move as one, and are found again by what lies within this reach of their shores. */
const BAND_ROWS = 8;
const LANDMARK_REACH = 20;
/** Outlines are never exact, so nothing is taken from this close to a nearer surface. */
const CLEARANCE = 2;
/** A frame in which the subject is this far off is much preferred. */
const AMPLE_CLEARANCE = 6;
const CRAMPED_WEIGHT = 0.01;
/** The fastest that the picture as a whole is followed from frame to frame, and that a part of it strays from that. */
const FASTEST = 24;
const FASTEST_STRAY = 4;
/** A match is worthless once its error is this share of its landmark's contrast, and so many levels more. */
const CONTRAST_SHARE = 0.6;
const NOISE = 5;

/** Once a pixel is sure, a frame that could add no more than this share to its colour is not looked at. */
const NEGLIGIBLE = 0.15;

/** A colour for an unseen pixel, and from 0 to 1 how sure it is. */
export interface Memory {
  readonly pixel: number;
  readonly colour: number;
  readonly depth: number;
  readonly sureness: number;
}

/** Where a band's surface lies in another frame. */
interface Glimpse extends Point {
  readonly other: OtherFrame;
  readonly colours: Int32Array;
  readonly sureness: number;
  readonly brightness: number;
  readonly depth: number;
}

/** Gaps that lie one under another, beside one surface. */
function bandsOf(gaps: readonly Gap[], scale: number, tear: number): Gap[][] {
  const bands: Gap[][] = [];
  let open: Gap[][] = [];
  for (const gap of gaps) {
    const bandOf = ({ y }: Gap): number => Math.floor(y / (BAND_ROWS * scale));
    if (open.length > 0 && bandOf(open[0][0]) !== bandOf(gap)) open = [];
    const band = open.find(
      ([{ inwards, shore, depth }]) =>
        inwards === gap.inwards &&
        Math.abs(shore - gap.shore) <= LANDMARK_REACH * scale &&
        Math.abs(depth - gap.depth) <= 2 * tear,
    );
    if (band) band.push(gap);
    else bands.push(open[open.push([gap]) - 1]);
  }
  return bands;
}

function isClear(
  { width, height, data }: Plane,
  x: number,
  y: number,
  nearest: number,
  reach: number,
): boolean {
  const left = Math.max(x - reach, 0);
  const right = Math.min(x + reach, width - 1);
  for (let row = y - reach; row <= y + reach; row += reach) {
    const start = clamp(row, 0, height - 1) * width;
    if (data[start + left] > nearest || data[start + x] > nearest || data[start + right] > nearest)
      return false;
  }
  return true;
}

const scaled = ({ x, y }: Point, factor: number): Point => ({ x: x * factor, y: y * factor });

/** How the farther half of the picture moves to each of the other frames. */
function overallMoves(own: Sighting, greens: Greens, others: readonly OtherFrame[]): Point[] {
  const { width, height, data } = own.depth;
  const spacing = Math.ceil(Math.sqrt((width * height) / 200));
  const middle = Float32Array.from(
    { length: 101 },
    (_, at) => data[Math.floor((at * data.length) / 101)],
  ).sort()[60];
  const landmark = new Landmark(
    own,
    greens,
    wholeBox(own.depth),
    spacing,
    (x, y) => data[y * width + x] <= middle,
  );
  const speeds: Record<number, Point | undefined> = {};
  return others.map((other) => {
    const speed = speeds[Math.sign(other.offset)];
    const reach = (speed ? FASTEST_STRAY : FASTEST * Math.abs(other.offset)) * scaleOf(width);
    const move = landmark.findIn(other, [scaled(speed ?? { x: 0, y: 0 }, other.offset)], reach);
    speeds[Math.sign(other.offset)] = scaled(move, 1 / other.offset);
    return move;
  });
}

function landmarkBeside(
  band: readonly Gap[],
  own: Sighting,
  greens: Greens,
  displacement: Displacement,
): Landmark {
  const { width, data } = own.depth;
  const scale = scaleOf(width);
  const tear = tearOf(displacement.gain);
  const { shore, y, depth } = band[band.length >> 1];
  const x = shore - (depth - displacement.still) * displacement.gain;
  const across = LANDMARK_REACH * scale;
  const down = BAND_ROWS * scale;
  const box = boxBetween({ x: x - across, y: y - down }, { x: x + across, y: y + down }, own.depth);
  return new Landmark(
    own,
    greens,
    box,
    2 * scale,
    (column, row) =>
      data[row * width + column] >= depth - 2 * tear &&
      isClear(own.depth, column, row, depth + 2 * tear, 2 * scale),
  );
}

function glimpsesOf(landmark: Landmark, others: readonly OtherFrame[], overall: readonly Point[]): Glimpse[] {
  /** Beyond the overall move, for each frame, as it was last found. */
  let stray: Point | undefined;
  return others.flatMap((other, at) => {
    const { x, y } = overall[at];
    const { offset, picture } = other;
    const guesses = stray
      ? [{ x: x + stray.x * offset, y: y + stray.y * offset }, overall[at]]
      : [overall[at]];
    const reach = stray || at > 1 ? 0 : FASTEST_STRAY * Math.abs(offset) * scaleOf(picture.width);
    const match = landmark.findIn(other, guesses, reach);
    const sureness = Math.min(1, 3 * (1 - match.error / (CONTRAST_SHARE * landmark.contrast + NOISE)));
    if (sureness <= 0) return [];
    stray = { x: (match.x - x) / offset, y: (match.y - y) / offset };
    const { brightness, depth } = landmark.changeIn(other, match);
    return {
      x: match.x,
      y: match.y,
      brightness,
      depth,
      other,
      colours: wordsOf(picture),
      sureness: sureness * other.weight,
    };
  });
}

/** A gap's columns, and those of its shore that lay under the soft edge and so were only estimated. */
function withRim(
  { y, start, end, shore, inwards, depth, isAtSide }: Gap,
  { width, data }: Plane,
  tear: number,
): [number, number] {
  const most = isAtSide ? 0 : (INNER + OUTER) * scaleOf(width);
  let rim = 0;
  for (
    let x = shore;
    rim < most && x >= 0 && x < width && Math.abs(data[y * width + x] - depth) <= tear;
    x -= inwards
  )
    rim++;
  return inwards > 0 ? [start - rim, end] : [start, end + rim];
}

function colourBetween(colours: Int32Array, width: number, x: number, y: number): number {
  const pixel = (y | 0) * width + (x | 0);
  const across = (x * 256) & 255;
  // On the last row or column the neighbour has no weight, but reading past the end would slow every read.
  const right = across > 0 ? 1 : 0;
  const below = pixel + width < colours.length ? pixel + width : pixel;
  return mixWords(
    mixWords(colours[pixel], colours[pixel + right], across),
    mixWords(colours[below], colours[below + right], across),
    (y * 256) & 255,
  );
}

/**
 * What other frames of the shot saw of the gaps. The far side beside a gap is found in each, and with it what was
 * hidden, wherever that frame has nothing nearer in the way. `others` run from the nearest in time.
 */
export function recallGaps(
  gaps: readonly Gap[],
  view: View,
  own: Sighting,
  displacement: Displacement,
  others: readonly OtherFrame[],
): Memory[] {
  const { width, height } = own.picture;
  const scale = scaleOf(width);
  const tear = tearOf(displacement.gain);
  const greens = Greens.of(others.map(({ picture }) => picture));
  const overall = overallMoves(own, greens, others);
  const memories: Memory[] = [];
  const blend = new Blend();
  for (const band of bandsOf(gaps, scale, tear)) {
    const landmark = landmarkBeside(band, own, greens, displacement);
    const glimpses = landmark.isUsable ? glimpsesOf(landmark, others, overall) : [];
    for (const gap of band) {
      const { y, depth } = gap;
      const [start, end] = withRim(gap, view.depth, tear);
      const shift = (depth - displacement.still) * displacement.gain;
      for (let x = start; x < end; x++) {
        let sureness = 0;
        let brightness = 0;
        for (const glimpse of glimpses) {
          const { other } = glimpse;
          const most = glimpse.sureness / (4 + other.offset * other.offset);
          if (sureness >= 1 && most < NEGLIGIBLE * blend.weight) break;
          const column = x - shift + glimpse.x;
          const row = clamp(y + glimpse.y, 0, height - 1);
          if (column < 0 || column > width - 1 || Math.abs(row - y - glimpse.y) > 1) continue;
          const nearest = depth + glimpse.depth + tear;
          const wholeX = (column + 0.5) | 0;
          const wholeY = (row + 0.5) | 0;
          if (!isClear(other.depth, wholeX, wholeY, nearest, CLEARANCE * scale)) continue;
          const weight = isClear(other.depth, wholeX, wholeY, nearest, AMPLE_CLEARANCE * scale)
            ? most
            : most * CRAMPED_WEIGHT;
          blend.add(colourBetween(glimpse.colours, width, column, row), weight);
          brightness += weight * glimpse.brightness;
          sureness += glimpse.sureness;
        }
        if (sureness === 0) continue;
        const colour = blend.take(-brightness / blend.weight);
        memories.push({ pixel: y * width + x, colour, depth, sureness: Math.min(1, sureness) });
      }
    }
  }
  return memories;
}
