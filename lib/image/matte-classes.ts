// Finds the objects in a matte from another tool: by its alpha, by its brightness, or by a colour for each class.
import { MAX_REGIONS } from '../limits';
import type { Size } from './geometry';

/** RGBA, with colours that are not multiplied by alpha. */
export interface MattePicture extends Size {
  readonly data: Uint8Array | Uint8ClampedArray;
  /** Compression may have moved its colours. */
  readonly isLossy?: boolean;
  /** Its colours are objects' numbers, so each is a class, however near the next. */
  readonly areNumbers?: boolean;
}

export type MatteReading =
  | { readonly by: 'alpha' }
  /** One that is in colour may be a cut-out that has lost its alpha. */
  | { readonly by: 'brightness'; readonly isInColour?: boolean }
  /** Colours are 0xRRGGBB, in rising order and without black. A pixel that is within `tolerance` of one in each channel has it. */
  | { readonly by: 'classes'; readonly colours: readonly number[]; readonly tolerance: number };

/** What one picture shows. Where it `mayBe` of a sequence with classes, those are the ones that it has. */
export type MatteKind = (MatteReading | { readonly by: 'binary' | 'empty' }) & {
  readonly mayBe?: readonly number[];
};

/** More flat colours than this in one picture are a soft matte or a photograph. */
const MOST_CLASSES = 64;
/** A dim grey picture with no more levels than this holds labels, such as 0 and 1, however thin its objects. */
const MOST_THIN_LABELS = 16;
/** In a picture with soft or compressed edges, colours nearer than this are one class. */
const LOOSE_TOLERANCE = 24;
/** Neighbours that differ by no more than this are of one flat area. */
const FLAT_TOLERANCE = 3;
/** A class of such a picture has at least this share of its pixels flat, and all classes together have this share of them. */
const LEAST_CLASS_SHARE = 0.0003;
const LEAST_COVERED_SHARE = 0.85;
const LEAST_TINTED_SHARE = 0.002;

const colourAt = (data: MattePicture['data'], pixel: number): number =>
  data[4 * pixel + 3] === 0 ? 0 : (data[4 * pixel] << 16) | (data[4 * pixel + 1] << 8) | data[4 * pixel + 2];

function channelDistance(a: number, b: number): number {
  return Math.max(
    Math.abs((a >> 16) - (b >> 16)),
    Math.abs(((a >> 8) & 255) - ((b >> 8) & 255)),
    Math.abs((a & 255) - (b & 255)),
  );
}

const isGrey = (colour: number, tolerance = 0): boolean =>
  channelDistance(colour, (colour & 255) * 0x010101) <= tolerance;
/** PASCAL VOC's palette, which segmentation tools use, has only multiples of 64 for its first 63 classes. */
const isOfPalette = (colour: number): boolean => (colour & 0x3f3f3f) === 0;

/** For each colour, its pixels and those of them that lie in a flat square of four. It stops beyond `most` colours. */
function countColours(
  { width, height, data }: MattePicture,
  tolerance: number,
  most: number,
): Map<number, { all: number; flat: number }> {
  const counts = new Map<number, { all: number; flat: number }>();
  let last = -1;
  let count = { all: 0, flat: 0 };
  for (let pixel = 0; pixel < width * height && counts.size <= most; pixel++) {
    const colour = colourAt(data, pixel);
    if (colour !== last) counts.set((last = colour), (count = counts.get(colour) ?? { all: 0, flat: 0 }));
    count.all++;
    if (pixel % width === width - 1 || pixel >= width * (height - 1) || (tolerance === 0 && count.flat > 0))
      continue;
    const differs = (step: number): boolean =>
      channelDistance(colour, colourAt(data, pixel + step)) > tolerance;
    if (!differs(1) && !differs(width) && !differs(width + 1)) count.flat++;
  }
  return counts;
}

function classes(colours: readonly number[], tolerance = 0): MatteReading {
  return { by: 'classes', colours: colours.toSorted((a, b) => a - b), tolerance };
}

/** The colours of its large flat areas, if nearly all of it has one of them. */
function looseClassesOf(picture: MattePicture): MatteReading {
  const pixels = picture.width * picture.height;
  const counts = [...countColours(picture, FLAT_TOLERANCE, pixels / 8 + 4096)].sort(
    ([, a], [, b]) => b.flat - a.flat,
  );
  const found = [{ colour: 0, all: 0, flat: Infinity }];
  for (const [colour, { all, flat }] of counts) {
    const own = found.find((each) => channelDistance(each.colour, colour) <= LOOSE_TOLERANCE);
    if (own) Object.assign(own, { all: own.all + all, flat: own.flat + flat });
    else if (flat > 0 && found.length <= 4 * MOST_CLASSES) found.push({ colour, all, flat });
  }
  // A band between two classes is more edge than area.
  const kept = found.filter(({ all, flat }) => flat >= Math.max(4, LEAST_CLASS_SHARE * pixels, all / 2));
  const colours = kept.slice(1).map(({ colour }) => colour);
  const isCovered = kept.reduce((sum, { all }) => sum + all, 0) >= LEAST_COVERED_SHARE * pixels;
  const isColoured = colours.some((colour) => !isGrey(colour, LOOSE_TOLERANCE));
  const tinted = counts.reduce(
    (sum, [colour, { all }]) => sum + (isGrey(colour, LOOSE_TOLERANCE) ? 0 : all),
    0,
  );
  return isCovered && isColoured && colours.length <= MOST_CLASSES
    ? classes(colours, LOOSE_TOLERANCE)
    : { by: 'brightness', isInColour: tinted > LEAST_TINTED_SHARE * pixels };
}

