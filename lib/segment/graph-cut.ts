import { isOnRim } from '../image/geometry';
import { createMask, type Mask } from '../image/mask';
import { partsTouching } from '../image/mask-parts';
import { halvingsToFit, type Picture } from '../image/picture';
import { createPlane, planeOf } from '../image/plane';
import { coarseToFine } from './band';
import { colourCost, fitColourModel, gainFromMask } from './colour-model';
import { CutGraph } from './cut-graph';
import { geodesicDistance, stepCosts } from './geodesic';
import { BACKGROUND, OBJECT, UNMARKED, type Trimap } from './trimap';

/** Larger pictures are cut at a smaller size first. */
export const COARSE_PIXELS = 110_000;
const STROKE_SMOOTHNESS = 15;
const STROKE_ROUNDS = 3;
const BOX_SMOOTHNESS = 20;
/** What a pixel must gain to stay. Without it, background in the box that is as likely either way would never leave. */
const BOX_TOLL = 0.7;
const BOX_ROUNDS = 5;
const GEODESIC_WEIGHT = 3;
/**
 * The most that a colour can cost each side. One stroke has seen only some of its object, so a colour that
 * neither side knows leans to the object.
 */
const UNKNOWN_TO_OBJECT = 18;
const UNKNOWN_TO_BACKGROUND = 20;
/** The picture's rim is mostly background: its colours count as such at this extra cost, and touching it costs too. */
const RIM_COLOUR_COST = 4;
const RIM_COST = 10;
/** Background colours are learned only from pixels that lean this far its way, so a missed limb does not teach them. */
const SURELY_BACKGROUND = -0.5;

/** Geodesic graph cut (Price, Morse and Cohen, 2010), with the colours learned again from each round's mask. */
function cutFromStrokes(picture: Picture, trimap: Trimap): Mask {
  const isObject = (pixel: number): boolean => trimap.data[pixel] === OBJECT;
  const marked = fitColourModel(picture, (pixel) => trimap.data[pixel] === BACKGROUND);
  const rim = fitColourModel(picture, (pixel) => isOnRim(picture, pixel));
  const asMarked = planeOf(picture, (pixel) =>
    Math.min(
      UNKNOWN_TO_BACKGROUND,
      colourCost(marked, picture, pixel),
      colourCost(rim, picture, pixel) + RIM_COLOUR_COST,
    ),
  ).data;
  const graph = new CutGraph(picture, STROKE_SMOOTHNESS, trimap);
  let mask = createMask(picture);
  // From -1 beside background marks to 1 beside object marks.
  const lean = createPlane(picture).data;
  for (let round = 0; round < STROKE_ROUNDS; round++) {
    const object = fitColourModel(picture, (pixel) => isObject(pixel) || mask.data[pixel] === 1);
    const background = fitColourModel(
      picture,
      (pixel) => mask.data[pixel] === 0 && lean[pixel] < SURELY_BACKGROUND,
    );
    const gain = planeOf(
      picture,
      (pixel) =>
        Math.min(asMarked[pixel], colourCost(background, picture, pixel)) -
        Math.min(UNKNOWN_TO_OBJECT, colourCost(object, picture, pixel)),
    );
    const costs = stepCosts(picture, gain);
    const [toObject, toBackground] = [OBJECT, BACKGROUND].map((kind) =>
      geodesicDistance(trimap, kind, costs),
    );
    for (let pixel = 0; pixel < lean.length; pixel++)
      lean[pixel] = (toBackground[pixel] - toObject[pixel]) / (toBackground[pixel] + toObject[pixel]);
    const cut = graph.solve(
      (pixel) => gain.data[pixel] + GEODESIC_WEIGHT * lean[pixel] - (isOnRim(picture, pixel) ? RIM_COST : 0),
    );
    mask = partsTouching(cut, isObject);
  }
  return mask;
}

/** GrabCut: start from all that is not background, then alternate fitting colours and cutting. */
function cutFromBox(picture: Picture, trimap: Trimap): Mask {
  const graph = new CutGraph(picture, BOX_SMOOTHNESS, trimap);
  let mask: Mask = { ...trimap, data: trimap.data.map((mark) => (mark === BACKGROUND ? 0 : 1)) };
  for (let round = 0; round < BOX_ROUNDS; round++) {
    const gain = gainFromMask(picture, mask);
    const cut = graph.solve((pixel) => gain(pixel) - BOX_TOLL);
    // A box says that something is there, so the last cut that found anything stands.
    if (!cut.data.includes(1)) break;
    mask = cut;
  }
  return mask;
}

/** With no background marked, the picture's top and sides stand in for it. Subjects often touch the bottom. */
function withBackground(trimap: Trimap): Trimap {
  if (trimap.data.includes(BACKGROUND)) return trimap;
  const aboveLastRow = trimap.width * (trimap.height - 1);
  return {
    ...trimap,
    data: trimap.data.map(
      (mark, pixel) => mark || (pixel < aboveLastRow && isOnRim(trimap, pixel) ? BACKGROUND : UNMARKED),
    ),
  };
}

/** The object that strokes point out. Every part of it touches an object mark. */
export function segmentByStrokes(picture: Picture, trimap: Trimap): Mask {
  const cut = coarseToFine(
    picture,
    withBackground(trimap),
    halvingsToFit(picture, COARSE_PIXELS),
    cutFromStrokes,
  );
  return partsTouching(cut, (pixel) => trimap.data[pixel] === OBJECT);
}

/** The object inside a box, where `trimap` has all outside the box as background. */
export function segmentByBox(picture: Picture, trimap: Trimap): Mask {
  return coarseToFine(picture, withBackground(trimap), halvingsToFit(picture, COARSE_PIXELS), cutFromBox);
}
