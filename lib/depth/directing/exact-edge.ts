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

interface Side {
  /** Its level in each cell, carried on from where the map is beyond doubt. */
  readonly levels: Plane;
  readonly isSure: Uint8Array;
}

/** The cells that have only this side's pixels within `reach`. */
function clearCells({ width, height, data: others }: Plane, reach: number): Uint8Array {
  const clear = new Uint8Array(others.length).fill(1);
  others.forEach((count, cell) => {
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

/** Outside the mask, and then inside it. Undefined if it covers all of the box. */
function sidesOf({ width, data }: DepthMap, mask: Mask, box: Box, cell: number): Side[] | undefined {
  const grid = { width: Math.ceil(box.width / cell), height: Math.ceil(box.height / cell) };
  const sums = [createPlane(grid), createPlane(grid)];
  const counts = [createPlane(grid), createPlane(grid)];
  for (let y = 0; y < box.height; y++) {
    const row = Math.floor(y / cell) * grid.width;
    for (let x = 0, pixel = (box.top + y) * width + box.left; x < box.width; x++, pixel++) {
      const at = row + ((x / cell) | 0);
      sums[mask.data[pixel]].data[at] += data[pixel];
      counts[mask.data[pixel]].data[at]++;
    }
  }
  if (!counts[0].data.some(Boolean)) return undefined;
  return sums.map((levels, side) => {
    const own = counts[side].data;
    levels.data.forEach((sum, at) => (levels.data[at] = sum / (own[at] || 1)));
    // A thin region has no part beyond doubt, and must make do with its middle, or with all of it.
    let isSure = clearCells(counts[1 - side], DOUBTED_CELLS);
    for (let reach = DOUBTED_CELLS - 1; reach >= 0 && !isSure.includes(1); reach--)
      isSure = clearCells(counts[1 - side], reach);
    if (!isSure.includes(1)) isSure = Uint8Array.from(own, (count) => Math.min(1, count));
    spreadFrom(isSure, levels);
    return { levels, isSure };
  });
}

/** In place. Near the outline, a pixel that leans towards the other side's depth gets its own side's. `bounds` are the mask's. */
export function makeEdgeExact(map: DepthMap, mask: Mask, bounds: Box): void {
  const { width, data } = map;
  const cell = Math.max(2, Math.round(width / WIDTH_TO_CELL));
  const box = growBox(bounds, (DOUBTED_CELLS + 3) * cell, map);
  const sides = sidesOf(map, mask, box, cell);
  if (!sides) return;
  const columns = sides[0].levels.width;
  for (let y = 0; y < box.height; y++) {
    const row = Math.floor(y / cell) * columns;
    for (let x = 0, pixel = (box.top + y) * width + box.left; x < box.width; x++, pixel++) {
      const side = mask.data[pixel];
      if (sides[side].isSure[row + ((x / cell) | 0)]) continue;
      const own = samplePlane(sides[side].levels, (x + 0.5) / cell - 0.5, (y + 0.5) / cell - 0.5);
      const step = samplePlane(sides[1 - side].levels, (x + 0.5) / cell - 0.5, (y + 0.5) / cell - 0.5) - own;
      // Any remnant of the other side's depth would tear off as a sliver.
      if (Math.abs(step) <= LEAST_STEP || step * (data[pixel] - own) <= 0) continue;
      data[pixel] += Math.round(Math.min(1, Math.abs(step) / LEAST_STEP - 1) * (own - data[pixel]));
    }
  }
}
