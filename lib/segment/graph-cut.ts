import { signedDistance } from '../contour/distance';
import { boxBlur } from '../image/filters';
import { createMask, partsTouching, type Mask } from '../image/mask';
import { halvePicture, type Picture } from '../image/picture';
import { planeOf, type Plane } from '../image/plane';
import { colourCost, fitColourModel } from './colour-model';
import { cutUnmarked } from './cut-energy';
import { geodesicDistance, stepCosts } from './geodesic';
import { BACKGROUND, halveMarks, OBJECT, UNMARKED, type Marks } from './marks';

/** Larger pictures are cut at half size first, then only in a band around that outline. */
const COARSE_PIXELS = 110_000;
/** The band's reach on each side, in pixels of the coarser level. */
const BAND_RADIUS = 2.5;
const SMOOTHNESS = 30;
const GEODESIC_WEIGHT = 6;
const STROKE_ROUNDS = 2;
const BOX_ROUNDS = 5;

type PixelTest = (pixel: number) => boolean;
type PixelGain = (pixel: number) => number;

/** The log-likelihood ratio of object to background, from colour models of the given pixels. */
function colourGain(picture: Picture, isObject: PixelTest, isBackground: PixelTest): PixelGain {
  const object = fitColourModel(picture, isObject);
  const background = fitColourModel(picture, isBackground);
  return (pixel) => colourCost(background, picture, pixel) - colourCost(object, picture, pixel);
}

function gainFromMask(picture: Picture, { data }: Mask): PixelGain {
  return colourGain(
    picture,
    (pixel) => data[pixel] === 1,
    (pixel) => data[pixel] === 0,
  );
}

/** From -1 beside background marks to 1 beside object marks (Price, Morse and Cohen, 2010). */
function geodesicLean(picture: Picture, marks: Marks, gain: Plane): Plane {
  const objectChance = boxBlur(
    planeOf(gain, (pixel) => 1 / (1 + Math.exp(-gain.data[pixel] / 2))),
    1,
  );
  const costs = stepCosts(picture, objectChance);
  const toObject = geodesicDistance(marks, OBJECT, costs).data;
  const toBackground = geodesicDistance(marks, BACKGROUND, costs).data;
  return planeOf(
    gain,
    (pixel) => (toBackground[pixel] - toObject[pixel]) / (toBackground[pixel] + toObject[pixel]),
  );
}

function cutFromStrokes(picture: Picture, marks: Marks): Mask {
  const isObject: PixelTest = (pixel) => marks.data[pixel] === OBJECT;
  let mask = createMask(picture);
  for (let round = 0; round < STROKE_ROUNDS; round++) {
    const gain = planeOf(
      picture,
      round === 0
        ? colourGain(picture, isObject, (pixel) => marks.data[pixel] === BACKGROUND)
        : gainFromMask(picture, mask),
    );
    const lean = geodesicLean(picture, marks, gain).data;
    const cut = cutUnmarked(
      picture,
      marks,
      (pixel) => gain.data[pixel] + GEODESIC_WEIGHT * lean[pixel],
      SMOOTHNESS,
    );
    mask = partsTouching(cut, isObject);
  }
  return mask;
}

/** GrabCut: start from `start`, then alternate fitting colours and cutting. */
function cutFromGuess(picture: Picture, marks: Marks): Mask {
  let mask: Mask = { ...marks, data: marks.data.map((mark) => (mark === BACKGROUND ? 0 : 1)) };
  for (let round = 0; round < BOX_ROUNDS; round++) {
    const cut = cutUnmarked(picture, marks, gainFromMask(picture, mask), SMOOTHNESS);
    // A box says that something is there, so the last cut that found anything stands.
    if (!cut.data.includes(1)) break;
    mask = cut;
  }
  return mask;
}

function cutInBand(picture: Picture, marks: Marks, coarse: Mask): Mask {
  const inside = signedDistance(coarse).data;
  const guess = createMask(picture);
  const band = createMask(picture);
  for (let y = 0, pixel = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++, pixel++) {
      const insideBy = inside[(y >> 1) * coarse.width + (x >> 1)];
      guess.data[pixel] = insideBy > 0 ? 1 : 0;
      const settled = Math.abs(insideBy) <= BAND_RADIUS ? UNMARKED : insideBy > 0 ? OBJECT : BACKGROUND;
      band.data[pixel] = marks.data[pixel] || settled;
    }
  }
  return cutUnmarked(picture, band, gainFromMask(picture, guess), SMOOTHNESS);
}

