import { distanceTo } from '../contour/distance';
import { boxBetween, distance, growBox, type Box, type Size } from '../image/geometry';
import { createMask, cropMask, maskBounds, type Mask } from '../image/mask';
import { partsTouching } from '../image/mask-parts';
import { cropPicture, halvePicture, halvingsToFit, type Picture } from '../image/picture';
import { planeOf } from '../image/plane';
import { coarseToFine } from './band';
import { colourCost, fitColourModel } from './colour-model';
import { CERTAIN, CutGraph } from './cut-graph';
import { geodesicDistance, stepCosts } from './geodesic';
import { COARSE_PIXELS } from './graph-cut';
import { BACKGROUND, drawTrimap, OBJECT, UNMARKED, type Trimap, type Stroke } from './trimap';

/** Geodesic distance from a correcting stroke at which it stops pulling and starts to hold back. */
const REACH = 0.6;
const GEODESIC_WEIGHT = 4;
/** A brush is often wider than a thin limb, so only this share of its width is taken at its word. */
const CORE_SHARE = 0.4;
/** What the stroke's own colours must win by. Ground that it has spilled onto is no likelier under them than it was. */
const STROKE_HANDICAP = 1;
/** A stroke's range: so many of its lengths, of its radii, and of the picture's. Each further range costs this much. */
const RANGE = { lengths: 2.5, radii: 4, picture: 0.03 };
const RANGE_COST = 4;
const SMOOTHNESS = 15;
/** How far, in coarse pixels, finer levels may carry a change beyond where the coarse cut found it. */
const MARGIN = 4;

/**
 * Corrects masks on one picture, a stroke at a time. An object stroke only adds and a background stroke only
 * removes, and only what joins the stroke, so finished work elsewhere stays as it is. The coarse graph and
 * its flow are kept from stroke to stroke.
 */
export class Corrector {
  private readonly halvings: number;
  private readonly scale: number;
  private readonly coarse: Picture;
  private readonly graph: CutGraph;

  /** `whole` is the size of the picture that this one may be a part of. */
  constructor(
    private readonly picture: Picture,
    private readonly whole: Size = picture,
  ) {
    this.halvings = halvingsToFit(picture, COARSE_PIXELS);
    this.scale = 1 << this.halvings;
    this.coarse = picture;
    for (let level = 0; level < this.halvings; level++) this.coarse = halvePicture(this.coarse);
    this.graph = new CutGraph(this.coarse, SMOOTHNESS);
  }

  /** The last of `drawn` is the correction; the others must still be obeyed. */
  correct(mask: Mask, drawn: readonly Stroke[]): Mask {
    const { picture, scale } = this;
    const strokes = drawn.map((stroke) => ({ ...stroke, radius: CORE_SHARE * stroke.radius }));
    const wanted = strokes[strokes.length - 1].isObject ? 1 : 0;
    const change = this.coarseChange(
      mask,
      strokes,
      wanted,
      rangeOf(drawn[drawn.length - 1], this.whole) / scale,
    );
    const found = maskBounds(change);
    if (!found) return mask;

    const coarseBox = growBox(found, MARGIN, change);
    const box = boxBetween(
      { x: coarseBox.left * scale, y: coarseBox.top * scale },
      { x: (coarseBox.left + coarseBox.width) * scale, y: (coarseBox.top + coarseBox.height) * scale },
      picture,
    );
    const before = cropMask(mask, box);
    const trimap = trimapFor(before, strokes, wanted, box, 1);
    const cut = coarseToFine(cropPicture(picture, box), trimap, this.halvings, () =>
      cropMask(change, coarseBox),
    );
    for (let pixel = 0; pixel < cut.data.length; pixel++)
      if (before.data[pixel] === wanted) cut.data[pixel] = 0;
    const stroke = drawStrokes(before, strokes.slice(-1), box, 1).data;
    const joined = partsTouching(cut, (pixel) => stroke[pixel] !== UNMARKED).data;

    const corrected = { ...mask, data: mask.data.slice() };
    for (let y = 0, pixel = 0; y < box.height; y++) {
      for (let x = 0; x < box.width; x++)
        if (joined[pixel++]) corrected.data[(box.top + y) * mask.width + box.left + x] = wanted;
    }
    return corrected;
  }

