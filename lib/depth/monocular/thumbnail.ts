import type { Size } from '../../image/geometry';
import { wordsOf, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';

/** What the monocular hints need to know of a frame, a value for each cell of a small grid. */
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

export function makeThumbnail(picture: Picture): Thumbnail {
  const { width, height } = picture;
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
  const words = wordsOf(picture);
  const [reds, greens, blues] = colours.map((plane) => plane.data);
  for (let cell = 0; cell < luma.data.length; cell++) {
    const firstColumn = SAMPLES * (cell % size.width);
    const firstRow = SAMPLES * Math.floor(cell / size.width);
    let redBlue = 0;
    let greenSum = 0;
    let darkest = 0;
    let fineSum = 0;
    let coarseSum = 0;
    for (let row = firstRow; row < firstRow + SAMPLES; row++) {
      const down = rows[row] + coarse < height ? width : 0;
      for (let column = firstColumn; column < firstColumn + SAMPLES; column++) {
        const across = columns[column] + coarse < width ? 1 : 0;
        const at = rows[row] * width + columns[column];
        const word = words[at];
        // Green stands in for brightness in the differences.
        const green = (word >> 8) & 255;
        const fineX = ((words[at + across * fine] >> 8) & 255) - green;
        const fineY = ((words[at + down * fine] >> 8) & 255) - green;
        const coarseX = ((words[at + across * coarse] >> 8) & 255) - green;
        const coarseY = ((words[at + down * coarse] >> 8) & 255) - green;
        redBlue += word & 0xff00ff;
        greenSum += green;
        darkest += Math.min(word & 255, green, (word >> 16) & 255);
        fineSum += fineX * fineX + fineY * fineY;
        coarseSum += coarseX * coarseX + coarseY * coarseY;
      }
    }
    reds[cell] = (redBlue & 0xffff) * perSample;
    greens[cell] = greenSum * perSample;
    blues[cell] = (redBlue >> 16) * perSample;
    luma.data[cell] = 0.2126 * reds[cell] + 0.7152 * greens[cell] + 0.0722 * blues[cell];
    dark.data[cell] = darkest * perSample;
    fineDetail.data[cell] = fineSum * perSquare;
    coarseDetail.data[cell] = coarseSum * perSquare;
  }
  return { luma, colours, dark, fineDetail, coarseDetail };
}
