import { INVENTED, type FullEffort, type View } from '../view';
import { copyExemplars } from './exemplars';
import { disocclusionsIn, type Disocclusion } from './disocclusions';
import { inpaintDisocclusions } from './inpaint';
import { temporalFill, type TemporalSources } from './temporal-fill';

function invent(disocclusions: readonly Disocclusion[], view: View, tear: number, effort: FullEffort): void {
  inpaintDisocclusions(disocclusions, view, tear, effort === 'fine');
  if (effort === 'best') copyExemplars(disocclusions, view, tear);
}

/**
 * Fills all that is unseen in a view from the far side: with what other frames saw, and the rest by invention.
 * `tear` is the least step in depth that parts two surfaces.
 */
export function fillView(
  view: View,
  tear: number,
  effort: FullEffort,
  disocclusions = disocclusionsIn(view),
  sources?: TemporalSources,
): void {
  const { width } = view.filled;
  const filled = view.filled.bytes().fill(0);
  for (const { y, start, end } of disocclusions)
    for (let pixel = y * width + start; pixel < y * width + end; pixel++) filled[pixel] = INVENTED;
  if (!sources) return invent(disocclusions, view, tear, effort);
  temporalFill(disocclusions, view, sources, () =>
    invent(disocclusionsIn(view, disocclusions), view, tear, effort),
  );
}
