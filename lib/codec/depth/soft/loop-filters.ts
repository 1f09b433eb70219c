import type { Box } from '../../../image/geometry';
import { contexts, type Bins } from './bins';
import type { Block, CodedPicture } from './picture';
import { stepOf } from './transform';
import { SMALLEST_BLOCK, type Samples, type Workspace } from './workspace';

const IS_FILTERED = contexts(2);
/** Differences of up to a quantizer's step, divided by this, are taken for seams and ringing. */
const STEP_TO_LIMIT = 5;
const MOST_LIMIT = 255;

/** A large block that is only moved has been filtered in its reference already, and would blur a little more each time. */
function isFresh({ box, motion, levels }: Block): boolean {
  return !motion || levels !== undefined || box.width <= 2 * SMALLEST_BLOCK;
}

/** It leaves a copy of the samples as they were in `before`. */
function filterBlocks(
  workspace: Workspace,
  samples: Samples,
  before: Samples,
  boxes: readonly Box[],
  filter: number,
  limit: number,
): void {
  const { kernels, stride } = workspace;
  workspace.copyPlane(samples, before);
  for (const { left, top, width } of boxes) {
    const at = top * stride + 2 * left;
    if (filter === 0) kernels.smoothBlock(before.address + at, samples.address + at, stride, width, limit);
    else kernels.straightenBlock(before.address + at, samples.address + at, stride, width);
  }
  workspace.extend(samples);
}

/**
 * Two filters, each with a flag: one smooths seams and ringing away, and one takes the stairs out of edges. An encoder
 * gives `errorNow`, and keeps those that lower it. The picture is left with its margins filled.
 */
export function codeLoopFilters(
  bins: Bins,
  workspace: Workspace,
  picture: CodedPicture,
  quantizer: number,
  errorNow?: () => number,
): void {
  const { samples } = picture;
  const before = workspace.scratch('unfiltered');
  const limit = Math.min(MOST_LIMIT, Math.floor(stepOf(quantizer) / STEP_TO_LIMIT));
  const boxes = picture
    .blocks()
    .filter(isFresh)
    .map(({ box }) => box);
  const apply = (filter: number): void => filterBlocks(workspace, samples, before, boxes, filter, limit);
  workspace.extend(samples);
  for (let filter = 0; filter < 2 && boxes.length > 0; filter++) {
    if (!errorNow) {
      if (bins.flag(IS_FILTERED + filter, false)) apply(filter);
      continue;
    }
    const unfiltered = errorNow();
    apply(filter);
    if (!bins.flag(IS_FILTERED + filter, errorNow() < unfiltered)) workspace.copyPlane(before, samples);
  }
}
