import type { Box } from '../../../image/geometry';
import { MARGIN, samplesAt, type Samples, type Workspace } from './workspace';

/** An error of one level counts as 1 at this weight. */
export const UNIT_WEIGHT = 4096;

/** A map to be coded. Nothing matters outside its box, or where its weight is 0. */
export interface Target {
  readonly box: Box;
  /** Both are row by row through the box. */
  readonly levels: Int16Array;
  readonly weights: Int16Array;
  /** A weighted error counts squared up to this, and in proportion beyond it. */
  readonly knee: number;
  /** The error that a bit is worth. */
  readonly lambda: number;
}

/** A target in a workspace. */
export interface Planes {
  readonly levels: Samples;
  readonly weights: Samples;
}

/** Into the scratch planes of this name. */
export function loadTarget(workspace: Workspace, { box, levels, weights }: Target, name: string): Planes {
  function load(rows: Int16Array, plane: Samples): Samples {
    const { shorts } = workspace;
    const { address, stride } = samplesAt(plane, box.left, box.top);
    workspace.clear(plane);
    for (let y = 0; y < box.height; y++)
      shorts.set(rows.subarray(y * box.width, (y + 1) * box.width), (address + y * stride) / 2);
    return plane;
  }
  return {
    levels: load(levels, workspace.scratch(`${name} levels`)),
    weights: load(weights, workspace.scratch(`${name} weights`)),
  };
}

/** As a rule, about this share of the frames around agree with one. */
const USUAL_AGREEMENT = 0.7;

/**
 * Makes a reference the mean of the `others` that will be predicted from it, where they lie within `limit` of it. It then
 * carries less of its own frame's noise to them, and its bits go to what lasts.
 */
export function filterInTime(
  workspace: Workspace,
  own: Planes,
  others: readonly Target[],
  limit: number,
): void {
  const { kernels, size, stride } = workspace;
  // The rows are taken as one, with the margins between them.
  const count = (size.height * stride) / 2 - MARGIN;
  const sums = workspace.zeros('temporal sums', 12 * count);
  for (const target of others) {
    const { levels, weights } = loadTarget(workspace, target, 'other');
    kernels.addToFilter(own.levels.address, levels.address, weights.address, sums, count, limit);
  }
  kernels.finishFilter(
    own.levels.address,
    own.weights.address,
    sums,
    count,
    1 + USUAL_AGREEMENT * others.length,
  );
}
