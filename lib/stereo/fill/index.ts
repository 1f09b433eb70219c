import { mixWords, wordsOf } from '../../image/picture';
import { INVENTED, FROM_OTHER_FRAME, type Effort, type View } from '../view';
import { copyExemplars } from './exemplars';
import { disocclusionsIn, type Disocclusion } from './disocclusions';
import { inpaintDisocclusions } from './inpaint';
import { mirrorDisocclusions } from './mirror';
import type { TemporalSample } from './temporal-fill';

function invent(disocclusions: readonly Disocclusion[], view: View, tear: number, effort: Effort): void {
  if (effort === 'draft') return mirrorDisocclusions(disocclusions, view, tear);
  inpaintDisocclusions(disocclusions, view, tear, effort === 'fine');
  if (effort === 'best') copyExemplars(disocclusions, view, tear);
}

/**
 * Fills all that is unseen in a view from the far side: with what `fromOtherFrames` finds, and the rest by invention.
 * `tear` is the least step in depth that parts two surfaces.
 */
export function fillView(
  view: View,
  tear: number,
  effort: Effort,
  disocclusions = disocclusionsIn(view),
  fromOtherFrames?: () => TemporalSample[],
): void {
  const { width, data: filled } = view.filled;
  filled.fill(0);
  for (const { y, start, end } of disocclusions) filled.fill(INVENTED, y * width + start, y * width + end);
  if (!fromOtherFrames) return invent(disocclusions, view, tear, effort);
  const colours = wordsOf(view.picture);
  const samples = fromOtherFrames();
  for (const { pixel, colour, depth, confidence } of samples) {
    if (confidence < 1) continue;
    colours[pixel] = colour;
    view.depth.data[pixel] = depth;
  }
  invent(disocclusionsIn(view, disocclusions), view, tear, effort);
  // The doubtful fade in over the invention, so that nothing pops from one frame to the next.
  for (const { pixel, colour, confidence } of samples) {
    colours[pixel] = mixWords(colours[pixel], colour, Math.round(256 * confidence));
    if (confidence > 0.5 && filled[pixel]) filled[pixel] = FROM_OTHER_FRAME;
  }
}
