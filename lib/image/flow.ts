import { NEIGHBOUR_X, NEIGHBOUR_Y, type Point, type Size } from './geometry';
import { Patch, PATCH_SIDE } from './patch';
import { createPlane, samplePlane, type Plane } from './plane';
import { pyramidOf } from './pyramid';

/** Pixel (x, y) of one picture lies at (x + dx, y + dy) in the other. */
interface Flow {
  readonly dx: Plane;
  readonly dy: Plane;
  /** Near 1 where there was texture to follow, near 0 where the flow is only its neighbours'. */
  readonly trust: Plane;
}

/** Flow on a grid: entry (column, row) is the patch whose top left is `PATCH_STRIDE` times that. */
export interface PatchFlow extends Flow {
  /** Mean squared error, or Infinity for a patch that took no part. */
  readonly cost: Plane;
}

export const PATCH_STRIDE = 4;

export interface FlowRequest {
  /** Pyramids, finest first. */
  readonly from: readonly Plane[];
  readonly to: readonly Plane[];
  /** Which pixels of `from` to follow. A subject followed alone is not dragged along by its background. */
  readonly member?: readonly Plane[];
  /** Likely motions, in pixels of the finest level. */
  readonly guesses?: readonly Point[];
}

/** How far, in its own pixels, the coarsest level is searched everywhere. */
const SEARCH_RADIUS = 4;
/** A patch that still costs more than this looks around for a better match, as a swinging limb must. */
const POOR_MATCH = 0.0012;
const LOOK_AROUND = [5, 2];
/** A jump must cut the cost to this share, or flat and repeating areas would scatter. */
const JUMP_SHARE = 0.7;

function tryEntry(patch: Patch, flow: PatchFlow, column: number, row: number, scale: number): void {
  const { width, height, data } = flow.cost;
  const at = row * width + column;
  if (column < 0 || row < 0 || column >= width || row >= height || data[at] === Infinity) return;
  const dx = flow.dx.data[at] * scale;
  const dy = flow.dy.data[at] * scale;
  if (patch.cost === Infinity || Math.abs(dx - patch.dx) + Math.abs(dy - patch.dy) > 0.75)
    patch.consider(dx, dy);
}

function searchAround(patch: Patch, radius: number): void {
  const { dx, dy } = patch;
  for (let y = -radius; y <= radius; y++)
    for (let x = -radius; x <= radius; x++) patch.consider(dx + x, dy + y, 0.9);
}

function matchLevel(patch: Patch, size: Size, guesses: readonly Point[], coarser?: PatchFlow): PatchFlow {
  const cells = (side: number): number => Math.max(1, Math.ceil((side - PATCH_SIDE) / PATCH_STRIDE) + 1);
  const grid = { width: cells(size.width), height: cells(size.height) };
  const flow = {
    dx: createPlane(grid),
    dy: createPlane(grid),
    trust: createPlane(grid),
    cost: createPlane(grid),
  };
  flow.cost.data.fill(Infinity);
  const keep = (at: number): void => {
    flow.dx.data[at] = patch.dx;
    flow.dy.data[at] = patch.dy;
    flow.trust.data[at] = patch.trust;
    flow.cost.data[at] = patch.cost;
  };

  for (let row = 0, at = 0; row < grid.height; row++) {
    for (let column = 0; column < grid.width; column++, at++) {
      if (!patch.load(column * PATCH_STRIDE, row * PATCH_STRIDE)) continue;
      for (let corner = 0; coarser && corner < 4; corner++)
        tryEntry(patch, coarser, (column - (corner & 1)) >> 1, (row - (corner >> 1)) >> 1, 2);
      tryEntry(patch, flow, column - 1, row, 1);
      tryEntry(patch, flow, column, row - 1, 1);
      if (!coarser || patch.cost > POOR_MATCH) for (const { x, y } of guesses) patch.consider(x, y);
      if (!coarser) searchAround(patch, SEARCH_RADIUS);
      patch.refine(3);
      for (let ring = 0; ring < LOOK_AROUND.length && patch.cost > POOR_MATCH; ring++) {
        const { dx, dy } = patch;
        for (let way = 0; way < 8; way++)
          patch.consider(
            dx + NEIGHBOUR_X[way] * LOOK_AROUND[ring],
            dy + NEIGHBOUR_Y[way] * LOOK_AROUND[ring],
            JUMP_SHARE,
          );
        patch.refine(2);
      }
      keep(at);
    }
  }
  // Good matches spread up and to the left too.
  for (let at = grid.width * grid.height - 1; at >= 0; at--) {
    const column = at % grid.width;
    const row = (at - column) / grid.width;
    if (flow.cost.data[at] < POOR_MATCH / 4 || flow.cost.data[at] === Infinity) continue;
    patch.load(column * PATCH_STRIDE, row * PATCH_STRIDE);
    patch.consider(flow.dx.data[at], flow.dy.data[at]);
    tryEntry(patch, flow, column + 1, row, 1);
    tryEntry(patch, flow, column, row + 1, 1);
    patch.refine(2);
    keep(at);
  }
  return flow;
}

/** Coarse to fine, with each patch trying its neighbours' motions before it refines its own. */
export function matchPatches({ from, to, member, guesses = [] }: FlowRequest): PatchFlow {
  const matchFrom = (level: number): PatchFlow =>
    matchLevel(
      new Patch(from[level], to[level], member?.[level]),
      from[level],
      [...guesses.map(({ x, y }) => ({ x: x / (1 << level), y: y / (1 << level) })), { x: 0, y: 0 }],
      level + 1 < from.length ? matchFrom(level + 1) : undefined,
    );
  return matchFrom(0);
}

/** Halvings that leave the shorter side at least two patches long. */
function flowHalvings({ width, height }: Size): number {
  return Math.max(0, Math.floor(Math.log2(Math.min(width, height) / (2 * PATCH_SIDE))));
}

export function patchFlowBetween(from: Plane, to: Plane): PatchFlow {
  return matchPatches({ from: pyramidOf(from, flowHalvings(from)), to: pyramidOf(to, flowHalvings(from)) });
}

/** A value for every pixel, between the patches' centres. */
export function spreadOverPixels(grid: Plane, size: Size): Plane {
  const dense = createPlane(size);
  const centre = (PATCH_SIDE - 1) / 2;
  for (let y = 0, at = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++)
      dense.data[at++] = samplePlane(grid, (x - centre) / PATCH_STRIDE, (y - centre) / PATCH_STRIDE);
  }
  return dense;
}
