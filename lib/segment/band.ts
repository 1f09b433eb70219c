import { roughSignedDistance } from '../contour/distance';
import { createMask, type Mask } from '../image/mask';
import { halvePicture, type Picture } from '../image/picture';
import { gainFromMask } from './colour-model';
import { CutGraph } from './cut-graph';
import { BACKGROUND, halveTrimap, OBJECT, UNMARKED, type Trimap } from './trimap';

/** The band's reach on each side, in pixels of the coarser level. */
const BAND_RADIUS = 2;
const BAND_SMOOTHNESS = 12;

/** Takes a mask up a level, cutting anew only in a band around its outline (Lombaert and others, 2005). */
function cutInBand(picture: Picture, trimap: Trimap, coarse: Mask): Mask {
  const inside = roughSignedDistance(coarse).data;
  const guess = createMask(picture);
  const band = createMask(picture);
  for (let y = 0, pixel = 0; y < picture.height; y++) {
    for (let x = 0; x < picture.width; x++, pixel++) {
      const insideBy = inside[(y >> 1) * coarse.width + (x >> 1)];
      band.data[pixel] =
        trimap.data[pixel] ||
        (Math.abs(insideBy) <= BAND_RADIUS ? UNMARKED : insideBy > 0 ? OBJECT : BACKGROUND);
      guess.data[pixel] =
        band.data[pixel] === OBJECT || (band.data[pixel] === UNMARKED && insideBy > 0) ? 1 : 0;
    }
  }
  return new CutGraph(picture, BAND_SMOOTHNESS, band).solve(gainFromMask(picture, guess));
}

/** Halves picture and marks `halvings` times, has `cutCoarsest` cut them, and refines that level by level. */
export function coarseToFine(
  picture: Picture,
  trimap: Trimap,
  halvings: number,
  cutCoarsest: (picture: Picture, trimap: Trimap) => Mask,
): Mask {
  if (halvings === 0) return cutCoarsest(picture, trimap);
  return cutInBand(
    picture,
    trimap,
    coarseToFine(halvePicture(picture), halveTrimap(trimap), halvings - 1, cutCoarsest),
  );
}
