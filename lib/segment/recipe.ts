import { growBox, wholeBox, type Box } from '../image/geometry';
import { createMask, cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { cropPicture, type Picture } from '../image/picture';
import { correctByStroke, segmentByBox, segmentByStrokes } from './graph-cut';
import { drawMarks, OBJECT, UNMARKED, type Marks, type Stroke } from './marks';

/** How much of a box's surroundings the background's colours are learned from, as a share of its longer side. */
const SURROUND = 0.15;

function contradicts(stroke: Marks, mask: Mask): boolean {
  return stroke.data.some(
    (mark, pixel) => mark !== UNMARKED && (mark === OBJECT) !== (mask.data[pixel] === 1),
  );
}

/** The box's surroundings, grown to take in object marks outside it. */
function workArea(marks: Marks, box?: Box): Box {
  const reach =
    box &&
    maskBounds({ ...marks, data: marks.data.map((mark) => (mark === UNMARKED || mark === OBJECT ? 1 : 0)) });
  return reach
    ? growBox(reach, Math.ceil(SURROUND * Math.max(reach.width, reach.height)), marks)
    : wholeBox(marks);
}

/** The mask for a box and strokes. Given the mask from before the last stroke, it changes only what that stroke asks for. */
export function segmentRecipe(
  picture: Picture,
  { box, strokes }: { box?: Box; strokes: readonly Stroke[] },
  previous?: Mask,
): Mask {
  if (previous?.data.includes(1) && strokes.length > 0) {
    const newest = drawMarks(picture, strokes.slice(-1));
    // The box is left out: a stroke beyond it shows that it was drawn too small.
    return contradicts(newest, previous)
      ? correctByStroke(picture, drawMarks(picture, strokes), previous, newest)
      : previous;
  }
  const marks = drawMarks(picture, strokes, box);
  if (!box) return marks.data.includes(OBJECT) ? segmentByStrokes(picture, marks) : createMask(picture);
  const area = workArea(marks, box);
  return placeMask(segmentByBox(cropPicture(picture, area), cropMask(marks, area)), area, picture);
}
