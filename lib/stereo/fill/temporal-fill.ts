import { clamp, type Point } from '../../image/geometry';
import { mixWords, wordsOf } from '../../image/picture';
import type { Plane } from '../../image/plane';
import { INNER, OUTER } from '../mattes';
import { scaleOf, tearOf, type Displacement, type OtherFrame, type RgbdFrame, type View } from '../view';
import { BandMatcher, bandsOf, isClear, overallMoves, type BandMatch } from './band-matcher';
import { Blend } from './blend';
import type { Disocclusion } from './disocclusions';
import { LumaCache } from './luma-cache';

// Lengths are in pixels for each 640 of width.
/** Outlines are never exact, so nothing is taken from this close to a nearer surface. */
const CLEARANCE = 2;
/** A frame in which the subject is this far off is much preferred. */
const AMPLE_CLEARANCE = 6;
const CRAMPED_WEIGHT = 0.01;

/** Once a pixel is sure, a frame that could add no more than this share to its colour is not looked at. */
const NEGLIGIBLE = 0.15;
/** So many of the nearest frames are searched for a band that has not been found yet. */
const CLOSE_FRAMES = 2;

/** A colour for an unseen pixel, and from 0 to 1 how sure it is. */
export interface TemporalSample {
  readonly pixel: number;
  readonly colour: number;
  readonly depth: number;
  readonly confidence: number;
}

/** What the other frames have shown of one unseen pixel so far. */
class Sightings extends Blend {
  confidence = 0;
  brightness = 0;

  /** `ownX` is where it lies, hidden, in its own frame. */
  constructor(
    readonly x: number,
    readonly y: number,
    readonly ownX: number,
    readonly depth: number,
  ) {
    super();
  }
}

/** Frames count for less the further off in time they are. */
const weightOf = ({ offset }: OtherFrame, confidence: number): number => confidence / (4 + offset * offset);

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

/** Adds what one frame shows of the pixels. */
function sight(pixels: readonly Sightings[], other: OtherFrame, match: BandMatch, tear: number): void {
  const { width, height } = other.picture;
  const colours = wordsOf(other.picture);
  const scale = scaleOf(width);
  const most = weightOf(other, match.confidence);
  for (const pixel of pixels) {
    const column = pixel.ownX + match.x;
    const row = clamp(pixel.y + match.y, 0, height - 1);
    if (column < 0 || column > width - 1 || Math.abs(row - pixel.y - match.y) > 1) continue;
    const nearest = pixel.depth + match.depth + tear;
    const wholeX = (column + 0.5) | 0;
    const wholeY = (row + 0.5) | 0;
    if (!isClear(other.depth, wholeX, wholeY, nearest, CLEARANCE * scale)) continue;
    const isAmple = isClear(other.depth, wholeX, wholeY, nearest, AMPLE_CLEARANCE * scale);
    const weight = isAmple ? most : most * CRAMPED_WEIGHT;
    pixel.add(colourBetween(colours, width, column, row), weight);
    pixel.brightness += weight * match.brightness;
    pixel.confidence += match.confidence;
  }
}

/** Keeps, in place, the pixels to which a frame of this weight could still add something. */
function keepOpen(pixels: Sightings[], weight: number): void {
  let count = 0;
  for (const pixel of pixels)
    if (pixel.confidence < 1 || weight >= NEGLIGIBLE * pixel.weight) pixels[count++] = pixel;
  pixels.length = count;
}

function pixelsOf(band: readonly Disocclusion[], view: View, { still, gain }: Displacement): Sightings[] {
  const pixels: Sightings[] = [];
  for (const disocclusion of band) {
    const { y, depth } = disocclusion;
    const [start, end] = withRim(disocclusion, view.depth, tearOf(gain));
    for (let x = start; x < end; x++) pixels.push(new Sightings(x, y, x - (depth - still) * gain, depth));
  }
  return pixels;
}

/** Both eyes of a frame are given the same `others`, and the picture moves alike for both. */
const knownMoves = new WeakMap<readonly OtherFrame[], Point[]>();

/**
 * What other frames of the shot saw of the disocclusions. The far side beside a disocclusion is found in each, and with it what was
 * hidden, wherever that frame has nothing nearer in the way. `others` belong to `own` alone, and run from the nearest in time.
 */
export function temporalFill(
  disocclusions: readonly Disocclusion[],
  view: View,
  own: RgbdFrame,
  displacement: Displacement,
  others: readonly OtherFrame[],
): TemporalSample[] {
  const { width } = own.picture;
  const tear = tearOf(displacement.gain);
  const lumas = LumaCache.of(others.map(({ picture }) => picture));
  const overall = knownMoves.get(others) ?? overallMoves(own, lumas, others);
  knownMoves.set(others, overall);
  const samples: TemporalSample[] = [];
  for (const band of bandsOf(disocclusions, scaleOf(width), tear)) {
    const matcher = new BandMatcher(band, own, lumas, displacement);
    if (!matcher.isUsable) continue;
    const pixels = pixelsOf(band, view, displacement);
    const open = [...pixels];
    for (let at = 0; at < others.length; at++) {
      const other = others[at];
      keepOpen(open, weightOf(other, other.weight));
      if (open.length === 0) break;
      const match = matcher.find(other, overall[at], at < CLOSE_FRAMES);
      if (match) sight(open, other, match, tear);
    }
    for (const pixel of pixels) {
      const { x, y, depth, confidence, brightness, weight } = pixel;
      if (confidence === 0) continue;
      const colour = pixel.take(-brightness / weight);
      samples.push({ pixel: y * width + x, colour, depth, confidence: Math.min(1, confidence) });
    }
  }
  return samples;
}
