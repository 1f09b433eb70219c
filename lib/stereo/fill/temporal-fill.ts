import { boxBetween, clamp, wholeBox, type Point } from '../../image/geometry';
import { mixWords, wordsOf } from '../../image/picture';
import type { Plane } from '../../image/plane';
import { INNER, OUTER } from '../mattes';
import { scaleOf, tearOf, type Displacement, type OtherFrame, type RgbdFrame, type View } from '../view';
import { Blend } from './blend';
import type { Disocclusion } from './disocclusions';
import { LumaCache } from './luma-cache';
import { BlockTemplate } from './block-template';

// Lengths are in pixels for each 640 of width.
/** Disocclusions in so many rows move as one, and are found again by what lies within this reach of their background boundaries. */
const BAND_ROWS = 8;
const TEMPLATE_REACH = 20;
/** Outlines are never exact, so nothing is taken from this close to a nearer surface. */
const CLEARANCE = 2;
/** A frame in which the subject is this far off is much preferred. */
const AMPLE_CLEARANCE = 6;
const CRAMPED_WEIGHT = 0.01;
/** The fastest that the picture as a whole is followed from frame to frame, and that a part of it strays from that. */
const FASTEST = 24;
const FASTEST_STRAY = 4;
/** A match is worthless once its error is this share of its template's contrast, and so many levels more. */
const CONTRAST_SHARE = 0.6;
const NOISE = 5;

/** Once a pixel is sure, a frame that could add no more than this share to its colour is not looked at. */
const NEGLIGIBLE = 0.15;

/** A colour for an unseen pixel, and from 0 to 1 how sure it is. */
export interface TemporalSample {
  readonly pixel: number;
  readonly colour: number;
  readonly depth: number;
  readonly confidence: number;
}

/** Where a band's surface lies in another frame. */
interface TemplateMatch extends Point {
  readonly other: OtherFrame;
  readonly colours: Int32Array;
  readonly confidence: number;
  readonly brightness: number;
  readonly depth: number;
}