export function matteKindOf(picture: MattePicture): MatteKind {
  const { data, isLossy, areNumbers } = picture;
  let isTransparent = false;
  let hasSoftAlpha = false;
  let isColoured = false;
  for (let at = 0; at < data.length; at += 4) {
    isTransparent ||= data[at + 3] < 128;
    hasSoftAlpha ||= data[at + 3] % 255 !== 0;
    isColoured ||= data[at] !== data[at + 1] || data[at] !== data[at + 2];
  }
  const counts = countColours(picture, 0, areNumbers ? MAX_REGIONS + 1 : MOST_CLASSES + 1);
  const colours = [...counts.keys()].filter((colour) => colour !== 0);
  const areFew = colours.length <= MOST_CLASSES;
  if (isTransparent) {
    const isOpaqueBlack = (_: number, at: number): boolean =>
      at % 4 === 3 && data[at] > 0 && colourAt(data, at >> 2) === 0;
    const isPalette = areFew && !hasSoftAlpha && colours.every(isOfPalette) && !data.some(isOpaqueBlack);
    return isPalette && colours.length > 1
      ? classes(colours)
      : { by: 'alpha', mayBe: isPalette ? colours : undefined };
  }
  if (colours.length === 0) return { by: 'empty' };
  if (areNumbers) return classes(colours);
  const areAllFlat = areFew && !isLossy && colours.every((colour) => counts.get(colour)?.flat);
  if (isColoured)
    return areAllFlat || (areFew && colours.every(isOfPalette)) ? classes(colours) : looseClassesOf(picture);
  const dim = colours.filter((colour) => colour < 0x808080);
  if (dim.length === 0) return { by: 'binary', mayBe: areAllFlat ? colours : undefined };
  const areLabels =
    dim.length === colours.length
      ? areAllFlat || (colours.length <= MOST_THIN_LABELS && !isLossy)
      : areAllFlat && counts.has(0);
  return areLabels ? classes(colours) : { by: 'brightness' };
}

/** One reading for all the pictures of a sequence. */
export function matteReadingOf(kinds: readonly MatteKind[]): MatteReading {
  const classed = kinds.filter((kind) => kind.by === 'classes');
  if (kinds.some(({ by, mayBe }) => by === 'alpha' && !(mayBe && classed.length > 0))) return { by: 'alpha' };
  const soft = kinds.filter((kind) => kind.by === 'brightness');
  if (classed.length <= soft.length)
    return { by: 'brightness', isInColour: soft.some(({ isInColour }) => isInColour) };
  const tolerance = classed.reduce((most, kind) => Math.max(most, kind.tolerance), 0);
  const colours: number[] = [];
  for (const colour of new Set([
    ...classed.flatMap((kind) => kind.colours),
    ...kinds.flatMap(({ mayBe = [] }) => mayBe),
  ]))
    if (colours.every((other) => channelDistance(other, colour) > tolerance)) colours.push(colour);
  return classes(colours, tolerance);
}

export const objectCountOf = (reading: MatteReading): number =>
  reading.by === 'classes' ? reading.colours.length : 1;

const UNKNOWN = 0xffff;
/** A soft edge is settled by the classes that lie within so many pixels. */
const EDGE_REACH = 3;

/** A pixel between two classes goes to the nearer of those around it, and not to a third whose colour lies between theirs. */
function labelsOfClasses(
  { width, height, data }: MattePicture,
  classColours: readonly number[],
  tolerance: number,
): Uint8Array {
  const colours = [0, ...classColours];
  const known = new Uint16Array(width * height);
  let last = 0;
  let label = 0;
  for (let pixel = 0; pixel < known.length; pixel++) {
    const colour = colourAt(data, pixel);
    if (colour !== last) label = colours.findIndex((each) => channelDistance(each, colour) <= tolerance);
    last = colour;
    known[pixel] = label < 0 ? UNKNOWN : label;
  }
  const isInArea = (pixel: number): boolean =>
    [-1, 1].some((across) =>
      [-width, width].some((down) =>
        [across, down, across + down].every((step) => known[pixel + step] === known[pixel]),
      ),
    );
  function nearestAround(pixel: number): number {
    const x = pixel % width;
    const around = new Set<number>();
    for (let row = pixel - x - EDGE_REACH * width; row <= pixel + EDGE_REACH * width; row += width)
      for (let at = row + Math.max(0, x - EDGE_REACH); at <= row + Math.min(width - 1, x + EDGE_REACH); at++)
        if (known[at] < UNKNOWN && !around.has(known[at]) && isInArea(at)) around.add(known[at]);
    const distanceTo = (each: number): number => channelDistance(colours[each], colourAt(data, pixel));
    return [...(around.size > 0 ? around : colours.keys())].reduce((best, each) =>
      distanceTo(each) < distanceTo(best) ? each : best,
    );
  }
  const labels = new Uint8Array(known.length);
  for (let pixel = 0; pixel < labels.length; pixel++) {
    const isSure = known[pixel] < UNKNOWN && (tolerance === 0 || known[pixel] === 0 || isInArea(pixel));
    labels[pixel] = isSure ? known[pixel] : nearestAround(pixel);
  }
  return labels;
}

/** 0 is the background, and the objects count from 1. Soft edges split at half. */
export function labelsOf(picture: MattePicture, reading: MatteReading): Uint8Array {
  if (reading.by === 'classes') return labelsOfClasses(picture, reading.colours, reading.tolerance);
  const { width, height, data } = picture;
  const labels = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < labels.length; pixel++, at += 4)
    labels[pixel] = (reading.by === 'alpha' ? data[at + 3] : data[at] | data[at + 1] | data[at + 2]) >> 7;
  return labels;
}