function coarseToFine(
  picture: Picture,
  marks: Marks,
  cutCoarsest: (picture: Picture, marks: Marks) => Mask,
): Mask {
  if (picture.width * picture.height <= COARSE_PIXELS) return cutCoarsest(picture, marks);
  return cutInBand(picture, marks, coarseToFine(halvePicture(picture), halveMarks(marks), cutCoarsest));
}

/** With no background marked, the picture's top and sides stand in for it. Subjects often touch the bottom. */
function withBackground(marks: Marks): Marks {
  if (marks.data.includes(BACKGROUND)) return marks;
  const { width } = marks;
  const isRim = (pixel: number): boolean =>
    pixel < width || pixel % width === 0 || pixel % width === width - 1;
  return { ...marks, data: marks.data.map((mark, pixel) => mark || (isRim(pixel) ? BACKGROUND : UNMARKED)) };
}

/** The object that strokes point out. Every part of it touches an object mark. */
export function segmentByStrokes(picture: Picture, marks: Marks): Mask {
  const cut = coarseToFine(picture, withBackground(marks), cutFromStrokes);
  return partsTouching(cut, (pixel) => marks.data[pixel] === OBJECT);
}

/** The object inside a box, where `marks` has all outside the box as background. */
export function segmentByBox(picture: Picture, marks: Marks): Mask {
  return coarseToFine(picture, withBackground(marks), cutFromGuess);
}

/**
 * Corrects a mask by the newest stroke, which `marks` includes. An object stroke only adds and a background
 * stroke only removes, and only what joins the stroke, so finished work elsewhere stays as it is.
 */
export function correctByStroke(picture: Picture, marks: Marks, mask: Mask, stroke: Marks): Mask {
  const kind = stroke.data.includes(OBJECT) ? OBJECT : BACKGROUND;
  const wanted = kind === OBJECT ? 1 : 0;
  // What already has the stroke's label is settled; the rest may change, but leans to staying.
  const settled = {
    ...marks,
    data: marks.data.map((mark, pixel) => (mask.data[pixel] === wanted ? kind : mark)),
  };
  const cut = coarseToFine(picture, settled, (smallPicture, smallMarks) => {
    let smallStroke = stroke;
    while (smallStroke.width > smallPicture.width || smallStroke.height > smallPicture.height)
      smallStroke = halveMarks(smallStroke);
    return spreadStroke(smallPicture, smallMarks, smallStroke, kind);
  });
  const changed = {
    ...mask,
    data: cut.data.map((label, pixel) => (label === wanted && mask.data[pixel] !== wanted ? 1 : 0)),
  };
  const joined = partsTouching(changed, (pixel) => stroke.data[pixel] === kind).data;
  return { ...mask, data: mask.data.map((label, pixel) => label ^ joined[pixel]) };
}

/** Geodesic distance from a correcting stroke at which it stops pulling and starts to hold back. */
const CORRECTION_REACH = 0.5;

function spreadStroke(picture: Picture, marks: Marks, stroke: Marks, kind: number): Mask {
  const isOther: PixelTest = (pixel) => marks.data[pixel] !== kind;
  const likeStroke = colourGain(picture, (pixel) => stroke.data[pixel] === kind, isOther);
  const likeSettled = colourGain(picture, (pixel) => marks.data[pixel] === kind, isOther);
  const gain = planeOf(picture, (pixel) => Math.max(likeStroke(pixel), likeSettled(pixel)));
  const chance = boxBlur(
    planeOf(gain, (pixel) => 1 / (1 + Math.exp(-gain.data[pixel] / 2))),
    1,
  );
  const away = geodesicDistance(stroke, kind, stepCosts(picture, chance)).data;
  const sign = kind === OBJECT ? 1 : -1;
  const lean: PixelGain = (pixel) => (CORRECTION_REACH - away[pixel]) / (CORRECTION_REACH + away[pixel]);
  return cutUnmarked(
    picture,
    marks,
    (pixel) => sign * (gain.data[pixel] + GEODESIC_WEIGHT * lean(pixel)),
    SMOOTHNESS,
  );
}