/** Disocclusions that lie one under another, beside one surface. */
function bandsOf(disocclusions: readonly Disocclusion[], scale: number, tear: number): Disocclusion[][] {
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
function overallMoves(own: RgbdFrame, lumas: LumaCache, others: readonly OtherFrame[]): Point[] {
  const { width, height, data } = own.depth;
  const spacing = Math.ceil(Math.sqrt((width * height) / 200));
  const middle = Float32Array.from(
    { length: 101 },
    (_, at) => data[Math.floor((at * data.length) / 101)],
  ).sort()[60];
  const template = new BlockTemplate(
    own,
    lumas,
    wholeBox(own.depth),
    spacing,
    (x, y) => data[y * width + x] <= middle,
  );
  const speeds: Record<number, Point | undefined> = {};
  return others.map((other) => {
    const speed = speeds[Math.sign(other.offset)];
    const reach = (speed ? FASTEST_STRAY : FASTEST * Math.abs(other.offset)) * scaleOf(width);
    const move = template.findIn(other, [scaled(speed ?? { x: 0, y: 0 }, other.offset)], reach);
    speeds[Math.sign(other.offset)] = scaled(move, 1 / other.offset);
    return move;
  });
}

function templateBeside(
  band: readonly Disocclusion[],
  own: RgbdFrame,
  lumas: LumaCache,
  displacement: Displacement,
): BlockTemplate {
  const { width, data } = own.depth;
  const scale = scaleOf(width);
  const tear = tearOf(displacement.gain);
  const { boundary, y, depth } = band[band.length >> 1];
  const x = boundary - (depth - displacement.still) * displacement.gain;
  const across = TEMPLATE_REACH * scale;
  const down = BAND_ROWS * scale;
  const box = boxBetween({ x: x - across, y: y - down }, { x: x + across, y: y + down }, own.depth);
  return new BlockTemplate(
    own,
    lumas,
    box,
    2 * scale,
    (column, row) =>
      data[row * width + column] >= depth - 2 * tear &&
      isClear(own.depth, column, row, depth + 2 * tear, 2 * scale),
  );
}

function matchesOf(
  template: BlockTemplate,
  others: readonly OtherFrame[],
  overall: readonly Point[],
): TemplateMatch[] {
  /** Beyond the overall move, for each frame, as it was last found. */
  let stray: Point | undefined;
  return others.flatMap((other, at) => {
    const { x, y } = overall[at];
    const { offset, picture } = other;
    const guesses = stray
      ? [{ x: x + stray.x * offset, y: y + stray.y * offset }, overall[at]]
      : [overall[at]];
    const reach = stray || at > 1 ? 0 : FASTEST_STRAY * Math.abs(offset) * scaleOf(picture.width);
    const match = template.findIn(other, guesses, reach);
    const confidence = Math.min(1, 3 * (1 - match.error / (CONTRAST_SHARE * template.contrast + NOISE)));
    if (confidence <= 0) return [];
    stray = { x: (match.x - x) / offset, y: (match.y - y) / offset };
    const { brightness, depth } = template.changeIn(other, match);
    return {
      x: match.x,
      y: match.y,
      brightness,
      depth,
      other,
      colours: wordsOf(picture),
      confidence: confidence * other.weight,
    };
  });
}

/** A disocclusion's columns, and those of its background boundary that lay under the soft edge and so were only estimated. */
function withRim(
  { y, start, end, boundary, inwards, depth, isAtSide }: Disocclusion,
  { width, data }: Plane,
  tear: number,
): [number, number] {
  const most = isAtSide ? 0 : (INNER + OUTER) * scaleOf(width);
  let rim = 0;
  for (
    let x = boundary;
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
 * What other frames of the shot saw of the disocclusions. The far side beside a disocclusion is found in each, and with it what was
 * hidden, wherever that frame has nothing nearer in the way. `others` run from the nearest in time.
 */
export function temporalFill(
  disocclusions: readonly Disocclusion[],
  view: View,
  own: RgbdFrame,
  displacement: Displacement,
  others: readonly OtherFrame[],
): TemporalSample[] {
  const { width, height } = own.picture;
  const scale = scaleOf(width);
  const tear = tearOf(displacement.gain);
  const lumas = LumaCache.of(others.map(({ picture }) => picture));
  const overall = overallMoves(own, lumas, others);
  const samples: TemporalSample[] = [];
  const blend = new Blend();
  for (const band of bandsOf(disocclusions, scale, tear)) {
    const template = templateBeside(band, own, lumas, displacement);
    const matches = template.isUsable ? matchesOf(template, others, overall) : [];
    for (const disocclusion of band) {
      const { y, depth } = disocclusion;
      const [start, end] = withRim(disocclusion, view.depth, tear);
      const shift = (depth - displacement.still) * displacement.gain;
      for (let x = start; x < end; x++) {
        let confidence = 0;
        let brightness = 0;
        for (const found of matches) {
          const { other } = found;
          const most = found.confidence / (4 + other.offset * other.offset);
          if (confidence >= 1 && most < NEGLIGIBLE * blend.weight) break;
          const column = x - shift + found.x;
          const row = clamp(y + found.y, 0, height - 1);
          if (column < 0 || column > width - 1 || Math.abs(row - y - found.y) > 1) continue;
          const nearest = depth + found.depth + tear;
          const wholeX = (column + 0.5) | 0;
          const wholeY = (row + 0.5) | 0;
          if (!isClear(other.depth, wholeX, wholeY, nearest, CLEARANCE * scale)) continue;
          const weight = isClear(other.depth, wholeX, wholeY, nearest, AMPLE_CLEARANCE * scale)
            ? most
            : most * CRAMPED_WEIGHT;
          blend.add(colourBetween(found.colours, width, column, row), weight);
          brightness += weight * found.brightness;
          confidence += found.confidence;
        }
        if (confidence === 0) continue;
        const colour = blend.take(-brightness / blend.weight);
        samples.push({ pixel: y * width + x, colour, depth, confidence: Math.min(1, confidence) });
      }
    }
  }
  return samples;
}
