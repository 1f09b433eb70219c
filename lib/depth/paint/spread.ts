import { boxBlur } from '../../image/filters';
import { spreadCosts, stepCostsOf } from '../../image/geodesic';
import { clamp } from '../../image/geometry';
import { createMask, paintStroke } from '../../image/mask';
import { halvePicture, halvingsToFit, type Picture } from '../../image/picture';
import { createPlane, planeOf, type Plane } from '../../image/plane';
import { createDepthMap, NEAREST } from '../pixels';
import { upsampleAlongEdges } from '../upsample';
import type { Dab } from './brushes';

const MOST_PIXELS = 60_000;
/** A step in colour this small is texture or noise, and crossing the whole picture costs this much. */
const SLIGHT_STEP = 0.035;
const CROSSING_COST = 0.06;
/** A stroke stops once the edges that it has crossed add up to this. */
const STOPPING_COST = 0.16;
const SPECK_RADIUS = 3;

/** Where most of what is around a pixel was reached, so is the pixel: texture would otherwise be left as pits. */
function withoutSpecks(cover: Plane, covered: Plane): Plane[] {
  const [around, coveredAround] = [cover, covered].map((plane) => boxBlur(plane, SPECK_RADIUS).data);
  const most = cover.data.reduce((a, b) => Math.max(a, b), 1e-6);
  around.forEach((mean, at) => {
    const filled = most * clamp((mean / most - 0.5) / 0.2, 0, 1);
    if (filled <= cover.data[at]) return;
    covered.data[at] += ((filled - cover.data[at]) * coveredAround[at]) / mean;
    cover.data[at] = filled;
  });
  return [cover, covered];
}

/**
 * Each stroke gives its depth to all that it can reach without crossing an edge in the picture. Between strokes
 * that reach the same place, depth runs smoothly from one to the other.
 */
export function applySpreads(
  depth: Plane,
  picture: Picture,
  dabs: readonly Dab[],
  isOwn: (pixel: number) => boolean,
): void {
  const halvings = halvingsToFit(picture, MOST_PIXELS);
  const small = Array.from({ length: halvings }).reduce<Picture>((larger) => halvePicture(larger), picture);
  const channels = [0, 1, 2].map((channel) => planeOf(small, (at) => small.data[4 * at + channel] / 255));
  const steps = stepCostsOf(channels, SLIGHT_STEP, CROSSING_COST / Math.max(small.width, small.height));
  const [sums, weights, covers] = [0, 1, 2].map(() => createPlane(small).data);
  for (const { points, radius, amount, opacity } of dabs) {
    const seeds = createMask(small);
    paintStroke(
      seeds,
      points.map(({ x, y }) => ({ x: x / 2 ** halvings, y: y / 2 ** halvings })),
      radius / 2 ** halvings,
      1,
    );
    const costs = planeOf(small, (at) => (seeds.data[at] ? 0 : 1e3));
    spreadCosts(costs, steps, 3);
    costs.data.forEach((cost, at) => {
      const cover = opacity / (1 + (cost / STOPPING_COST) ** 12);
      sums[at] += (amount * cover) / (cost + 1e-4);
      weights[at] += cover / (cost + 1e-4);
      covers[at] = Math.max(covers[at], cover);
    });
  }
  const [cover, covered] = withoutSpecks(
    planeOf(small, (at) => covers[at]),
    planeOf(small, (at) => (covers[at] * sums[at]) / (weights[at] || 1)),
  ).map(({ data }) => {
    const map = createDepthMap(small);
    for (let at = 0; at < data.length; at++) map.data[at] = data[at] * NEAREST + 0.5;
    return halvings > 0 ? upsampleAlongEdges(map, picture).data : map.data;
  });
  for (let pixel = 0; pixel < cover.length; pixel++)
    if (isOwn(pixel))
      depth.data[pixel] = clamp(
        depth.data[pixel] * (1 - cover[pixel] / NEAREST) + covered[pixel] / NEAREST,
        0,
        1,
      );
}
