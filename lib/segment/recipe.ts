import { growBox, wholeBox, type Box } from '../image/geometry';
import { createMask, cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { cropPicture, type Picture } from '../image/picture';
import { segmentByBox, segmentByStrokes } from './graph-cut';
import { drawTrimap, OBJECT, UNMARKED, type Trimap, type Stroke } from './trimap';

/** How much of a box's surroundings the background's colours are learned from, as a share of its longer side. */
const SURROUND = 0.15;

/** The box's surroundings, grown to take in object marks outside it. */
function workArea(trimap: Trimap, box?: Box): Box {
  const reach =
    box &&
    maskBounds({
      ...trimap,
      data: trimap.data.map((mark) => (mark === UNMARKED || mark === OBJECT ? 1 : 0)),
    });
  return reach
    ? growBox(reach, Math.ceil(SURROUND * Math.max(reach.width, reach.height)), trimap)
    : wholeBox(trimap);
}

/** The first mask for a box, for strokes, or for both. */
export function segmentRecipe(
  picture: Picture,
  { box, strokes }: { box?: Box; strokes: readonly Stroke[] },
): Mask {
  const trimap = drawTrimap(picture, strokes, box);
  if (!box) return trimap.data.includes(OBJECT) ? segmentByStrokes(picture, trimap) : createMask(picture);
  const area = workArea(trimap, box);
  return placeMask(segmentByBox(cropPicture(picture, area), cropMask(trimap, area)), area, picture);
}
