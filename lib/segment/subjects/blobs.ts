import { roughSignedDistance } from '../../contour/distance';
import { clamp } from '../../image/geometry';
import { createMask, maskArea, sharedArea, type Mask } from '../../image/mask';
import { maskOfParts, partsOf } from '../../image/mask-parts';
import type { Picture } from '../../image/picture';
import type { Plane } from '../../image/plane';
import { withoutSpecks } from '../../image/specks';
import { gainFromMask } from '../colour-model';
import { CutGraph } from '../cut-graph';

const THRESHOLD = 0.48;
const SALIENCY_WEIGHT = 6;
const COLOUR_WEIGHT = 0.5;
const MOST_BY_COLOUR = 2;
const SMOOTHNESS = 3;
const ROUNDS = 2;
const MOST_BLOBS = 4;
/** Shares of the picture. */
export const LEAST_AREA = 0.002;
const MOST_AREA = 0.6;
/** In pixels: what a blob is compared with. Flow smears an edge, so the ring starts a little way out. */
const RING = { from: 3, to: 12 };

/** From 0 to 1: how much more a mask stands out than the ring around it. */
export function contrastOf(mask: Mask, saliency: Plane): number {
  const inside = roughSignedDistance(mask).data;
  const sums = [0, 0];
  const counts = [1e-9, 1e-9];
  for (let pixel = 0; pixel < inside.length; pixel++) {
    const side = mask.data[pixel];
    if (!side && (inside[pixel] > -RING.from || inside[pixel] < -RING.to)) continue;
    sums[side] += saliency.data[pixel];
    counts[side]++;
  }
  return Math.max(0, sums[1] / counts[1] - sums[0] / counts[0]);
}

/** The separate things that stand out in a picture, the largest first, each with its edge found by a graph cut. */
export function salientBlobs(picture: Picture, saliency: Plane): Mask[] {
  const { data } = saliency;
  const salient = createMask(saliency);
  for (let pixel = 0; pixel < data.length; pixel++) salient.data[pixel] = data[pixel] > THRESHOLD ? 1 : 0;
  const seeds = partsOf(salient)
    .filter(({ area }) => area >= LEAST_AREA * data.length)
    .sort((a, b) => b.area - a.area)
    .slice(0, MOST_BLOBS);
  if (seeds.length === 0) return [];
  const graph = new CutGraph(picture, SMOOTHNESS);
  const blobs: Mask[] = [];
  for (const seed of seeds) {
    let mask = maskOfParts(saliency, [seed]);
    for (let round = 0; round < ROUNDS; round++) {
      const before = mask;
      const colourGain = gainFromMask(picture, before);
      const cut = graph.solve(
        (pixel) =>
          SALIENCY_WEIGHT * (data[pixel] - THRESHOLD) +
          clamp(COLOUR_WEIGHT * colourGain(pixel), -MOST_BY_COLOUR, MOST_BY_COLOUR),
      );
      const shares = partsOf(cut).map((part) => ({
        part,
        shared: part.runs.reduce(
          (sum, { start, end }) => sum + before.data.subarray(start, end).reduce((a, b) => a + b, 0),
          0,
        ),
      }));
      const best = shares.sort((a, b) => b.shared - a.shared).at(0);
      mask = maskOfParts(cut, best && best.shared > 0 ? [best.part] : []);
    }
    const area = maskArea(mask);
    const isNew = blobs.every((blob) => sharedArea(mask, blob) < area / 2);
    if (isNew && area >= LEAST_AREA * data.length && area <= MOST_AREA * data.length)
      blobs.push(withoutSpecks(mask));
  }
  return blobs;
}
