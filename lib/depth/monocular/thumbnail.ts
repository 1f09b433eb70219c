import type { Size } from '../../image/geometry';
import type { Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';

/** What the monocular cues need to know of a frame, a value for each cell of a small grid. */
export interface Thumbnail {
  /** Mean brightness, 0..1. */
  readonly luma: Plane;
  /** Mean red, green and blue, 0..1. */
  readonly colours: readonly Plane[];
  /** Mean of each pixel's darkest channel, 0..1. */
  readonly dark: Plane;
  /** Mean squared change of brightness over a short step, and over one `COARSE_STEP` times as long. */
  readonly fineDetail: Plane;
  readonly coarseDetail: Plane;
}

export const COARSE_STEP = 3;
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

export function makeThumbnail(picture: Picture): Thumbnail {
  const { width, height, data } = picture;
  const size = analysisSize(picture);
  const [luma, dark, fineDetail, coarseDetail, ...colours] = Array.from({ length: 7 }, () =>
    createPlane(size),
  );
  const columns = samplePositions(size.width, width);
  const rows = samplePositions(size.height, height);
  const fine = Math.max(1, Math.round(Math.max(width, height) / REFERENCE_SIDE));
  const coarse = fine * COARSE_STEP;
  const perSample = 1 / (255 * SAMPLES * SAMPLES);
  const perSquare = perSample / 255;
  for (const [rowIndex, y] of rows.entries()) {
    const cellRow = Math.floor(rowIndex / SAMPLES) * size.width;
    const down = y + coarse < height ? width * 4 : 0;
    for (let columnIndex = 0; columnIndex < columns.length; columnIndex++) {
      const x = columns[columnIndex];
      const cell = cellRow + ((columnIndex / SAMPLES) | 0);
      const across = x + coarse < width ? 4 : 0;
      const at = (y * width + x) * 4;
      // Green stands in for brightness in the differences.
      const green = data[at + 1];
      const fineX = data[at + 1 + across * fine] - green;
      const fineY = data[at + 1 + down * fine] - green;
      const coarseX = data[at + 1 + across * coarse] - green;
      const coarseY = data[at + 1 + down * coarse] - green;
      luma.data[cell] += (0.2126 * data[at] + 0.7152 * green + 0.0722 * data[at + 2]) * perSample;
      for (let channel = 0; channel < 3; channel++)
        colours[channel].data[cell] += data[at + channel] * perSample;
      dark.data[cell] += Math.min(data[at], green, data[at + 2]) * perSample;
      fineDetail.data[cell] += (fineX * fineX + fineY * fineY) * perSquare;
      coarseDetail.data[cell] += (coarseX * coarseX + coarseY * coarseY) * perSquare;
    }
  }
  return { luma, colours, dark, fineDetail, coarseDetail };
}