  /** The stroke, and the coarse pixels that should follow it over to its side. */
  private coarseChange(mask: Mask, strokes: readonly Stroke[], wanted: number, range: number): Mask {
    const { coarse, scale } = this;
    const small = createMask(coarse);
    for (let y = 0, pixel = 0; y < coarse.height; y++) {
      const row = Math.min(y * scale + (scale >> 1), mask.height - 1) * mask.width;
      for (let x = 0; x < coarse.width; x++)
        small.data[pixel++] = mask.data[row + Math.min(x * scale + (scale >> 1), mask.width - 1)];
    }
    const origin = { left: 0, top: 0 };
    const trimap = trimapFor(small, strokes, wanted, origin, scale).data;
    const stroke = drawStrokes(small, strokes.slice(-1), origin, scale);
    const isStroke = (pixel: number): boolean => stroke.data[pixel] !== UNMARKED;

    const strokeColours = fitColourModel(coarse, isStroke);
    const settledColours = fitColourModel(coarse, (pixel) => trimap[pixel] === OBJECT);
    const otherColours = fitColourModel(coarse, (pixel) => trimap[pixel] !== OBJECT);
    const gain = planeOf(
      coarse,
      (pixel) =>
        colourCost(otherColours, coarse, pixel) -
        Math.min(
          STROKE_HANDICAP + colourCost(strokeColours, coarse, pixel),
          colourCost(settledColours, coarse, pixel),
        ),
    );
    const away = geodesicDistance(stroke, wanted ? OBJECT : BACKGROUND, stepCosts(coarse, gain));
    const fromStroke = distanceTo(stroke, wanted ? OBJECT : BACKGROUND).data;
    const sign = wanted ? 1 : -1;
    const cut = this.graph.solve((pixel) => {
      if (trimap[pixel] !== UNMARKED) return trimap[pixel] === OBJECT ? sign * CERTAIN : -sign * CERTAIN;
      const pull = (GEODESIC_WEIGHT * (REACH - away[pixel])) / (REACH + away[pixel]);
      return sign * (gain.data[pixel] + pull - RANGE_COST * Math.max(0, fromStroke[pixel] / range - 1));
    });
    for (let pixel = 0; pixel < cut.data.length; pixel++)
      cut.data[pixel] =
        isStroke(pixel) || (cut.data[pixel] === wanted && small.data[pixel] !== wanted) ? 1 : 0;
    return partsTouching(cut, isStroke);
  }
}

/** In pixels: how far from a stroke a change may go at no cost. A short one asks for a small change. */
function rangeOf({ points, radius }: Stroke, { width, height }: Size): number {
  const length = points.reduce((sum, point, at) => sum + distance(point, points[Math.max(0, at - 1)]), 0);
  return RANGE.lengths * length + RANGE.radii * radius + RANGE.picture * Math.max(width, height);
}

/** Strokes as they fall on a part of the picture, at a smaller scale. */
function drawStrokes(
  part: Mask,
  strokes: readonly Stroke[],
  { left, top }: Pick<Box, 'left' | 'top'>,
  scale: number,
): Trimap {
  return drawTrimap(
    part,
    strokes.map(({ isObject, radius, points }) => ({
      isObject,
      radius: radius / scale,
      points: points.map(({ x, y }) => ({ x: (x - left) / scale, y: (y - top) / scale })),
    })),
  );
}

/** Marks in which OBJECT means the stroke's side: all that has the wanted label already, and strokes of its kind. */
function trimapFor(
  part: Mask,
  strokes: readonly Stroke[],
  wanted: number,
  origin: Pick<Box, 'left' | 'top'>,
  scale: number,
): Trimap {
  const trimap = drawStrokes(
    part,
    strokes.map((stroke) => ({ ...stroke, isObject: Number(stroke.isObject) === wanted })),
    origin,
    scale,
  );
  for (let pixel = 0; pixel < trimap.data.length; pixel++)
    if (part.data[pixel] === wanted) trimap.data[pixel] = OBJECT;
  return trimap;
}
