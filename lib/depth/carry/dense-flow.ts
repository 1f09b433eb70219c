import { matchPatches, PATCH_SIDE, PATCH_STRIDE } from '../../image/flow';
import { clamp } from '../../image/geometry';
import { halvingsToFit, type Picture } from '../../image/picture';
import { createPlane, type Plane } from '../../image/plane';
import { lumaOf, pyramidOf } from '../../image/pyramid';

/** Patches are matched at no more than this many pixels. */
const MOST_MATCHED = 600_000;
/** Patches whose motions are this near, in pixels, move as one, and are simply interpolated. */
const SAME_MOTION = 0.5;
/** The squared colour distance that noise alone gives. */
const NOISE = 100;

/** However far off a patch lies, it may be the only one of the four on the pixel's own surface. */
const LEAST_WEIGHT = 0.1;

/** A frame at the size of its depth, ready to be matched. */
export interface Guide {
  readonly picture: Picture;
  readonly pyramid: readonly Plane[];
  /** Pixels of the picture to one of the pyramid's finest level. */
  readonly scale: number;
}

/** Pixel (x, y) of one picture lies at (x + dx, y + dy) in another. */
export interface DenseFlow {
  readonly dx: Plane;
  readonly dy: Plane;
}

export function guideOf(picture: Picture): Guide {
  const skipped = halvingsToFit(picture, MOST_MATCHED);
  const halvings = Math.floor(Math.log2(Math.min(picture.width, picture.height) / (2 * PATCH_SIDE)));
  const pyramid = pyramidOf(lumaOf(picture), Math.max(skipped, halvings)).slice(skipped);
  return { picture, pyramid, scale: 1 << skipped };
}

/** Squared, between a pixel of one picture and the nearest to a place in another. */
export function colourError(own: Picture, pixel: number, other: Picture, x: number, y: number): number {
  const { width, height, data } = other;
  const at = 4 * (clamp((y + 0.5) | 0, 0, height - 1) * width + clamp((x + 0.5) | 0, 0, width - 1));
  const red = own.data[4 * pixel] - data[at];
  const green = own.data[4 * pixel + 1] - data[at + 1];
  const blue = own.data[4 * pixel + 2] - data[at + 2];
  return red * red + green * green + blue * blue;
}

/** Where patches disagree, as at a moving edge, each pixel follows those that carry it onto its own colour (Kroeger and others 2016, Eq. 3). */
export function denseFlow(from: Guide, to: Guide): DenseFlow {
  const { picture, scale } = from;
  const { width, height } = picture;
  const patches = matchPatches({ from: from.pyramid, to: to.pyramid });
  const { width: columns, height: rows } = patches.dx;
  const patchX = patches.dx.data.map((motion) => motion * scale);
  const patchY = patches.dy.data.map((motion) => motion * scale);
  const dx = createPlane(picture);
  const dy = createPlane(picture);
  const onGrid = (place: number, count: number): number =>
    clamp(((place + 0.5) / scale - PATCH_SIDE / 2) / PATCH_STRIDE, 0, count - 1);
  const corners = new Int32Array(4);
  for (let y = 0, pixel = 0; y < height; y++) {
    const row = onGrid(y, rows);
    const down = row % 1;
    for (let x = 0; x < width; x++, pixel++) {
      const column = onGrid(x, columns);
      const across = column - (column | 0);
      corners[0] = (row | 0) * columns + (column | 0);
      corners[1] = corners[0] + (across > 0 ? 1 : 0);
      corners[2] = corners[0] + (down > 0 ? columns : 0);
      corners[3] = corners[2] + (across > 0 ? 1 : 0);
      let spread = 0;
      for (let corner = 1; corner < 4; corner++)
        spread +=
          Math.abs(patchX[corners[corner]] - patchX[corners[0]]) +
          Math.abs(patchY[corners[corner]] - patchY[corners[0]]);
      let total = 0;
      let sumX = 0;
      let sumY = 0;
      for (let corner = 0; corner < 4; corner++) {
        const patch = corners[corner];
        let weight = (corner & 1 ? across : 1 - across) * (corner & 2 ? down : 1 - down);
        if (spread > 3 * SAME_MOTION * scale)
          weight =
            (weight + LEAST_WEIGHT) /
            (NOISE + colourError(picture, pixel, to.picture, x + patchX[patch], y + patchY[patch]));
        total += weight;
        sumX += weight * patchX[patch];
        sumY += weight * patchY[patch];
      }
      dx.data[pixel] = sumX / total;
      dy.data[pixel] = sumY / total;
    }
  }
  return { dx, dy };
}
