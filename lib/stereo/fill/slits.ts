// A network's map opens thousands of slits in a frame. Mattes and the blending of seams cover most of each, so care in
// filling them would not show.
import { INVENTED, scaleOf, type View } from '../view';
import type { Disocclusion } from './disocclusions';

/** For each 640 pixels of width. That is about how far a network blurs an edge. */
const WIDEST_SLIT = 3;

export function isSlit({ start, end, isAtSide }: Disocclusion, { colours }: View): boolean {
  return !isAtSide && end - start <= WIDEST_SLIT * scaleOf(colours.width);
}

/** Each takes the colour of its background boundary. */
export function fillSlits(slits: readonly Disocclusion[], view: View): void {
  const { width } = view.colours;
  const colours = view.colours.words();
  const filled = view.filled.bytes();
  for (const { y, start, end, boundary } of slits) {
    for (let pixel = y * width + start; pixel < y * width + end; pixel++) {
      colours[pixel] = colours[y * width + boundary];
      filled[pixel] = INVENTED;
    }
  }
}
