import { mixWords, wordsOf } from '../../image/picture';
import { INVENTED, RECALLED, type Effort, type View } from '../view';
import { copyExemplars } from './exemplars';
import { gapsIn, type Gap } from './gaps';
import { inpaintGaps } from './inpaint';
import { mirrorGaps } from './mirror';
import type { Memory } from './recall';

function invent(gaps: readonly Gap[], view: View, tear: number, effort: Effort): void {
  if (effort === 'draft') return mirrorGaps(gaps, view, tear);
  inpaintGaps(gaps, view, tear, effort === 'fine');
  if (effort === 'best') copyExemplars(gaps, view, tear);
}

/**
 * Fills all that is unseen in a view from the far side: with what `recall` finds, and the rest by invention.
 * `tear` is the least step in depth that parts two surfaces.
 */
export function fillView(
  view: View,
  tear: number,
  effort: Effort,
  gaps = gapsIn(view),
  recall?: () => Memory[],
): void {
  const { width, data: filled } = view.filled;
  filled.fill(0);
  for (const { y, start, end } of gaps) filled.fill(INVENTED, y * width + start, y * width + end);
  if (!recall) return invent(gaps, view, tear, effort);
  const colours = wordsOf(view.picture);
  const memories = recall();
  for (const { pixel, colour, depth, sureness } of memories) {
    if (sureness < 1) continue;
    colours[pixel] = colour;
    view.depth.data[pixel] = depth;
  }
  invent(gapsIn(view, gaps), view, tear, effort);
  // The doubtful fade in over the invention, so that nothing pops from one frame to the next.
  for (const { pixel, colour, sureness } of memories) {
    colours[pixel] = mixWords(colours[pixel], colour, Math.round(256 * sureness));
    if (sureness > 0.5 && filled[pixel]) filled[pixel] = RECALLED;
  }
}
