import { wordsOf } from '../../image/picture';
import { UNSEEN, type View } from '../view';
import type { Disocclusion } from './disocclusions';

/** The quickest fill: each disocclusion's mirror image in its background boundary, which turns back at anything unseen or nearer. */
export function mirrorDisocclusions(disocclusions: readonly Disocclusion[], view: View, tear: number): void {
  const { width, data: depths } = view.depth;
  const colours = wordsOf(view.picture);
  for (const { y, start, end, boundary, inwards, depth } of disocclusions) {
    const row = y * width;
    for (let step = 1, source = boundary, way = -inwards; step <= end - start; step++) {
      const next = source + way;
      if (next >= 0 && next < width && depths[row + next] > UNSEEN && depths[row + next] <= depth + tear)
        source = next;
      else way = -way;
      colours[row + boundary + step * inwards] = colours[row + source];
    }
  }
}
