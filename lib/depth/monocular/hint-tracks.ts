import { createPlane, type Plane } from '../../image/plane';
import { withScratch } from '../../image/scratch';
import type { MonocularHints } from './hints';

/** A frame's cells as `addAlongTracks` in kernels/hints.ts reads them, eight floats each. */
export type HintCells = Float32Array;

const FIELDS = ['haze', 'defocus', 'layout', 'motion', 'dx', 'dy', 'luma'] as const;
const STRIDE = 8;
const VOTES = 7;
type CellField = (typeof FIELDS)[number];

/** Writes some planes into cells. */
export function packCells(planes: Partial<Record<CellField, Plane>>, cells: HintCells): HintCells {
  FIELDS.forEach((name, field) => {
    const data = planes[name]?.data;
    for (let at = 0; data && at < data.length; at++) cells[STRIDE * at + field] = data[at];
  });
  return cells;
}

export const createCells = (luma: Plane): HintCells => new Float32Array(STRIDE * luma.data.length);

/** Averages each cell's hints along its own track through `window`, which runs from newest to oldest. `luma` is the newest's. */
export function averageAlongFlow(luma: Plane, window: readonly HintCells[]): Omit<MonocularHints, 'smooth'> {
  const { width, height } = luma;
  return withScratch((scratch) => {
    const { length, byteLength } = window[0];
    const tracksAt = scratch.zeros(byteLength);
    const frameAt = scratch.reserve(byteLength);
    const tracks = packCells({ luma }, scratch.floats(tracksAt, length));
    for (let y = 0, at = FIELDS.indexOf('dx'); y < height; y++) {
      for (let x = 0; x < width; x++, at += STRIDE) {
        tracks[at] = x;
        tracks[at + 1] = y;
      }
    }
    window.forEach((cells, age) => {
      scratch.floats(frameAt, length).set(cells);
      // The oldest frame's motion would need a frame from outside the window.
      scratch.kernels.addAlongTracks(tracksAt, frameAt, width, height, age < window.length - 1);
    });
    const [haze, defocus, layout, motion] = [0, 1, 2, 3].map((field) => {
      const mean = createPlane(luma);
      const { data } = mean;
      for (let at = 0; at < data.length; at++)
        data[at] = tracks[STRIDE * at + field] / tracks[STRIDE * at + VOTES];
      return mean;
    });
    return { haze, defocus, layout, motion };
  });
}
