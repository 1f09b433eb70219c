import { withRowWriter } from '../../image/convert';
import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { createPlane, type Plane } from '../../image/plane';

/** What the monocular hints need to know of a frame, a value for each cell of a small grid. */
export interface Thumbnail {
  /** Mean brightness, 0..1. */
  readonly luma: Plane;
  /** Mean red, green and blue, 0..1. */
  readonly colours: readonly Plane[];
  /** Mean of each pixel's darkest channel, 0..1. */
  readonly dark: Plane;
  /** Mean squared change of green, which stands in for brightness, over a short step, and over one `COARSE_STEP` times as long. */
  readonly fineDetail: Plane;
  readonly coarseDetail: Plane;
}

const COARSE_STEP = 3;
const LONG_SIDE = 128;
const SAMPLES = 3;
/** The short step is a pixel at this picture size, and grows with it, so that blur is judged as a viewer would. */
const REFERENCE_SIDE = 1280;

export function analysisSize({ width, height }: Size): Size {
  const scale = Math.min(1, LONG_SIDE / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

function samplePositions(cells: number, pixels: number): Int32Array {
  return Int32Array.from({ length: cells * SAMPLES }, (_, at) => ((at + 0.5) * pixels) / (cells * SAMPLES));
}

/** For each cell, eight words: the sums over its samples that `addThumbnailRow` in kernels/hints.ts makes. */
function sampleSums(frame: Frame, size: Size): Int32Array {
  const { pool, width, height } = frame;
  const columns = samplePositions(size.width, width);
  const fine = Math.max(1, Math.round(Math.max(width, height) / REFERENCE_SIDE));
  const coarse = fine * COARSE_STEP;
  // Only the rows that are read become RGB. The latest are kept, as a row may serve several samples.
  const slotCount = coarse + 1;
  const slotRows = new Int32Array(slotCount).fill(-1);
  const lengths = [columns.byteLength, 32 * size.width * size.height, 4 * width * slotCount];
  return pool.withBlocks(lengths, ([columnsAt, cellsAt, slotsAt]) =>
    withRowWriter(frame, 'rgba', (write) => {
      function rowAt(y: number): number {
        const address = slotsAt + 4 * width * (y % slotCount);
        if (slotRows[y % slotCount] !== y) write(y, address);
        slotRows[y % slotCount] = y;
        return address;
      }
      pool.write(columnsAt, columns);
      const sums = new Int32Array(pool.buffer, cellsAt, 8 * size.width * size.height).fill(0);
      samplePositions(size.height, height).forEach((y, index) => {
        const down = y + coarse < height ? 1 : 0;
        const cells = cellsAt + 32 * size.width * Math.floor(index / SAMPLES);
        pool.kernels.addThumbnailRow(
          rowAt(y),
          rowAt(y + down * fine),
          rowAt(y + down * coarse),
          width,
          fine,
          coarse,
          columnsAt,
          cells,
          size.width,
        );
      });
      return sums.slice();
    }),
  );
}

export function makeThumbnail(frame: Frame): Thumbnail {
  const size = analysisSize(frame);
  const planes = Array.from({ length: 7 }, () => createPlane(size));
  const [lumas, darks, fines, coarses, reds, greens, blues] = planes.map((plane) => plane.data);
  const sums = sampleSums(frame, size);
  const perSample = 1 / (255 * SAMPLES * SAMPLES);
  const perSquare = perSample / 255;
  for (let cell = 0, at = 0; cell < lumas.length; cell++, at += 8) {
    reds[cell] = sums[at] * perSample;
    greens[cell] = sums[at + 1] * perSample;
    blues[cell] = sums[at + 2] * perSample;
    lumas[cell] = 0.2126 * reds[cell] + 0.7152 * greens[cell] + 0.0722 * blues[cell];
    darks[cell] = sums[at + 4] * perSample;
    fines[cell] = sums[at + 5] * perSquare;
    coarses[cell] = sums[at + 6] * perSquare;
  }
  const [luma, dark, fineDetail, coarseDetail, ...colours] = planes;
  return { luma, colours, dark, fineDetail, coarseDetail };
}
