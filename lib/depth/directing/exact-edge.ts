// A network's edge is blurred and a little off, and it loses thin parts. A region's outline says where the edge really is.
import { growBox, type Box } from '../../image/geometry';
import type { Mask } from '../../image/mask';
import { createPlane, samplePlane, type Plane } from '../../image/plane';
import { NEAREST, type DepthMap } from '../pixels';

/** A cell's side goes into the picture's width so many times. The map is in doubt for two cells on each side of an outline. */
const WIDTH_TO_CELL = 200;
const DOUBTED_CELLS = 2;
/** Two sides that are nearer to each other than this touch, as a foot does the ground, and are left alone. */
const LEAST_STEP = 0.03 * NEAREST;

/** A region as far as it shows, or the background. */
interface Side {
  /** Its level in each cell, carried on from where the map is beyond doubt. */
  readonly levels: Plane;
  readonly isSure: Uint8Array;
  /** The cells that it is too far from to have blurred into. */
  readonly isAway: Uint8Array;
}

/** The cells that have none of the counted pixels within `reach`. */
function clearCells({ width, height, data: counts }: Plane, reach: number): Uint8Array {
  const clear = new Uint8Array(counts.length).fill(1);
  counts.forEach((count, cell) => {
    if (count === 0) return;
    const x = cell % width;
    const y = Math.floor(cell / width);
    for (let row = Math.max(0, y - reach); row <= Math.min(height - 1, y + reach); row++)
      clear.fill(0, row * width + Math.max(0, x - reach), row * width + Math.min(width, x + reach + 1));
  });
  return clear;
}

/** Ring by ring, each cell takes the mean of its neighbours that have a level. */
function spreadFrom(isKnown: Uint8Array, { width, height, data }: Plane): void {
  const ringOf = Int32Array.from(isKnown, (known) => (known ? 0 : -1));
  const queue = [...ringOf.keys()].filter((cell) => isKnown[cell]);
  for (const cell of queue) {
    const x = cell % width;
    const y = Math.floor(cell / width);
    let sum = 0;
    let count = 0;
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (
        let other = row * width + Math.max(0, x - 1);
        other <= row * width + Math.min(width - 1, x + 1);
        other++
      ) {
        if (ringOf[other] < 0) {
          ringOf[other] = ringOf[cell] + 1;
          queue.push(other);
        } else if (ringOf[other] < ringOf[cell]) {
          sum += data[other];
          count++;
        }
      }
    }
    if (count > 0) data[cell] = sum / count;
  }
}

/** `levels` has the sum of its pixels' levels in each cell, and `own` and `all` count its pixels and everyone's. */
function sideOf(levels: Plane, own: Plane, all: Plane): Side {
  levels.data.forEach((sum, at) => (levels.data[at] = sum / (own.data[at] || 1)));
  const others = { ...all, data: all.data.map((count, at) => count - own.data[at]) };
  // A thin region has no part beyond doubt, and must make do with its middle, or with all of it.
  let isSure = clearCells(others, DOUBTED_CELLS);
  for (let reach = DOUBTED_CELLS - 1; reach >= 0 && !isSure.includes(1); reach--)
    isSure = clearCells(others, reach);
  if (!isSure.includes(1)) isSure = Uint8Array.from(own.data, (count) => Math.min(1, count));
  spreadFrom(isSure, levels);
  return { levels, isSure, isAway: clearCells(own, DOUBTED_CELLS) };
}

/** By label, for those that show in the box. */
function sidesOf({ width, data }: DepthMap, labels: Mask, box: Box, cell: number): Side[] {
  const grid = { width: Math.ceil(box.width / cell), height: Math.ceil(box.height / cell) };
  const tallies: { sums: Plane; counts: Plane }[] = [];
  const all = createPlane(grid);
  for (let y = 0; y < box.height; y++) {
    const row = Math.floor(y / cell) * grid.width;
    for (let x = 0, pixel = (box.top + y) * width + box.left; x < box.width; x++, pixel++) {
      const at = row + ((x / cell) | 0);
      const tally = (tallies[labels.data[pixel]] ??= { sums: createPlane(grid), counts: createPlane(grid) });
      tally.sums.data[at] += data[pixel];
      tally.counts.data[at]++;
      all.data[at]++;
    }
  }
  return tallies.map(({ sums, counts }) => sideOf(sums, counts, all));
}

/**
 * In place, near the outline of one of the `labels`, whose mask has these `bounds`. A pixel that leans towards the depth
 * of another side nearby gets its own side's. Where regions overlap, three sides can meet.
 */
export function makeEdgeExact(map: DepthMap, labels: Mask, label: number, bounds: Box): void {
  const { width, data } = map;
  const cell = Math.max(2, Math.round(width / WIDTH_TO_CELL));
  const box = growBox(bounds, (DOUBTED_CELLS + 3) * cell, map);
  const byLabel = sidesOf(map, labels, box, cell);
  const sides = byLabel.filter(Boolean);
  const region = byLabel.at(label);
  if (!region) return;
  for (let y = 0; y < box.height; y++) {
    const row = Math.floor(y / cell) * region.levels.width;
    const down = (y + 0.5) / cell - 0.5;
    for (let x = 0, pixel = (box.top + y) * width + box.left; x < box.width; x++, pixel++) {
      const at = row + ((x / cell) | 0);
      const side = byLabel[labels.data[pixel]];
      if (side.isSure[at] || region.isAway[at]) continue;
      const across = (x + 0.5) / cell - 0.5;
      const own = samplePlane(side.levels, across, down);
      const lean = Math.sign(data[pixel] - own);
      let step = 0;
      for (const other of sides)
        if (other !== side && !other.isAway[at])
          step = Math.max(step, lean * (samplePlane(other.levels, across, down) - own));
      // Any remnant of the other side's depth would tear off as a sliver.
      if (step > LEAST_STEP)
        data[pixel] += Math.round(Math.min(1, step / LEAST_STEP - 1) * (own - data[pixel]));
    }
  }
}
