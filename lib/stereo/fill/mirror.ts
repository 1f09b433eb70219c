import { wordsOf } from '../../image/picture';
import { UNSEEN, type View } from '../view';
import type { Gap } from './gaps';

/** The quickest fill: each gap's mirror image in its shore, which turns back at anything unseen or nearer. */
export function mirrorGaps(gaps: readonly Gap[], view: View, tear: number): void {
  const { width, data: depths } = view.depth;
  const colours = wordsOf(view.picture);
  for (const { y, start, end, shore, inwards, depth } of gaps) {
    const row = y * width;
    for (let step = 1, source = shore, way = -inwards; step <= end - start; step++) {
      const next = source + way;
      if (next >= 0 && next < width && depths[row + next] > UNSEEN && depths[row + next] <= depth + tear)
        source = next;
      else way = -way;
      colours[row + shore + step * inwards] = colours[row + source];
    }
  }
}
