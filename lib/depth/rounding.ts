import type { Box } from '../image/geometry';
import { forEachRun, type Mask } from '../image/mask';
import { Grid } from './grid';
import type { Surface } from './model';
import { slider } from './params';

/** Every model has it. */
export const roundingParam = slider('Roundness', [0, 0.5], 0, {
  hint: 'Inflates the region from its outline: how much nearer its thickest part comes',
  steps: 200,
});

/** Enough that a subject does not look cut from cardboard. */
export const USUAL_ROUNDING = 0.06;

const CELLS = 48;
const SWEEPS = 64;
const OVER_RELAXATION = 1.8;
/** How hard a cell that lies wholly outside is held at 0. */
const HOLD = 12;
/** A true balloon is infinitely steep at its outline, which would tear in stereo. */
const SOFTNESS = 0.01;

/** The share of each cell that the mask covers. */
function coverOf(mask: Mask, bounds: Box, { cell, plane: { width, height } }: Grid): Float32Array {
  const cover = new Float32Array(width * height);
  forEachRun(mask, bounds, (y, start, end) => {
    const left = (start - bounds.left) / cell + 1;
    const right = (end - bounds.left) / cell + 1;
    const top = (y - bounds.top) / cell + 1;
    const upper = Math.min(1 / cell, Math.floor(top) + 1 - top);
    for (let column = Math.floor(left); column < right; column++) {
      const length = Math.min(right, column + 1) - Math.max(left, column);
      cover[Math.floor(top) * width + column] += length * upper;
      if (upper < 1 / cell) cover[(Math.floor(top) + 1) * width + column] += length * (1 / cell - upper);
    }
  });
  return cover;
}

/**
 * From 0 at the outline to 1 at the thickest part. It is the root of the solution of Poisson's equation, which
 * makes a disc a hemisphere and a limb a cylinder. Where a side of the picture cuts the region, it stays open.
 */
export function inflation(mask: Mask, bounds: Box): Surface {
  const grid = new Grid(bounds, CELLS);
  const { width, height, data } = grid.plane;
  const cover = coverOf(mask, bounds, grid);
  const opens = {
    left: bounds.left === 0,
    top: bounds.top === 0,
    right: bounds.left + bounds.width === mask.width,
    bottom: bounds.top + bounds.height === mask.height,
  };
  // The last cells may reach past the picture, and that part of them is not outside the region.
  const lastColumn = opens.right ? bounds.width / grid.cell - (width - 3) : 1;
  const lastRow = opens.bottom ? bounds.height / grid.cell - (height - 3) : 1;
  for (let y = 0; y < height; y++) cover[y * width + width - 2] /= lastColumn;
  for (let x = 0; x < width; x++) cover[(height - 2) * width + x] /= lastRow;

  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let y = 1; y < height - 1; y++) {
      for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
        if (cover[at] === 0) continue;
        const hold = 4 + (HOLD * Math.max(0, 1 - cover[at])) / (cover[at] + 1);
        const settled =
          (data[at - 1] + data[at + 1] + data[at - width] + data[at + width] + cover[at]) / hold;
        data[at] += OVER_RELAXATION * (settled - data[at]);
      }
      if (opens.left) data[y * width] = data[y * width + 1];
      if (opens.right) data[y * width + width - 1] = data[y * width + width - 2];
    }
    if (opens.top) data.copyWithin(0, width, 2 * width);
    if (opens.bottom) data.copyWithin((height - 1) * width, (height - 2) * width, (height - 1) * width);
  }
  const most = data.reduce((a, b) => Math.max(a, b), 1e-9);
  for (let at = 0; at < data.length; at++) data[at] /= most;
  const pressure = grid.surface();
  const lowest = Math.sqrt(SOFTNESS);
  const highest = Math.sqrt(1 + SOFTNESS);
  return (row, y, start, end) => {
    pressure(row, y, start, end);
    for (let x = start; x < end; x++) row[x] = (Math.sqrt(row[x] + SOFTNESS) - lowest) / (highest - lowest);
  };
}

export function rounded(flat: Surface, amount: number, mask: Mask, bounds: Box): Surface {
  const bulge = inflation(mask, bounds);
  const heights = new Float32Array(mask.width);
  return (row, y, start, end) => {
    flat(row, y, start, end);
    bulge(heights, y, start, end);
    for (let x = start; x < end; x++) row[x] = Math.min(1, row[x] + amount * heights[x]);
  };
}
