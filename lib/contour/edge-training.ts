import { distance, pixelAt, type Point } from '../image/geometry';
import { colourDistance } from '../image/picture';
import type { EdgeFeatures } from './edge-features';
import type { PixelPath } from './pixel-path';

/** The colours, as words, on each side of the edge just traced, as seen along the way it was traced. */
export interface Training {
  readonly left: number;
  readonly right: number;
}

/** How many of a path's last pixels the scissors learn from. */
export const TRAINING_PIXELS = 40;
/** The summed colour distance of the two sides at which an edge is half like the trained one. */
const LIKENESS_SCALE = 60;
/** An edge unlike the trained one keeps this share of its strength, so the wire still works where the subject changes. */
const UNLIKE_SHARE = 0.6;

function medianColour(words: readonly number[]): number {
  return [0, 8, 16].reduce(
    (word, shift) =>
      word | (words.map((each) => (each >> shift) & 255).sort((a, b) => a - b)[words.length >> 1] << shift),
    0,
  );
}

/** On-the-fly training (Mortensen and Barrett, 1998). Undefined if the path has followed too little of any edge. */
export function trainOn(edges: EdgeFeatures, path: PixelPath): Training | undefined {
  const lefts: number[] = [];
  const rights: number[] = [];
  for (let index = Math.max(2, path.length - TRAINING_PIXELS); index < path.length; index++) {
    const { x, y } = path[index];
    const pixel = edges.at(x, y);
    const way = Math.sign(
      edges.alongX[pixel] * (x - path[index - 2].x) + edges.alongY[pixel] * (y - path[index - 2].y),
    );
    if (!edges.onCrossing[pixel] || way === 0) continue;
    lefts.push(edges.colourBeside(x, y, -way));
    rights.push(edges.colourBeside(x, y, way));
  }
  return lefts.length >= TRAINING_PIXELS / 4
    ? { left: medianColour(lefts), right: medianColour(rights) }
    : undefined;
}

/**
 * How good an edge a measured pixel is, from 0 to 1: its strength, or with training, its likeness to the edge
 * just traced. `way` is 1 when travelling along the pixel's own direction, and -1 against it.
 */
export function edgeQuality(
  edges: EdgeFeatures,
  x: number,
  y: number,
  way: number,
  training?: Training,
): number {
  const pixel = y * edges.width + x;
  const strength = edges.strength[pixel] / 255;
  if (!training) return strength;
  if (!edges.onCrossing[pixel]) return UNLIKE_SHARE * strength;
  const unlike =
    (colourDistance(edges.colourBeside(x, y, -way), training.left) +
      colourDistance(edges.colourBeside(x, y, way), training.right)) /
    LIKENESS_SCALE;
  return Math.max(UNLIKE_SHARE * strength, 1 / (1 + unlike * unlike * unlike));
}

/** The best edge pixel within `radius` of a point, nearer ones preferred; the point's own pixel if there is none. */
export function snapToEdge(edges: EdgeFeatures, point: Point, radius: number, training?: Training): Point {
  const centre = pixelAt(point, edges);
  const reach = Math.ceil(radius);
  let best = centre;
  let bestScore = 0;
  for (let y = Math.max(centre.y - reach, 0); y <= Math.min(centre.y + reach, edges.height - 1); y++) {
    for (let x = Math.max(centre.x - reach, 0); x <= Math.min(centre.x + reach, edges.width - 1); x++) {
      const away = distance(centre, { x, y }) / (radius || 1);
      if (away > 1 || !edges.onCrossing[edges.at(x, y)]) continue;
      const score =
        Math.max(edgeQuality(edges, x, y, 1, training), edgeQuality(edges, x, y, -1, training)) *
        (1 - 0.4 * away);
      if (score > bestScore) {
        best = { x, y };
        bestScore = score;
      }
    }
  }
  return best;
}
