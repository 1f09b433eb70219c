import { growBox, wholeBox, type Box } from '../image/geometry';
import { createMask, cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { cropPicture, type Picture } from '../image/picture';
import { segmentByBox, segmentByStrokes } from './graph-cut';
import { drawMarks, OBJECT, UNMARKED, type Marks, type Stroke } from './marks';

/** How much of a box's surroundings the background's colours are learned from, as a share of its longer side. */
const SURROUND = 0.15;

/** The box's surroundings, grown to take in object marks outside it. */
function workArea(marks: Marks, box?: Box): Box {
  const reach =
    box &&
    maskBounds({ ...marks, data: marks.data.map((mark) => (mark === UNMARKED || mark === OBJECT ? 1 : 0)) });
  return reach
    ? growBox(reach, Math.ceil(SURROUND * Math.max(reach.width, reach.height)), marks)
    : wholeBox(marks);
}

/** The first mask for a box, for strokes, or for both. */
export function segmentRecipe(
  picture: Picture,
  { box, strokes }: { box?: Box; strokes: readonly Stroke[] },
): Mask {
  const marks = drawMarks(picture, strokes, box);
  if (!box) return marks.data.includes(OBJECT) ? segmentByStrokes(picture, marks) : createMask(picture);
  const area = workArea(marks, box);
  return placeMask(segmentByBox(cropPicture(picture, area), cropMask(marks, area)), area, picture);
}
