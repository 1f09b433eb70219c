import type { Point, Size } from './geometry';
import { createPlane, samplePlane, type Plane } from './plane';
import { pyramidOf } from './pyramid';
import { withScratch, type Scratch } from './scratch';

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

export const PATCH_SIDE = 8;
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

/** kernels/flow.ts pads each row by this on both sides, and needs this much for the patch in hand. */
const PADDING = 10;
const PATCH_WORK_BYTES = 2560;

function gridOf({ width, height }: Size): Size {
  const cells = (side: number): number => Math.max(1, Math.ceil((side - PATCH_SIDE) / PATCH_STRIDE) + 1);
  return { width: cells(width), height: cells(height) };
}

function putPadded(scratch: Scratch, { width, height, data }: Plane): number {
  const padded = scratch.reserve(8 * (width + 2 * PADDING) * (height + 2));
  scratch.kernels.padPlane(scratch.put(data), padded, width, height);
  return padded;
}

/** Kernels keep a patch's four numbers together, in this order. */
const FIELDS = ['dx', 'dy', 'trust', 'cost'] as const;

export function putFlow(scratch: Scratch, flow: PatchFlow): number {
  const count = flow.cost.data.length;
  const address = scratch.reserve(16 * count);
  const entries = scratch.floats(address, 4 * count);
  FIELDS.forEach((name, field) => {
    const { data } = flow[name];
    for (let at = 0; at < count; at++) entries[4 * at + field] = data[at];
  });
  return address;
}

function takeFlow(scratch: Scratch, address: number, grid: Size): PatchFlow {
  const entries = scratch.floats(address, 4 * grid.width * grid.height);
  const [dx, dy, trust, cost] = FIELDS.map((_, field) => {
    const plane = createPlane(grid);
    for (let at = 0; at < plane.data.length; at++) plane.data[at] = entries[4 * at + field];
    return plane;
  });
  return { dx, dy, trust, cost };
}

/** Coarse to fine, by inverse search. kernels/flow.ts has the method. */
export function matchPatches({ from, to, member, guesses = [] }: FlowRequest): PatchFlow {
  return withScratch((scratch) => {
    const { kernels } = scratch;
    const work = scratch.reserve(PATCH_WORK_BYTES);
    let coarser = { address: 0, width: 0, height: 0 };
    for (let level = from.length - 1; level >= 0; level--) {
      const { width, height } = from[level];
      const members = member ? scratch.put(member[level].data) : 0;
      kernels.setFlowLevel(
        putPadded(scratch, from[level]),
        putPadded(scratch, to[level]),
        members,
        width,
        height,
        work,
      );
      const motions = [...guesses.flatMap(({ x, y }) => [x / (1 << level), y / (1 << level)]), 0, 0];
      const grid = gridOf(from[level]);
      const address = scratch.reserve(16 * grid.width * grid.height);
      kernels.matchLevel(
        address,
        grid.width,
        grid.height,
        coarser.address,
        coarser.width,
        coarser.height,
        scratch.put(Float64Array.from(motions)),
        motions.length / 2,
      );
      coarser = { address, ...grid };
    }
    return takeFlow(scratch, coarser.address, coarser);
  });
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
